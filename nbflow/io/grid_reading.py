"""From the cells of a grid file to what `read` returns: terminals by side, cell, region or mask."""

import contextlib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import BoolArray
from nbflow._errors import warn_caller
from nbflow.inputs.tables.sheet import quoted
from nbflow.io.formats.catalog import grid_reader
from nbflow.io.grid_cells import Grid
from nbflow.io.grid_file import GridFile
from nbflow.io.options import Options
from nbflow.io.terminals import split_list
from nbflow.io.text.source import FilePath, open_source

_SIDES: dict[str, Any] = {
    "top": np.s_[0],
    "bottom": np.s_[-1],
    "left": np.s_[:, 0],
    "right": np.s_[:, -1],
}
_CELL = re.compile(r"(\d{1,9}):(\d{1,9})", re.ASCII)
_NUMBER = re.compile(r"-?\d{1,18}", re.ASCII)
_LISTED = 12  # region numbers in a message


class _Regions:
    """A grid of numbered areas."""

    def __init__(self, path: FilePath, cost: Grid, options: Options) -> None:
        self.name, self.used = os.fsdecode(path), False
        self._numbers = numbers = _companion(path, cost, options)
        if numbers.dtype.kind == "f" and (broken := numbers != np.floor(numbers)).any():
            row, column = divmod(int(broken.argmax()), numbers.shape[1])
            raise ValueError(
                f"{self.name}: regions have whole numbers, but cell {row}:{column} has "
                f"{numbers[row, column]}"
            )

    def cells(self, number: int, what: str) -> BoolArray:
        self.used = True
        mask: BoolArray = self._numbers == np.array([number])  # an array, so it is not narrowed
        if number > 0 and mask.any():
            return mask
        known = np.unique(self._numbers[self._numbers > 0])
        listed = ", ".join(f"{each:.0f}" for each in known[:_LISTED].tolist()) or "none"
        more = f" and {len(known) - _LISTED:,} more" * (len(known) > _LISTED)
        raise ValueError(f"{self.name}: {what}: there is no region {number}; it has {listed}{more}")


def grid_file(grid: Grid, options: Options, sources: Any, sinks: Any) -> GridFile:
    regions = None if options.regions is None else _Regions(options.regions, grid, options)
    ends = []
    for given, what in (sources, "sources"), (sinks, "sinks"):
        mask = np.zeros(grid.values.shape, bool)
        for name, area in _areas(() if given is None else given, grid, options, regions, what):
            mask[area] = True
            if (costs := grid.values[area]).size and not costs.any():
                warn_caller(f"{what}: {name} has no passable cell; all are NODATA or cost 0")
        ends.append(np.flatnonzero(mask))
    if regions is not None and not regions.used:
        warn_caller(f"{regions.name}: is not used; pick regions by number, as in --sources 1")
    return GridFile(grid, options.connectivity, ends[0], ends[1])


def _areas(
    given: Any, cost: Grid, options: Options, regions: _Regions | None, what: str
) -> Iterator[tuple[str, Any]]:
    """A name and an index for each area. Single cells count as one area together.

    `given` is a mask, or one or several of: a grid file, a side, a region's number, "row:column",
    (row, column).
    """
    shape = cost.values.shape
    if isinstance(given, list) and given and isinstance(given[0], list):
        with contextlib.suppress(ValueError):  # ragged, so not a mask
            given = np.array(given)
    if _is_mask(given, shape):
        if given.shape != shape:
            raise ValueError(f"{what} must have the shape {shape} of the grid, not {given.shape}")
        yield "the mask", np.asarray(given > 0)
        return
    cells = []
    for item in _items(given, regions is not None):
        if isinstance(item, str) and item in _SIDES:
            yield f"the {item} side", _SIDES[item]
        elif _is_integer(item) and regions is not None:
            yield f"region {item}", regions.cells(item, what)
        elif isinstance(item, os.PathLike):
            yield os.fsdecode(item), _marked_cells(item, cost, options)
        elif _is_cell(item):
            cells.append(_inside(item[0], item[1], shape, what))
        else:
            raise ValueError(
                f"{what} of a grid must be a grid file, a side (top, bottom, left, right), numbers "
                f"with --regions, or cells as ROW:COLUMN, not {quoted(str(item))}"
            )
    if cells:
        yield "the list of cells", tuple(np.array(cells).T)


def _items(given: Any, numbered: bool) -> Iterator[Any]:
    """Text becomes sides, numbers, cells or a path. With regions, a bare pair is two numbers."""
    one = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)
    for item in [given] if one or (_is_cell(given) and not numbered) else given:
        if not isinstance(item, str):
            yield item
        elif re.fullmatch(r"[\d, ]*", item) and not (numbered and _is_places(item, True)):
            yield item
        elif _is_places(item, numbered) and (item.isdigit() or not os.path.isfile(item)):
            for place in map(str.strip, split_list(item.lower())):
                if cell := _CELL.fullmatch(place):
                    yield int(cell[1]), int(cell[2])
                else:
                    yield place if place in _SIDES else int(place)
        else:
            yield Path(item)


def _is_mask(given: Any, shape: tuple[int, ...]) -> bool:
    """A 2-D array of numbers is a mask, unless it can only be (row, column) pairs."""
    if not isinstance(given, np.ndarray) or given.dtype.kind not in "biuf" or given.ndim != 2:
        return False
    return given.dtype == bool or given.shape == shape or given.shape[1] != 2


def _is_places(text: str, numbered: bool) -> bool:
    return all(
        place in _SIDES or _CELL.fullmatch(place) or (numbered and _NUMBER.fullmatch(place))
        for place in map(str.strip, text.lower().split(","))
    )


def _is_integer(item: Any) -> bool:
    whole = isinstance(item, int | np.integer) and not isinstance(item, bool)
    return whole and abs(int(item)) < 2**63


def _is_cell(item: Any) -> bool:
    pair = isinstance(item, tuple | list | np.ndarray) and len(item) == 2
    return pair and all(map(_is_integer, item))


def _inside(row: int, column: int, shape: tuple[int, ...], what: str) -> tuple[int, int]:
    height, width = shape
    if not (0 <= row < height and 0 <= column < width):
        raise ValueError(f"{what}: cell {row}:{column} is outside the grid of {height} by {width}")
    return int(row), int(column)


def _companion(path: FilePath, cost: Grid, options: Options) -> NDArray[Any]:
    """The cells of another grid file, which must cover the same ground. Negative ones are 0."""
    with open_source(path, options.encoding) as source:
        grid = grid_reader(source)(source, options, True)
    if grid.values.shape != cost.values.shape:
        ours, theirs = (" by ".join(map(str, g.values.shape)) for g in (grid, cost))
        raise source.error(f"has {ours} cells, but the cost grid has {theirs}")
    if grid.ground.differs_from(cost.ground, cost.values.shape):
        raise source.error("its corner or cell size differs from that of the cost grid")
    return grid.values


def _marked_cells(path: FilePath, cost: Grid, options: Options) -> BoolArray:
    if not (mask := np.asarray(_companion(path, cost, options) > 0)).any():
        raise ValueError(
            f"{os.fsdecode(path)}: marks no cell: a terminal grid marks them with positive values"
        )
    return mask
