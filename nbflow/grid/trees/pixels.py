"""An image or a volume, with weights between its cells and at them, in whole numbers."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.control import checkpoint
from nbflow._base.types import VALUE_LIMIT, BoolArray, Side, Stats
from nbflow.grid.trees.forest import MAX_DEGREE
from nbflow.grid.trees.gather import gather_excess
from nbflow.grid.trees.handover import BYTES_AN_ARC
from nbflow.grid.trees.lattice import CEILING, axis_lattice
from nbflow.grid.trees.saturate import saturate_lattice

Weights = NDArray[Any]
# Writes weights into an integer array, rounded down and cut down to a ceiling.
Converter = Callable[[Weights, NDArray[Any], int], None]


class PixelProblem(NamedTuple):
    """Checked input with at least one cell: arrays of any real type, which may be broadcast.

    A cut pays `supply` for each cell on the sinks' side and `demand` for each on the sources'. It
    pays ``forward[k]`` where a cell is with the sources and the next along axis k is not, and
    ``backward[k]`` where it is the other way round. Those are one shorter along that axis.
    """

    forward: tuple[Weights, ...]
    backward: tuple[Weights, ...]
    supply: Weights
    demand: Weights


def along(axis: int) -> tuple[tuple[slice, ...], tuple[slice, ...]]:
    """The cells that have a next one along `axis`, and those next ones."""
    before = (slice(None),) * axis
    return (*before, slice(-1)), (*before, slice(1, None))


def pixel_bytes(shape: tuple[int, ...], width: int) -> int:
    """The most that `solve_pixels` takes for a cell, with integers of `width` bytes."""
    degree = 2 * max(sum(length > 1 for length in shape), 1)
    search = 24 + width if degree <= MAX_DEGREE else BYTES_AN_ARC * (degree + 2)
    return width * (degree + 1) + search + 12  # and masks, and what the allocator keeps


def solve_pixels(
    problem: PixelProblem, convert: Converter, dtype: Any, side: Side | None, stats: Stats
) -> tuple[int, BoolArray]:
    """The maximum flow of the converted weights, and the sources' side of a minimum cut.

    A value of VALUE_LIMIT or more only says that the true one is too.
    """
    shape = problem.supply.shape
    axes = [axis for axis, length in enumerate(shape) if length > 1] or [0]
    squeezed = tuple(shape[axis] for axis in axes)
    lattice = axis_lattice(squeezed, dtype)
    ceiling = CEILING[lattice.room.dtype]
    room, excess = lattice.room.reshape(*shape, -1), lattice.excess.reshape(shape)
    for k, axis in enumerate(axes):
        checkpoint("weights", k / len(axes))
        pairs = room[along(axis)[0]]
        convert(problem.forward[axis], pairs[..., 2 * k], ceiling)
        convert(problem.backward[axis], pairs[..., 2 * k + 1], ceiling)
    demand = np.empty(shape, dtype)
    convert(problem.supply, excess, ceiling)
    convert(problem.demand, demand, ceiling)
    excess -= demand
    demand += np.minimum(excess, 0)  # now what passes straight through each cell
    if demand.itemsize == 8 and demand.sum(dtype=np.float64) > 2 * VALUE_LIMIT:
        value = VALUE_LIMIT
    else:
        value = int(demand.sum(dtype=np.int64))
    del demand
    value += gather_excess(lattice, squeezed)
    if value >= VALUE_LIMIT:
        return value, np.zeros(shape, bool)
    rest = saturate_lattice(lattice, VALUE_LIMIT - value, side, False, stats)
    return value + rest.value, rest.source_side.reshape(shape)
