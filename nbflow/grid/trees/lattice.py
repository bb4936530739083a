"""A residual graph whose neighbours are found by arithmetic."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import VALUE_LIMIT, IntArray
from nbflow.grid.cell_problem import STEPS

# Capacities and excesses are cut down to this, so that the sum of two fits the type.
CEILING = {np.dtype(np.int32): 2**30 - 1, np.dtype(np.int64): 2 * VALUE_LIMIT}
NARROW = 2**24  # if no finite capacity is larger, 32 bits are tried first


class Lattice(NamedTuple):
    """Every node has `degree` directions. Those that leave the grid have no room either way.

    Direction d of node v is entry ``t = (v & split) * degree + d`` of the three tables. It leads to
    node ``v + step[t]`` by arc ``a = v * degree + arc[t]``, whose reverse is ``a ^ 1``, and that
    node's direction ``back[t]`` leads back.
    """

    room: NDArray[Any]  # per arc: what it can still take
    excess: NDArray[Any]  # per node: what it can still send, or, if negative, take
    step: IntArray
    arc: IntArray
    back: IntArray
    degree: int
    split: int  # 1 if nodes 2c and 2c + 1 are the entry and the exit of cell c, else 0


def _empty(nodes: int, ways: list[tuple[int, int, int]], split: int, dtype: Any) -> Lattice:
    degree = len(ways) >> split
    step, arc, back = np.array(ways, np.int64).T.copy()
    room, excess = np.zeros(nodes * degree, dtype), np.zeros(nodes, dtype)
    return Lattice(room, excess, step, arc, back, degree, split)


def axis_lattice(shape: tuple[int, ...], dtype: Any) -> Lattice:
    """A node for each cell. Its arc 2k leads to the next cell along axis k, and 2k + 1 from it."""
    degree, ways = 2 * len(shape), []
    for axis in range(len(shape)):
        stride, d = math.prod(shape[axis + 1 :]), 2 * axis
        ways += [(stride, d, d + 1), (-stride, d + 1 - stride * degree, d)]
    return _empty(math.prod(shape), ways, 0, dtype)


def split_lattice(shape: tuple[int, ...], connectivity: int, dtype: Any) -> Lattice:
    """An entry and an exit for each cell of a raster.

    Arc 0 of a cell leads from its entry to its exit. Arc 2 + 4k leads from its exit to the entry of
    the neighbour at ``STEPS[k]``, and arc 4 + 4k to that of the opposite neighbour.
    """
    degree = connectivity + 1
    from_entry, from_exit = [(1, 0, 0)], [(-1, 1 - degree, 0)]
    for down, right in STEPS[: connectivity // 2]:
        for sign in (1, -1):
            nodes, d = 2 * sign * (down * shape[1] + right), len(from_exit)
            from_entry.append((1 - nodes, 2 * d + 1 - nodes * degree, d))
            from_exit.append((nodes - 1, 2 * d - degree, d))
    return _empty(2 * math.prod(shape), from_entry + from_exit, 1, dtype)
