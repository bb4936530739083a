"""Before any tree grows, small excesses and deficits are gathered, and cancel on the way.

Every augmenting path empties at most a root or two. Where each cell has a pull that is weak
beside its edges, few strong roots need far fewer paths than many weak ones.
"""

import math

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IdArray
from nbflow.grid.trees.lattice import CEILING, Lattice


def gather_excess(lattice: Lattice, shape: tuple[int, ...]) -> int:
    """Merge blocks in pairs, along each axis by turns, while it pays. Return what has cancelled.

    A block keeps its excess in its first cell. Moving an excess changes every cut by the same
    amount, so the minimum cuts stay as they are.
    """
    spacing, cancelled = [1] * len(shape), 0
    cells = np.arange(lattice.excess.size, dtype=np.int32).reshape(shape)
    while cells.size > 1:
        for axis in reversed(range(len(shape))):
            if cells.shape[axis] == 1:
                continue
            checkpoint("gathering")
            before = (slice(None),) * axis
            givers = cells[(*before, slice(1, None, 2))].flatten()
            stride, ceiling = math.prod(shape[axis + 1 :]), CEILING[lattice.room.dtype]
            moved, gain = _merge(lattice, givers, 2 * axis, stride, spacing[axis], ceiling)
            cancelled += gain
            if 4 * moved < givers.size:
                return cancelled
            cells = cells[(*before, slice(None, None, 2))]
            spacing[axis] *= 2
    return cancelled


@bare_kernel
def _merge(
    lattice: Lattice, givers: IdArray, pair: int, stride: int, distance: int, ceiling: int
) -> tuple[int, int]:
    """Move each giver's excess back by `distance` cells, if all of it fits.

    Returns how many moved, and what has cancelled, which stops short of overflowing.
    """
    room, excess, degree = lattice.room, lattice.excess, lattice.degree
    moved = gain = 0
    for v in givers:
        w = v - distance * stride
        amount, held = signed(excess[np.uint64(v)]), signed(excess[np.uint64(w)])
        size, first = abs(amount), w * degree + pair + (amount > 0)
        fits = (amount != 0) & (abs(amount + held) <= ceiling) & (gain < 2**61)
        for i in range(distance):
            fits &= size <= room[np.uint64(first + i * stride * degree)]
        if fits:
            for i in range(distance):
                a = first + i * stride * degree
                room[np.uint64(a)] -= size
                room[np.uint64(a ^ 1)] += size
            excess[np.uint64(v)], excess[np.uint64(w)] = 0, amount + held
            moved += 1
            gain += (size + abs(held) - abs(amount + held)) >> 1
    return moved, gain
