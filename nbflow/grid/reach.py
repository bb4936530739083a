"""What can be reached from an area: the side of a barrier, and a path that cannot be cut."""

import numpy as np

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, ByteArray, IdArray, IntArray, Side
from nbflow.grid.costs import Raster, row_blocks, uncuttable
from nbflow.grid.masks import MARGIN, compass, framed, parts_holding, unframed, widened

_OPEN, _GOAL, _START, _CAME = 1, 2, 3, 8


def side_of_sources(raster: Raster, cut: BoolArray, side: Side | None) -> BoolArray:
    """As little as can be with `side` "source", and as much with "sink". By default, what the
    sources reach, with the impassable cells and the islands that this encloses."""
    connectivity = raster.connectivity
    passable = raster.free ^ cut
    passable |= raster.sources
    passable |= raster.sinks
    seeds = raster.sinks if side == "sink" else raster.sources
    near = unframed(parts_holding(framed(seeds), framed(passable), connectivity))
    if side == "sink":
        return ~widened(near, connectivity)
    if side == "source":
        return near.copy()
    return ~unframed(parts_holding(framed(raster.sinks | cut), framed(~near), connectivity))


@bare_kernel
def _shortest_way(state: ByteArray, steps: IntArray, stride: int, queue: IdArray, size: int) -> int:
    """Search from the cells in `queue`, and leave there a path from a goal back. Its length."""
    head = 0
    while head < size:
        cell, head = signed(queue[head]), head + 1
        for way in range(0, 8, stride):
            other = cell + steps[way]
            if state[other] == _OPEN:
                state[other], queue[size], size = _CAME | way, other, size + 1
            elif state[other] == _GOAL:
                queue[0], queue[1], size = other, cell, 2
                while state[cell] != _START:
                    cell -= steps[state[cell] & 7]
                    queue[size], size = cell, size + 1
                return size
    return 0


def uncuttable_path(raster: Raster) -> IntArray:
    """Rows (row, column) from a source to a sink through cells that cannot be cut, or none."""
    state = np.empty(raster.free.shape, np.uint8)
    for rows in row_blocks(slice(0, len(state)), raster.free.shape[1]):
        state[rows] = uncuttable(raster.cost[rows]) & raster.free[rows]
    state[raster.sinks], state[raster.sources] = _GOAL, _START
    state, width = framed(state), raster.free.shape[1] + 2 * MARGIN
    start = np.flatnonzero(state == _START)
    queue = np.empty(np.count_nonzero(state), np.int32)
    queue[: start.size] = start
    stride = 8 // raster.connectivity
    size = _shortest_way(state.reshape(-1), compass(width), stride, queue, start.size)
    return np.column_stack(np.divmod(queue[:size][::-1].astype(np.int64), width)) - MARGIN
