"""From the cells of a grid file to what `read` returns: terminals by side, cell or mask."""

import contextlib
import functools
import os
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from nbflow._base.types import BoolArray
from nbflow.io.formats.catalog import grid_reader
from nbflow.io.grid_cells import Grid
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options
from nbflow.io.terminals import split_list
from nbflow.io.text.source import FilePath, open_source, quoted
from nbflow.raster import raster_network

_SIDES: dict[str, Any] = {
    "top": np.s_[0],
    "bottom": np.s_[-1],
    "left": np.s_[:, 0],
    "right": np.s_[:, -1],
}
_CELL = re.compile(r"(\d{1,9}):(\d{1,9})", re.ASCII)


def grid_file(grid: Grid, options: Options, sources: Any, sinks: Any) -> NetworkFile:
    ends = [
        np.flatnonzero(grid_terminals(() if given is None else given, grid, options, what))
        for given, what in ((sources, "sources"), (sinks, "sinks"))
    ]
    network = functools.partial(raster_network, grid.values, options.connectivity)
    return NetworkFile(network, ends[0], ends[1], grid)


def grid_terminals(given: Any, cost: Grid, options: Options, what: str) -> BoolArray:
    """`given` is a mask, or one or several of: a grid file, a side, "row:column", (row, column)."""
    shape = cost.values.shape
    if isinstance(given, list) and given and isinstance(given[0], list):
        with contextlib.suppress(ValueError):  # ragged, so not a mask
            given = np.array(given)
    if _is_mask(given, shape):
        if given.shape != shape:
            raise ValueError(f"{what} must have the shape {shape} of the grid, not {given.shape}")
        return np.asarray(given > 0)
    one = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable) or _is_cell(given)
    mask = np.zeros(shape, bool)
    for item in [given] if one else given:
        if isinstance(item, str) and not os.path.isfile(item) and _is_places(item):
            for place in split_list(item.lower()):
                if cell := _CELL.fullmatch(place.strip()):
                    _mark(mask, int(cell[1]), int(cell[2]), what)
                else:
                    mask[_SIDES[place.strip()]] = True
        elif isinstance(item, str | os.PathLike) and not re.fullmatch(r"[\d, ]*", str(item)):
            mask |= _marked_cells(item, cost, options)
        elif _is_cell(item):
            _mark(mask, item[0], item[1], what)
        else:
            raise ValueError(
                f"{what} of a grid must be a grid file, a side (top, bottom, left, right) or "
                f"cells as ROW:COLUMN, not {quoted(str(item))}"
            )
    return mask


def _is_mask(given: Any, shape: tuple[int, ...]) -> bool:
    """A 2-D array of numbers is a mask, unless it can only be (row, column) pairs."""
    if not isinstance(given, np.ndarray) or given.dtype.kind not in "biuf" or given.ndim != 2:
        return False
    return given.dtype == bool or given.shape == shape or given.shape[1] != 2


def _is_places(text: str) -> bool:
    places = [place.strip() for place in text.lower().split(",")]
    return all(place in _SIDES or _CELL.fullmatch(place) for place in places)


def _is_cell(item: Any) -> bool:
    pair = isinstance(item, tuple | list | np.ndarray) and len(item) == 2
    return pair and all(isinstance(i, int | np.integer) and not isinstance(i, bool) for i in item)


def _mark(mask: BoolArray, row: int, column: int, what: str) -> None:
    height, width = mask.shape
    if not (0 <= row < height and 0 <= column < width):
        raise ValueError(f"{what}: cell {row}:{column} is outside the grid of {height} by {width}")
    mask[row, column] = True


def _marked_cells(path: FilePath, cost: Grid, options: Options) -> BoolArray:
    """The cells with positive values in a grid file, which must cover the same ground."""
    with open_source(path, options.encoding) as source:
        grid = grid_reader(source)(source, options, True)
    if grid.values.shape != cost.values.shape:
        ours, theirs = (" by ".join(map(str, g.values.shape)) for g in (grid, cost))
        raise source.error(f"has {ours} cells, but the cost grid has {theirs}")
    if (here := grid.bounds()) is not None and (there := cost.bounds()) is not None:
        cell = (there[2] - there[0]) / cost.values.shape[1]
        if np.abs(np.subtract(here, there)).max() >= abs(cell) / 2 > 0:
            raise source.error("its corner or cell size differs from that of the cost grid")
    if not (mask := np.asarray(grid.values > 0)).any():
        raise source.error("marks no cell: a terminal grid marks them with positive values")
    return mask
