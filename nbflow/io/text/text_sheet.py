"""A text table as a sheet: its rows in blocks, with none whose cells may have slid."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import BoolArray, IntArray
from nbflow.inputs.tables.quantities import Numbers, first_true, is_number
from nbflow.inputs.tables.sheet import Sheet, quoted
from nbflow.io.text.fields import Rows, split_rows
from nbflow.io.text.header import Header, cut_lines, first_lines
from nbflow.io.text.interning import distinct_fields
from nbflow.io.text.numerals import NumberReader
from nbflow.io.text.shape import table_shape
from nbflow.io.text.source import Source

_HASH, _SPACE = b"# "
_MARKS = np.isin(np.arange(256), list(b"#%/"))  # the first bytes of what may be a comment
_PROSE = re.compile(r"(#|%|//)($|[#%]|.*\s)", re.DOTALL)  # a cell that is more a remark than a name


class TextSheet(Sheet):
    def __init__(self, source: Source, header: Header, decimal: str | None) -> None:
        lines = first_lines(source)
        self.shape = table_shape(header, lines)
        super().__init__(source.name, self.shape.names, header.line)
        self.source, self._decimal, self._skipped = source, decimal, header.lines
        self.has_header = header.lines >= header.line
        self.preamble = lines[: header.line - 1]
        self.count = 0  # rows so far
        self._readers: dict[int, NumberReader] = {}
        self._noted: set[str] = set()
        if self.shape.guess:
            self.note(self.shape.guess, header.line)

    def sample(self, position: int) -> list[str]:
        return [row[position] if position < len(row) else "" for row in self.shape.sample]

    def reader(self, position: int, what: str) -> NumberReader:
        # Semicolons come from places where 1.234 is often a thousand and more.
        likely = ".," if what == "coordinate" else "" if self.shape.delimiter == ";" else "."
        return self._readers.setdefault(position, NumberReader(what, self._decimal, likely))

    def batches(
        self, used: set[int], needed: set[int], number: int | None
    ) -> Iterator["TextBatch"]:
        self._note_rows_above(number)
        last = max(i for i, name in enumerate(self.names) if name or i in used)
        least = self._least_width(needed, last)
        delimiter, usual = self.shape.delimiter, 0
        self.source.skip_lines(self._skipped)
        for rows in split_rows(self.source, delimiter, quotes=True, blank=self.shape.terminator):
            if (marked := _MARKS.take(rows.initials())).any():
                rows = rows.select(~self._comments(rows, marked, used, number))
            if not len(rows.first):
                continue
            rows = self._without_remarks(rows)
            bad, full = rows.width < least, rows.width > last
            if last not in used:  # an empty last cell would hide one cell too many
                usual = usual or int(rows.width[full.argmax()]) * bool(full.any())
                bad |= full & (rows.width != usual)
            if (wide := np.flatnonzero(rows.width > len(self.names))).size:
                filled: IntArray = np.cumsum(rows.end > rows.start)
                first = rows.first[wide]
                beyond: IntArray = (
                    filled[first + rows.width[wide] - 1] - filled[first + len(self.names) - 1]
                )
                bad[wide] |= beyond > 0
            if (row := first_true(bad)) is not None:
                raise self._misfit(rows, row, usual)
            if not full.all():
                self._note_short(rows, used, last)
            self.count += len(rows.first)
            yield TextBatch(self, rows)

    def _has_numbers(self, positions: range) -> bool:
        return any(is_number(cell) for i in positions for cell in self.sample(i))

    def _least_width(self, needed: set[int], last: int) -> int:
        """A row may leave off its last cells. Between blanks it could be any, so only words."""
        least = max(needed) + 1
        if self.shape.delimiter == " " and self._has_numbers(range(least, last + 1)):
            return last + 1
        return least

    def _note_once(self, topic: str, message: str, line: int) -> None:
        if topic not in self._noted:
            self._noted.add(topic)
            self.note(message, line)

    def _note_short(self, rows: Rows, used: set[int], last: int) -> None:
        """It is plain only where unused words are left off, in a file that is not cut short."""
        width = int(rows.width.min())
        doubtful = (
            width <= max(used)
            or self.source.ends_in_mid_line
            or any(map(is_number, self.names[width:]))
            or self._has_numbers(range(width, last + 1))
        )
        if doubtful:
            row = int(np.argmax(rows.width == width))
            message = (
                f"has cells for {width} of {len(self.names)} columns, and is taken to lack the "
                f"last, from {quoted(self.names[width])} on; give each row all its cells"
            )
            self._note_once("short", message, rows.line_number(row))

    def _note_rows_above(self, number: int | None) -> None:
        """Sorting a sheet can move its header down, below rows that then pass for titles."""
        for cells, line in cut_lines(
            self.preamble if self.has_header else [], self.shape.delimiter
        ):
            alike = list(map(bool, cells)) == list(map(bool, self.names))
            if alike and cells[0][:1] not in ("#", "%", "~"):
                if number is None or is_number(cells[number]):
                    message = "looks like a row, but is above the header and is passed over"
                    self._note_once("above", message, line)

    def _without_remarks(self, rows: Rows) -> Rows:
        """Cut off a comment that follows the last column."""
        if not (wide := np.flatnonzero(rows.width > len(self.names))).size:
            return rows
        extra = rows.first[wide] + len(self.names)
        text, start = np.frombuffer(rows.text, np.uint8), rows.start[extra]
        opens = (text[start] == _HASH) & (text.take(start + 1, mode="clip") <= _SPACE)
        width = rows.width.copy()
        width[wide[opens & (rows.end[extra] > start)]] = len(self.names)
        return rows._replace(width=width, stride=0)

    def _comments(
        self, rows: Rows, marked: BoolArray, used: set[int], number: int | None
    ) -> BoolArray:
        """Of the lines that start as comments do, those that are no rows: labels may start so."""
        hashed = rows.initials() == _HASH
        comment = hashed if self.shape.delimiter == " " else hashed & (rows.width <= max(used))
        unsure = np.flatnonzero(marked & ~comment)
        some = TextBatch(self, rows.select(marked & ~comment))
        if number is None:
            is_text = rows.width[unsure] != len(self.names)
        else:
            cells, which = some.distinct(number)
            is_text = np.array([not is_number(cell) for cell in cells], bool)[which]
        for k in np.flatnonzero(is_text).tolist():
            comment[unsure[k]] = _PROSE.match(some.cell(0, k)) is not None
        if 0 not in used and not hashed.all():
            if (row := first_true(hashed & ~comment)) is not None:
                message = "starts with '#' but is a full row, so it is read; if not, delete it"
                self._note_once("hash", message, rows.line_number(row))
        return comment

    def _misfit(self, rows: Rows, row: int, usual: int) -> ValueError:
        width, columns, delimiter = int(rows.width[row]), len(self.names), self.shape.delimiter
        if width == columns:  # then it is the first row that has too many
            return rows.error(f"has {width} cells, but the rows above have {usual}", row)
        message = f"has {width} {'cell' if width == 1 else 'cells'} for {columns} columns"
        if width > columns:
            message += f"; a cell that holds {delimiter!r} needs quotes"
        return rows.error(f"{message}: {quoted(delimiter.join(rows.words(row)))}", row)


class TextBatch:
    """A `Batch` that is valid until the next block is read."""

    def __init__(self, sheet: TextSheet, rows: Rows) -> None:
        self._sheet, self.rows = sheet, rows

    def __len__(self) -> int:
        return len(self.rows.first)

    def lines(self) -> IntArray:
        return self.rows.line.astype(np.int64) + self.rows.first_line

    def select(self, keep: BoolArray) -> "TextBatch":
        return TextBatch(self._sheet, self.rows.select(keep))

    def cell(self, position: int, row: int) -> str:
        field = self.rows.select(slice(row, row + 1)).padded_column(position).field(0)
        return field.decode(errors="replace").strip()

    def error(self, message: str, row: int) -> ValueError:
        return self.rows.error(message, row)

    def numbers(self, position: int, what: str) -> tuple[Numbers, BoolArray | None]:
        return self._sheet.reader(position, what).with_gaps(self.rows.padded_column(position))

    def distinct(self, *positions: int) -> tuple[NDArray[Any], IntArray]:
        pick = self.rows.padded_column if len(positions) == 1 else self.rows.columns
        column = pick(*positions)
        first, which = distinct_fields(column)
        cells = (column.field(i).decode(errors="surrogateescape") for i in first.tolist())
        return np.fromiter(cells, object, len(first)), which
