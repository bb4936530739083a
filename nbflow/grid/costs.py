"""A raster as the user gave it, and its costs as integers, a few rows at a time."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, BoolArray, IntArray

_BLOCK = 2**16  # cells converted while they are in the cache


class Raster(NamedTuple):
    """Checked input. No source is a sink or next to one."""

    cost: NDArray[Any]  # any real type and any strides; it means nothing outside `free`
    free: BoolArray  # passable, and no terminal
    sources: BoolArray
    sinks: BoolArray
    connectivity: int


class Barrier(NamedTuple):
    """A raster's answer, in the integers of `whole_costs`."""

    value: int
    cut: BoolArray  # free cells only
    flow: IntArray | None  # as in CellSolution
    through: IntArray | None = None  # what each cell carries


def row_blocks(rows: slice, width: int) -> Iterator[slice]:
    height = max(_BLOCK // max(width, 1), 1)
    for top in range(rows.start, rows.stop, height):
        yield slice(top, min(top + height, rows.stop))


def uncuttable(cost: NDArray[Any]) -> BoolArray:
    if cost.dtype.kind == "f":
        return (cost == np.inf) | (cost == np.float64(INF).reshape((1,) * cost.ndim))
    return cost == INF if cost.itemsize == 8 else np.zeros(cost.shape, bool)


def times_power_of_two(numbers: NDArray[Any], shift: int, out: NDArray[Any]) -> None:
    if abs(shift) < 1000:  # several times as fast as ldexp
        np.multiply(numbers, 2.0**shift, out=out, dtype=np.float64)
    else:
        np.ldexp(numbers.astype(np.float64), shift, out=out)


def whole_costs(cost: NDArray[Any], shift: int, cap: int) -> IntArray:
    """``min(floor(cost * 2**shift), cap)``, for a cap that is a power of two.

    Rounding down keeps a feasible flow feasible. Integers take no shift.
    """
    if cost.dtype.kind != "f":
        return np.minimum(cost, cap, dtype=np.int64, order="C")
    scaled = np.empty(cost.shape)
    with np.errstate(all="ignore"):
        times_power_of_two(cost, shift, scaled)
        if shift + 63 < math.log2(cap):
            scaled[uncuttable(cost)] = cap
        return np.minimum(scaled, cap, out=scaled).astype(np.int64)
