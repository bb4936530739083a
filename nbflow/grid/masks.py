"""Masks of cells: their neighbours, and their connected parts as runs along the rows."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import BoolArray, ByteArray, IdArray, IntArray

MARGIN = 2  # cells round a framed grid, so that no step from a cell or its neighbour leaves it
FREE, SOURCE, SINK = 1, 2, 4  # the kinds of a framed grid's cells; 0 is impassable


class Runs(NamedTuple):
    """The maximal stretches of a framed mask, in the order of its cells."""

    start: IdArray
    stop: IdArray
    part: IdArray  # the first run of the connected part that each belongs to

    def parts_at(self, cells: IntArray) -> IdArray:
        return self.part[np.searchsorted(self.start, cells.astype(np.int32), "right") - 1]


def framed(grid: NDArray[Any]) -> NDArray[Any]:
    wider = np.zeros((grid.shape[0] + 2 * MARGIN, grid.shape[1] + 2 * MARGIN), grid.dtype)
    unframed(wider)[...] = grid
    return wider


def unframed(grid: NDArray[Any]) -> NDArray[Any]:
    return grid[MARGIN:-MARGIN, MARGIN:-MARGIN]


def compass(width: int) -> IntArray:
    """The step to each neighbour, clockwise from east. Odd directions are diagonal."""
    return np.array([1, width + 1, width, width - 1, -1, -width - 1, -width, 1 - width])


def widened(mask: BoolArray, connectivity: int) -> BoolArray:
    """The cells of the mask, and their neighbours."""
    along = mask.copy()
    along[:, 1:] |= mask[:, :-1]
    along[:, :-1] |= mask[:, 1:]
    across = mask if connectivity == 4 else along.copy()
    along[1:] |= across[:-1]
    along[:-1] |= across[1:]
    return along


@inline_kernel
def _root(part: IdArray, run: int) -> int:
    while part[unsigned(run)] != run:
        part[unsigned(run)] = part[unsigned(part[unsigned(run)])]
        run = signed(part[unsigned(run)])
    return run


@bare_kernel
def _join_runs(runs: Runs, kinds: ByteArray, width: int, reach: int) -> None:
    start, stop, part = runs
    above = 0
    for run in range(start.size):
        part[run] = run
        low, high = start[run] - width, stop[run] - width
        while stop[above] + reach <= low:
            above += 1
        other = above
        while start[other] < high + reach:
            between = 0
            if stop[other] == low:
                between = kinds[low] | kinds[low + width - 1]
            elif start[other] == high:
                between = kinds[high - 1] | kinds[high + width]
            if between <= FREE:
                a, b = _root(part, signed(run)), _root(part, signed(other))
                part[max(a, b)] = min(a, b)
            other += 1
    for run in range(start.size):
        part[run] = part[unsigned(part[run])]


def _changes(mask: BoolArray) -> IntArray:
    cells = mask.reshape(-1)
    found = np.flatnonzero(cells[1:] != cells[:-1])
    found += 1
    return found


def run_starts(mask: BoolArray) -> IntArray:
    """At least one cell of each connected part of a framed mask."""
    return _changes(mask)[::2]


def connected_runs(mask: BoolArray, connectivity: int, kinds: ByteArray | None = None) -> Runs:
    """With `kinds`, a diagonal step that passes a terminal joins nothing."""
    changes = _changes(mask)
    start, stop = changes[::2].astype(np.int32), changes[1::2].astype(np.int32)
    del changes
    runs = Runs(start, stop, np.empty_like(start))
    between = mask.view(np.uint8) if kinds is None else kinds
    _join_runs(runs, between.reshape(-1), mask.shape[1], connectivity // 8)
    return runs


@bare_kernel
def _paint(start: IdArray, stop: IdArray, cells: BoolArray) -> None:
    for run in range(start.size):
        stretch = cells[start[run] : stop[run]]
        for i in range(stretch.size):
            stretch[i] = True


def painted(start: IdArray, stop: IdArray, shape: tuple[int, ...]) -> BoolArray:
    mask = np.zeros(shape, bool)
    _paint(start, stop, mask.reshape(-1))
    return mask


def parts_holding(seeds: BoolArray, mask: BoolArray, connectivity: int) -> BoolArray:
    """The parts of a framed mask that hold seeds, all of which must lie in it."""
    runs = connected_runs(mask, connectivity)
    seeded = np.zeros(runs.part.size, bool)
    seeded[runs.parts_at(run_starts(seeds))] = True
    chosen = seeded[runs.part]
    return painted(runs.start[chosen], runs.stop[chosen], mask.shape)
