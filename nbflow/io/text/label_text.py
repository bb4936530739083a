"""The vertex labels of text tables: gathered without an object for each, and found again."""

import contextlib
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from nbflow._base.types import IdArray
from nbflow.inputs.tables.quantities import first_true
from nbflow.inputs.tables.sheet import Batch, Sheet, quoted
from nbflow.inputs.tables.spelling import INTEGER, blur, in_order, loosen, settle_spelling, tidy
from nbflow.io.text.fields import Column
from nbflow.io.text.interning import Interner
from nbflow.io.text.source import Source
from nbflow.io.text.text_sheet import TextBatch

Names = Sequence[Any]  # all integers, ascending, or all strings

_SCANS = 8  # searches along all labels that cost less than building an index
_QUOTE, _N, _A = b'"NA'


class TextRegister:
    """A `Register` for sheets that are all text."""

    def __init__(self, source: Source) -> None:
        self._interner = Interner(source)
        self._starts: dict[Sheet, int] = {}  # the first id that each sheet could give
        self._known: set[bytes] | None = None

    def ids(self, sheet: Sheet, batch: Batch, *positions: int) -> IdArray:
        self._starts.setdefault(sheet, len(self._interner))
        self._known = None
        rows = cast(TextBatch, batch).rows
        column = rows.column(*positions) if len(positions) == 1 else rows.columns(*positions)
        if _QUOTE in column.text[:4096]:
            _refuse_bare_na(column)
        return self._interner.ids(column)

    def knows(self, cells: list[str]) -> list[bool]:
        if (integers := self._interner.integers()) is not None:
            numbers = [int(cell) if INTEGER.fullmatch(cell) else -1 for cell in map(loosen, cells)]
            return list(np.isin(numbers, integers[np.isin(integers, numbers)]))
        spellings = [{way.encode() for way in (cell, loosen(cell), cell + ".0")} for cell in cells]
        if len(cells) <= _SCANS and self._known is None:
            text = b"\0%s\0" % self._interner.text()
            return [any(b"\0%s\0" % way in text for way in ways) for ways in spellings]
        if self._known is None:
            self._known = set(self._interner.text().split(b"\0"))
        return [not self._known.isdisjoint(ways) for ways in spellings]

    def _where(self, label: int) -> tuple[Sheet, int]:
        sheet = [sheet for sheet, start in self._starts.items() if start <= label][-1]
        return sheet, self._interner.line(label)

    def settle(self, match: str | None, listed: IdArray) -> tuple[Names, IdArray | None]:
        if (integers := self._interner.integers()) is not None:
            return in_order(integers)
        raw = self._interner.text()
        try:
            text = raw.decode()
        except UnicodeDecodeError as fault:
            label = raw.count(b"\0", 0, fault.start)
            shown, (sheet, line) = quoted(raw.split(b"\0")[label]), self._where(label)
            message = f"the label {shown} is not UTF-8; name its code page, as in --encoding cp1252"
            raise sheet.error(message, line) from None
        names, _, vertex, integers = settle_spelling(text, match, listed, self._where)
        if integers is None:
            return tuple(names), vertex
        labels, place = in_order(integers)
        return labels, place if vertex is None else place[vertex]


def _refuse_bare_na(column: Column) -> None:
    """R quotes every name, Namibia's too, and leaves a missing one bare."""
    text = np.frombuffer(column.text, np.uint8)
    bare = text.take(column.start - 1) != _QUOTE
    is_na = (column.end - column.start == 2) & (text.take(column.start) == _N)
    is_na &= text.take(column.end - 1) == _A
    if not bare.all() and is_na[bare].all() and (i := first_true(bare)) is not None:
        raise column.error("a vertex is missing: its cell has NA, where names have quotes", i)


class LabelIndex:
    """Finds a vertex by its label or by how that is spelled: 3 and "3" are the same."""

    def __init__(self, labels: Names) -> None:
        self._labels = labels
        self._searches = 0
        self._exact: dict[str, int] | None = None
        self._rough: list[dict[str, int | None]] = []  # by ever looser spellings

    def find(self, label: object) -> int | None:
        name = tidy(str(label).strip())
        if isinstance(self._labels, range):
            number = _blurred(name)
            known = INTEGER.fullmatch(number) and int(number) in self._labels
            return self._labels.index(int(number)) if known else None
        self._searches += 1
        if self._searches <= _SCANS:
            numbered = bool(self._labels) and isinstance(self._labels[0], int)
            with contextlib.suppress(ValueError):
                return self._labels.index(
                    int(name) if numbered and INTEGER.fullmatch(name) else name
                )
        if self._exact is None:
            self._exact = {str(label): vertex for vertex, label in enumerate(self._labels)}
        if name in self._exact:
            return self._exact[name]
        if not self._rough and self._labels:
            for roughen in loosen, _blurred:
                self._rough.append({})
                for vertex, key in enumerate(roughen("\0".join(self._exact)).split("\0")):
                    self._rough[-1][key] = None if key in self._rough[-1] else vertex
        for vertices, key in zip(self._rough, (loosen(name), _blurred(name)), strict=False):
            if key in vertices:
                return vertices[key]
        return None


def _blurred(text: str) -> str:
    return blur(loosen(text))[0][:-1].decode(errors="surrogatepass")
