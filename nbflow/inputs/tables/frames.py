"""Columns in memory as a sheet: a pandas DataFrame, or a dict of sequences."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, BoolArray, IntArray
from nbflow.inputs.tables.quantities import (
    EITHER_MARK,
    Numbers,
    exact_if_whole,
    from_scalars,
    is_missing,
    parse_number,
)
from nbflow.inputs.tables.sheet import SAMPLE, Sheet, quoted

_EXACT = 2**53  # a float below this that is whole is the integer that it looks like


class FrameSheet(Sheet):
    """A row's line is its position. The levels of an index follow the other columns."""

    def __init__(
        self, name: str, table: Any, decimal: str | None = None, *, any_index: bool = False
    ) -> None:
        """With `any_index`, an index that has no name is a column too."""
        self.index: Any = None
        self.row_names: list[str] | None = None  # for messages, if a row has a place in a file
        self.decimal = decimal
        if hasattr(table, "to_pandas"):
            table = table.to_pandas()
        if hasattr(table, "to_frame") and hasattr(table, "iloc") and table.ndim == 1:
            table = table.to_frame("capacity" if table.name is None else table.name)
        if hasattr(table, "iloc"):
            self.index = table.index
            items = [(key, table.iloc[:, i]) for i, key in enumerate(table.columns)]
            for level, key in enumerate(self.index.names):
                if key is not None and key not in table.columns:
                    items.append((key, self.index.get_level_values(level)))
            if any_index and not any(self.index.names):
                items.append(("", self.index.to_flat_index()))
        elif isinstance(table, Mapping):
            items = list(table.items())
        elif isinstance(table, np.ndarray) and table.dtype.names:
            items = [(key, table[key]) for key in table.dtype.names]
        else:
            kind = type(table).__name__
            raise TypeError(f"{name} must be a DataFrame or a dict of columns, got {kind}")
        super().__init__(name, [str(key).strip() for key, _ in items])
        self._given = [column for _, column in items]
        self._arrays: dict[int, NDArray[Any]] = {}
        self.size = self._size()

    def _size(self) -> int:
        for key, column in zip(self.names, self._given, strict=True):
            ordered = hasattr(column, "__len__") and hasattr(column, "__getitem__")
            if not ordered or isinstance(column, str | bytes | Mapping) or _ndim(column) != 1:
                kind = type(column).__name__
                raise TypeError(f"{self.name}: {quoted(key)} must be a column, got {kind}")
            if len(column) != (size := len(self._given[0])):
                first = f"{quoted(self.names[0])} has {size}"
                raise self.error(f"{quoted(key)} has {len(column)} rows, but {first}")
        indexes = [column.index for column in self._given if hasattr(column, "iloc")]
        if self.index is None and not all(index.equals(indexes[0]) for index in indexes):
            raise self.error("its Series have different indexes; make a DataFrame of them")
        return len(self._given[0]) if self._given else 0

    def column(self, position: int) -> NDArray[Any]:
        """Int64, float64 with NaN for what is missing, or objects with None."""
        if position not in self._arrays:
            self._arrays[position] = _as_cells(self._given[position])
        return self._arrays[position]

    def sample(self, position: int) -> list[str]:
        column = self._given[position]
        return [cell_text(c) for c in _as_cells(getattr(column, "iloc", column)[:SAMPLE]).tolist()]

    def batches(
        self, used: set[int], needed: set[int], number: int | None
    ) -> Iterator["FrameBatch"]:
        if self.size:
            yield FrameBatch(self, np.arange(self.size))

    def row_name(self, line: int) -> str:
        if self.row_names is not None:
            return self.row_names[line]
        return f"row {line if self.index is None else self.index[line : line + 1].tolist()[0]!r}"


def _ndim(column: Any) -> int:
    return int(getattr(column, "ndim", 1))


def _as_cells(column: Any) -> NDArray[Any]:
    dtype = getattr(column, "dtype", None)
    if isinstance(dtype, np.dtype) and not np.ma.is_masked(column):
        if dtype.kind == "f" or dtype.kind in "iu" and np.can_cast(dtype, np.int64):
            return np.asarray(column, np.float64 if dtype.kind == "f" else np.int64)
    items = column.tolist() if hasattr(column, "tolist") else column
    if (kinds := set(map(type, items))) == {int} and -INF <= min(items) and max(items) <= INF:
        return np.array(items, np.int64)
    if not kinds <= {str, int, bool, type(None)}:
        items = list(map(_plain_cell, items))
    return np.fromiter(items, object, len(items))


def _plain_cell(cell: Any) -> Any:
    if isinstance(cell, np.generic) and cell.dtype.kind not in "mM":
        cell = cell.item()
    absent = type(cell).__name__ in ("NAType", "NaTType")  # pandas's, which need no import
    return None if absent or isinstance(cell, float) and math.isnan(cell) else cell


def whole_as_int(cell: Any) -> Any:
    return int(cell) if type(cell) is float and cell.is_integer() and abs(cell) < _EXACT else cell


def cell_text(cell: Any) -> str:
    absent = cell is None or isinstance(cell, float) and math.isnan(cell)
    return "" if absent else str(whole_as_int(cell)).strip()


class FrameBatch:
    def __init__(self, sheet: FrameSheet, rows: IntArray) -> None:
        self._sheet, self._rows = sheet, rows

    def __len__(self) -> int:
        return len(self._rows)

    def lines(self) -> IntArray:
        return self._rows

    def select(self, keep: BoolArray) -> "FrameBatch":
        return FrameBatch(self._sheet, self._rows[keep])

    def _cells(self, position: int) -> NDArray[Any]:
        return self._sheet.column(position)[self._rows]

    def cell(self, position: int, row: int) -> str:
        return cell_text(self._sheet.column(position).item(self._rows[row]))

    def error(self, message: str, row: int) -> ValueError:
        return self._sheet.error(message, self._rows[row])

    def numbers(self, position: int, what: str) -> tuple[Numbers, BoolArray | None]:
        cells = self._cells(position)
        if cells.dtype.kind == "i":
            return cells, None
        if cells.dtype.kind == "f":
            missing = np.isnan(cells)
            values = exact_if_whole(np.where(missing, 0, cells))
        else:
            parsed = [self._number(cell, what, row) for row, cell in enumerate(cells.tolist())]
            missing = np.array([value is None for value in parsed])
            values = from_scalars([value or 0 for value in parsed])
        return values, missing if missing.any() else None

    def _number(self, cell: Any, what: str, row: int) -> int | float | None:
        if cell is None or isinstance(cell, str) and is_missing(cell := cell.strip()):
            return None
        if isinstance(cell, str) and self._sheet.decimal is None and EITHER_MARK.fullmatch(cell):
            if "," in cell:
                raise self.error(
                    f"{what} {quoted(cell)} may have a decimal mark or a thousands separator; "
                    "name the decimal mark with --decimal . or --decimal ,",
                    row,
                )
        value = None
        if isinstance(cell, str):
            value = parse_number(cell, self._sheet.decimal or ".")
        elif isinstance(cell, Decimal):
            value = parse_number(str(cell))
        elif isinstance(cell, Integral):
            value = max(min(int(cell), 10**300), -(10**300))  # within the range of floats
        elif isinstance(cell, Real):
            value = whole_as_int(float(cell))
        if value is None or value != value:
            raise self.error(f"{what} {quoted(str(cell))} is not a number", row)
        return value

    def distinct(self, *positions: int) -> tuple[NDArray[Any], IntArray]:
        columns = [self._cells(position) for position in positions]
        if all(column.dtype.kind == "i" for column in columns):
            return np.unique(np.column_stack(columns).ravel(), return_inverse=True)
        cells = np.empty((len(self), len(columns)), object)
        for i, column in enumerate(columns):
            cells[:, i] = column
            if column.dtype.kind == "f":
                cells[np.isnan(column), i] = None
        try:
            return distinct_objects(cells.ravel().tolist())
        except TypeError:  # a list, as OSMnx has where it merged streets
            return distinct_objects([_hashable(cell) for cell in cells.ravel().tolist()])


class Unhashable(str):
    """The text of a cell that cannot be a label."""


def _hashable(cell: Any) -> Any:
    try:
        hash(cell)
    except TypeError:
        return Unhashable(cell)
    return cell


def distinct_objects(cells: list[Any]) -> tuple[NDArray[Any], IntArray]:
    """The different ones in order of first appearance, and which of them each is."""
    rank: dict[Any, int] = {}
    which = np.array([rank.setdefault(cell, len(rank)) for cell in cells], np.int64)
    return np.fromiter(rank, object, len(rank)), which
