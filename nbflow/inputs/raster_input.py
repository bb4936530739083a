"""Checks on a grid of costs and its two areas. An array of costs is not copied."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import BoolArray
from nbflow._errors import UnboundedFlowError, warn_caller
from nbflow.grid.costs import Raster, row_blocks
from nbflow.grid.masks import widened
from nbflow.inputs.checks import Capacities, as_numbers, check_size


def check_connectivity(connectivity: Any) -> int:
    if connectivity not in (4, 8):
        raise ValueError(f"connectivity must be 4 or 8, got {connectivity!r}")
    return int(connectivity)


def as_grid(cost: Any) -> NDArray[Any]:
    """Two-dimensional and within the limit. Of a masked array, the values under the mask too."""
    try:
        grid = np.asarray(cost)
    except ValueError:
        raise ValueError("cost must be a grid with rows of one length") from None
    if grid.ndim != 2:
        raise ValueError(f"cost must be two-dimensional, got shape {grid.shape}")
    check_size("cells", grid.size)
    return grid


def cell_capacities(cost: Any) -> Capacities:
    """A copy in 64 bits, where NaN and masked cells are 0."""
    if isinstance(cost, np.ndarray):
        cost = np.asarray(cost.filled(0) if hasattr(cost, "filled") else cost)
    grid = as_grid(cost)
    if grid.dtype.kind == "f" and (missing := np.isnan(grid)).any():
        cost = np.where(missing, 0, grid)
    return as_numbers("cost", cost)


def _passable_cells(cost: Any, grid: NDArray[Any]) -> tuple[NDArray[Any], BoolArray]:
    kind, size = grid.dtype.kind, grid.itemsize
    fits = kind in "biuf" and size <= (4 if kind == "u" else 8)
    if not fits or isinstance(cost, list | tuple):
        cost = grid = cell_capacities(cost)
    hidden = np.ma.getmask(cost) if isinstance(cost, np.ndarray) else np.ma.nomask
    passable = np.empty(grid.shape, bool)
    for rows in row_blocks(slice(0, len(grid)), grid.shape[1]):
        np.greater(grid[rows], 0, out=passable[rows])
        negative = grid[rows] < 0
        if isinstance(hidden, np.ndarray):
            passable[rows] &= ~hidden[rows]
            negative &= ~hidden[rows]
        if negative.any():
            row, column = np.argwhere(negative)[0] + (rows.start, 0)
            raise ValueError(f"cost[{row}, {column}] is negative ({grid[row, column]})")
    return grid, passable


def _area(name: str, value: Any, shape: tuple[int, ...]) -> BoolArray:
    mask = np.asarray(value.filled(False) if hasattr(value, "filled") else value)
    if mask.shape != shape:
        raise ValueError(f"{name} has shape {mask.shape}, but cost has shape {shape}")
    kind = mask.dtype.kind
    if kind != "b" and not (kind in "iuf" and ((mask == 0) | (mask == 1)).all()):
        raise ValueError(f"{name} must be a boolean mask, got other values of {mask.dtype}")
    # Through bytes, since some libraries store True as 255.
    return np.not_equal(mask.view(np.uint8) if kind == "b" else mask, 0, order="C")


def _first_cell(mask: BoolArray) -> tuple[int, int]:
    return divmod(int(mask.argmax()), mask.shape[1])


def _check_apart(sources: BoolArray, sinks: BoolArray, connectivity: int) -> None:
    if not (near := widened(sources, connectivity) & sinks).any():
        return
    if (both := sources & sinks).any():
        raise ValueError(f"cell {_first_cell(both)} is in both sources and sinks")
    sink = _first_cell(near)
    near[...] = False
    near[sink] = True
    source = _first_cell(widened(near, connectivity) & sources)
    raise UnboundedFlowError(
        f"the flow is unbounded: the areas touch, where source cell {source} is next to "
        f"sink cell {sink}",
        [source, sink],
    )


def check_raster(cost: Any, grid: NDArray[Any], sources: Any, sinks: Any, links: int) -> Raster:
    """`grid` is ``as_grid(cost)``, and `links` the checked connectivity."""
    grid, free = _passable_cells(cost, grid)
    fed, drained = _area("sources", sources, grid.shape), _area("sinks", sinks, grid.shape)
    _check_apart(fed, drained, links)
    for name, area in ("sources", fed), ("sinks", drained):
        if not (area & free).any():
            why = "cost is 0, NaN or masked in all of it" if area.any() else "the mask is empty"
            warn_caller(f"the area of the {name} has no passable cell: {why}")
        free &= ~area
    return Raster(grid, free, fed, drained, links)
