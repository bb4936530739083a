"""Cut text into rows and fields, without making a Python object for each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.jit import kernel
from nbflow._base.types import BoolArray, ByteArray, IdArray
from nbflow.inputs.tables.quantities import first_true as first_true
from nbflow.io.text.source import LINE_LIMIT, Source

_NEWLINE, _SPACE = ord("\n"), ord(" ")
_NO_BYTE = -1


class Column(NamedTuple):
    """Some fields of one block: field i is `text[start[i]:end[i]]`, on line `line[i]`."""

    source: Source
    text: bytearray
    start: IdArray
    end: IdArray
    line: IdArray  # counted from `first_line`
    first_line: int

    def field(self, i: int) -> bytes:
        return bytes(self.text[self.start[i] : self.end[i]])

    def error(self, message: str, i: int) -> ValueError:
        return self.source.error(message, self.first_line + int(self.line[i]))


class Rows(NamedTuple):
    """Rows of one block: row r has the `width[r]` fields from number `first[r]` on."""

    source: Source
    text: bytearray
    start: IdArray  # per field
    end: IdArray
    first: IdArray  # per row
    width: IdArray
    line: IdArray  # counted from `first_line`
    first_line: int
    stride: int = 0  # if not 0, every row has this width, and together they have all the fields

    def column(self, position: int) -> Column:
        """The field at this position in every row, all of which must have one."""
        if position < self.stride:
            start, end = (at[position :: self.stride].copy() for at in (self.start, self.end))
            return Column(self.source, self.text, start, end, self.line, self.first_line)
        return self._pick(self.first.astype(np.intp) + position, self.line)

    def padded_column(self, position: int) -> Column:
        """As `column`, with an empty field for a row that ends before it."""
        if not (short := self.width <= position).any():
            return self.column(position)
        column = self._pick(
            self.first.astype(np.intp) + np.minimum(self.width - 1, position), self.line
        )
        return column._replace(end=np.where(short, column.start, column.end))

    def columns(self, left: int, right: int) -> Column:
        """The fields at two positions, in turns."""
        start, end, line = np.empty((3, 2 * len(self.first)), np.int32)
        for turn, position in enumerate((left, right)):
            at = slice(position, None, self.stride) if self.stride else self.first + position
            start[turn::2], end[turn::2], line[turn::2] = self.start[at], self.end[at], self.line
        return Column(self.source, self.text, start, end, line, self.first_line)

    def cells(self) -> Column:
        """Every field of every row."""
        at = np.repeat(self.first - (np.cumsum(self.width) - self.width), self.width)
        return self._pick(at + np.arange(len(at)), np.repeat(self.line, self.width))

    def _pick(self, at: NDArray[np.intp], line: IdArray) -> Column:
        start, end = self.start.take(at), self.end.take(at)
        return Column(self.source, self.text, start, end, line, self.first_line)

    def initials(self) -> ByteArray:
        """The first byte of each row's first field."""
        return np.frombuffer(self.text, np.uint8).take(self.start.take(self.first))

    def words(self, row: int, most: int = 32) -> list[str]:
        """The first few fields of a row."""
        fields = range(self.first[row], self.first[row] + min(self.width[row], most))
        return [self.text[self.start[f] : self.end[f]].decode(errors="replace") for f in fields]

    def select(self, keep: BoolArray | slice) -> "Rows":
        first, width, line = self.first[keep], self.width[keep], self.line[keep]
        return self._replace(first=first, width=width, line=line, stride=0)

    def line_number(self, row: int) -> int:
        return self.first_line + int(self.line[row])

    def error(self, message: str, row: int) -> ValueError:
        return self.source.error(message, self.line_number(row))


@kernel
def _split(
    text: bytearray,
    delimiter: int,
    quote: int,
    start: IdArray,
    end: IdArray,
    first: IdArray,
    line: IdArray,
) -> tuple[int, int, int, bool]:
    """Find the trimmed fields of each row that is not empty, and undo their quoting in place.

    The text ends in a line feed, which stops every scan. With no delimiter, blanks part fields.
    Returns the rows found, the bytes and lines that they take, and whether text follows a closing
    quote in the next row. A row whose quote is still open at the end is not taken.
    """
    i = fields = rows = lines = 0
    while i < len(text):
        row_start, row_line, filled = i, lines, False
        first[rows] = fields
        while True:
            c = text[i]
            while c <= _SPACE and c != _NEWLINE and c != delimiter:
                i += 1
                c = text[i]
            if c == quote:
                i += 1
                a = b = i
                while True:
                    if i == len(text):
                        return rows, row_start, row_line, False
                    c = text[i]
                    i += 1
                    if c == quote:
                        if text[i] != quote:
                            break
                        i += 1
                    elif c == _NEWLINE:
                        lines += 1
                    text[b] = c
                    b += 1
                while a < b and text[a] <= _SPACE:
                    a += 1
                c = text[i]
                parted = delimiter == _NO_BYTE and c <= _SPACE
                while c <= _SPACE and c != _NEWLINE and c != delimiter:
                    i += 1
                    c = text[i]
                if c != _NEWLINE and c != delimiter and not parted:
                    return rows, row_start, row_line, True
            elif delimiter != _NO_BYTE:
                a = i
                while c != delimiter and c != _NEWLINE:
                    i += 1
                    c = text[i]
                b = i
            elif c == _NEWLINE:
                break
            else:
                a = i
                while c > _SPACE:
                    i += 1
                    c = text[i]
                b = i
            while a < b and text[b - 1] <= _SPACE:
                b -= 1
            start[fields], end[fields] = a, b
            fields += 1
            filled |= a < b
            if c == _NEWLINE:
                break
            if c == delimiter:
                i += 1
        i += 1
        lines += 1
        if filled:
            line[rows] = row_line
            rows += 1
        else:
            fields = first[rows]
    first[rows] = fields
    return rows, i, lines, False


def split_rows(
    source: Source, delimiter: str = " ", *, quotes: bool = False, blank: bytes = b""
) -> Iterator[Rows]:
    """The rest of the file, a block of rows at a time; each block is overwritten by the next.

    The delimiter " " stands for any run of blanks, and the byte `blank` counts as one.
    """
    split = source.runner(_split)
    marks = _NO_BYTE if delimiter == " " else ord(delimiter), ord('"') if quotes else _NO_BYTE
    first_line, rest = source.line, b""
    space = np.empty((4, 0), np.int32)
    for block in source.blocks():
        if len(rest) > LINE_LIMIT:
            break
        if rest and b'"' not in block:  # the quote stays open
            rest += block
            continue
        block = rest + (block.replace(blank, b" ") if blank else block)
        if space.shape[1] <= len(block):
            space = np.empty((4, len(block) * 9 // 8 + 1), np.int32)
        start, end, first, line = space
        text = bytearray(block)
        count, size, lines, stray = split(text, *marks, start, end, first, line)
        if count:
            width = np.diff(first[: count + 1])
            start, end = start[: first[count]], end[: first[count]]
            stride = int(width[0]) if (width == width[0]).all() else 0
            places = start, end, first[:count], width, line[:count]
            yield Rows(source, text, *places, first_line, stride)
        first_line, rest = first_line + lines, block[size:]
        if stray:
            raise source.error('text follows a closing quote; write a quote as ""', first_line)
    if rest:
        raise source.error("a quote is opened and never closed", first_line)
