"""The seam of a field: a short path of its cells from a source to a sink."""

import math
from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import BoolArray, ByteArray, IdArray, IntArray
from nbflow.grid.masks import FREE, SOURCE, compass
from nbflow.grid.walls.shores import CELL, DIRECTION, KIND
from nbflow.grid.walls.survey import Field

_SAMPLE = 48  # touches of each kind that are compared in pairs
_FOUND = 8  # set beside the direction by which a cell was reached


class SeamCells(NamedTuple):
    """Each cell counts as left of the seam, so the steps to its right cross it."""

    cells: IntArray  # ascending
    right: IntArray  # per cell, a bit for each direction on the right

    def on_right(self, cells: IntArray, directions: IntArray) -> IntArray:
        """1 where that direction from that cell crosses the seam, else 0."""
        if not self.cells.size:
            return np.zeros(np.broadcast(cells, directions).shape, np.int64)
        at = np.searchsorted(self.cells, cells).clip(max=self.cells.size - 1)
        return np.where(self.cells[at] == cells, self.right[at], 0) >> directions & 1


NO_SEAM = SeamCells(np.empty(0, np.int64), np.empty(0, np.int64))


def _near_pair(first: IntArray, second: IntArray, width: int) -> tuple[int, int]:
    """An index into each of two lists of cells, such that neither has a nearer partner."""
    a, b = (cells // width + 1j * (cells % width) for cells in (first, second))
    every = a.size // _SAMPLE + 1
    i = every * int(abs(a[::every, None] - b[:: b.size // _SAMPLE + 1]).min(axis=1).argmin())
    for _ in range(2):
        j = int(abs(b - a[i]).argmin())
        i = int(abs(a - b[j]).argmin())
    return i, j


@inline_kernel
def _distance(cell: int, goal: int, width: int) -> int:
    down, across = cell // width - goal // width, cell % width - goal % width
    return int(math.sqrt(down * down + across * across))


@bare_kernel
def _head_for(
    inside: BoolArray,
    kinds: ByteArray,
    steps: IntArray,
    stride: int,
    ends: tuple[int, int],
    came: ByteArray,
    buckets: IdArray,
    queue: IdArray,
) -> int:
    """Search on from the cell nearest to the goal. Leaves the path in `queue`, goal first."""
    (start, goal), width = ends, steps[2]
    came[start], cell, nearest, size = _FOUND, start, buckets.size - 1, 0
    while not came[goal]:
        for direction in range(0, 8, stride):
            other = cell + steps[direction]
            if came[other] or not inside[other]:
                continue
            if direction & 1:
                between = kinds[cell // width, other % width] | kinds[other // width, cell % width]
                if between > FREE:
                    continue
            came[other] = _FOUND | direction
            distance = _distance(other, goal, width)
            size += 2
            queue[size], queue[size + 1], buckets[distance] = other, buckets[distance], size
            nearest = min(nearest, distance)
        while not buckets[nearest]:  # the field is connected, so the goal comes before the end
            nearest += 1
        cell = signed(queue[buckets[nearest]])
        buckets[nearest] = queue[buckets[nearest] + 1]
    queue[0], size = goal, 1
    while queue[size - 1] != start:
        queue[size] = queue[size - 1] - steps[came[queue[size - 1]] & 7]
        size += 1
    return size


def lay_seam(field: Field) -> SeamCells:
    inside, width = field.inside, field.inside.shape[1]
    at_source = field.touches[:, KIND] == SOURCE
    sources, sinks = field.touches[at_source], field.touches[~at_source]
    i, j = _near_pair(sources[:, CELL], sinks[:, CELL], width)
    came = np.zeros(inside.size, np.uint8)
    queue = np.empty(2 * np.count_nonzero(inside) + 2, np.int32)
    size = _head_for(
        inside.reshape(-1),
        np.ascontiguousarray(field.kinds),
        compass(width),
        8 // field.connectivity,
        (int(sources[i, CELL]), int(sinks[j, CELL])),
        came,
        np.zeros(sum(inside.shape), np.int32),
        queue,
    )
    cells = queue[:size][::-1].astype(np.int64)
    moves = came[cells[1:]].astype(np.int64) & 7
    onward, back = np.r_[moves, sinks[j, DIRECTION]], np.r_[sources[i, DIRECTION], moves ^ 4]
    right = ((1 << ((back - onward - 1) & 7)) - 1) << (onward + 1)
    order = np.argsort(cells)
    return SeamCells(cells[order], ((right | right >> 8) & 255)[order])
