"""The vertices of tables whose cells are Python's objects, and so may be labels of any kind."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, IdArray, IntArray
from nbflow.inputs.tables.frames import Unhashable, cell_text, distinct_objects, whole_as_int
from nbflow.inputs.tables.sheet import Batch, Sheet, quoted
from nbflow.inputs.tables.spelling import in_order, loosen, settle_spelling


class ObjectRegister:
    """A `Register`. With `as_text`, labels end as those of a text file do: integers or strings."""

    def __init__(self, as_text: bool = False) -> None:
        self._as_text = as_text
        self._cells: list[NDArray[Any]] = []  # an id is a place in these, end to end
        self._uses: list[tuple[Sheet, IntArray, IdArray]] = []  # a batch's lines, and its ids
        self._spellings: set[str] | None = None

    def ids(self, sheet: Sheet, batch: Batch, *positions: int) -> IdArray:
        cells, which = batch.distinct(*positions)
        if cells.dtype.kind == "O":
            cells = np.fromiter(map(whole_as_int, cells), object, len(cells))
            faults = {k: _fault(cell) for k, cell in enumerate(cells) if type(cell) is not int}
            if bad := [k for k, fault in faults.items() if fault]:
                i = int(np.isin(which, bad).argmax())
                raise batch.error(str(faults[which[i]]), i // len(positions))
        ids = (which + sum(map(len, self._cells))).astype(np.int32)
        self._cells.append(cells)
        self._uses.append((sheet, batch.lines(), ids.copy()))
        self._spellings = None
        return ids

    def knows(self, cells: list[str]) -> list[bool]:
        if self._spellings is None:
            self._spellings = {str(cell).strip() for part in self._cells for cell in part.tolist()}
        return [cell in self._spellings or loosen(cell) in self._spellings for cell in cells]

    def _where(self, id: int) -> tuple[Sheet, int]:
        sheet, lines, ids = next(use for use in self._uses if id in use[2])
        return sheet, int(lines[np.argmax(ids == id) // (len(ids) // len(lines))])

    def settle(self, match: str | None, listed: IdArray) -> tuple[Sequence[Any], IdArray]:
        cells = np.concatenate(self._cells)
        if cells.dtype.kind == "i":
            integers, label = np.unique(cells, return_inverse=True)
            return in_order(integers)[0], label.astype(np.int32)
        objects, label = distinct_objects(cells.tolist())
        labels, kinds = objects.tolist(), set(map(type, objects))
        vertex = np.arange(len(labels), dtype=np.int32)
        if self._as_text or str in kinds:
            labels, vertex = self._by_spelling(labels, label, match, listed)
        if all(type(name) is int and abs(name) <= INF for name in labels):
            ordered, place = in_order(np.array(labels, np.int64))
            return ordered, place[vertex][label]
        return tuple(labels), vertex[label]

    def _by_spelling(
        self, labels: list[Any], label: IntArray, match: str | None, listed: IdArray
    ) -> tuple[list[Any], IdArray]:
        """Labels keep their type and spelling, unless two of them turn out to be one."""
        same = np.arange(len(labels), dtype=np.int32)
        if match == "exact" and not self._as_text:
            return labels, same
        spelled = settle_spelling(
            "\0".join(cell_text(name).replace("\0", " ") for name in labels),
            match,
            label[listed].astype(np.int32),
            lambda k: self._where(int(np.argmax(label == k))),
            may_repeat=True,
        )
        vertex = same if spelled.vertex is None else spelled.vertex
        has_numbers = not all(isinstance(name, str) for name in labels)
        if spelled.integers is not None and (self._as_text or has_numbers):
            return spelled.integers.tolist(), vertex
        if self._as_text:
            return spelled.names, vertex
        merged = np.bincount(vertex) > 1
        rows = zip(spelled.first, spelled.names, merged.tolist(), strict=True)
        return [n if m and isinstance(labels[k], str) else labels[k] for k, n, m in rows], vertex


def _fault(cell: Any) -> str | None:
    if cell is None or isinstance(cell, str) and not cell.strip():
        return "a vertex is missing: its cell is empty"
    if type(cell) is Unhashable:
        return f"{quoted(cell)} cannot be a label, since it is not hashable"
    if type(cell) is float and cell.is_integer():
        return (
            f"the id {quoted(str(cell))} is too large for a float, and may have lost digits; "
            "keep ids as integers or as text"
        )
    return None
