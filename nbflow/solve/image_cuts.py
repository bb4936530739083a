"""From an image's checked weights to its cut: the width of integers, floats, and the last check.

Each answer is checked. The engine's flow fits the given weights, since they are only ever rounded
or cut down. So a cut that costs as much, summed from those weights, is a minimum one.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, VALUE_LIMIT, BoolArray, Side, Stats
from nbflow.grid.memory import check_memory
from nbflow.grid.trees import lattice
from nbflow.grid.trees.pixels import PixelProblem, Weights, along, pixel_bytes, solve_pixels
from nbflow.inputs.grid_weights import unbounded_weights

_BOUND_BITS = 59  # an upper bound on the value is scaled to just below this power of two
_GAP = 2.0**-32  # between the flow's value and the cut's true cost, relative


def _paid(problem: PixelProblem, source_side: BoolArray) -> list[Weights]:
    """The weights that a cut pays."""
    terms = [problem.supply[~source_side], problem.demand[source_side]]
    for axis, (forward, backward) in enumerate(zip(problem.forward, problem.backward, strict=True)):
        here, there = (source_side[cells] for cells in along(axis))
        terms += [forward[here > there], backward[here < there]]
    return terms


def _cut_down(weights: Weights, out: NDArray[Any], ceiling: int) -> None:
    if weights.dtype.kind == "f":  # only 0 and inf
        np.multiply(weights > 0, out.dtype.type(ceiling), out=out)
    elif np.iinfo(weights.dtype).max <= ceiling:
        out[...] = weights
    else:
        np.minimum(weights, weights.dtype.type(ceiling), out=out, casting="unsafe")


def _whole_cost(terms: list[Weights]) -> int:
    """Exact if below VALUE_LIMIT."""
    wide = (term for term in terms if term.itemsize == 8 or term.dtype.kind == "f")
    if any(term.sum(dtype=np.float64) > 2 * VALUE_LIMIT for term in wide):
        return VALUE_LIMIT
    return sum(int(term.sum(dtype=np.int64)) for term in terms)


def cut_integers(
    problem: PixelProblem, largest: float, side: Side | None, stats: Stats
) -> tuple[int, BoolArray]:
    """32 bits do, unless their cut pays a weight that was cut down to fit them."""
    shape = problem.supply.shape
    for dtype in (np.int32, np.int64)[largest > lattice.NARROW :]:
        check_memory(shape, pixel_bytes(shape, np.dtype(dtype).itemsize))
        value, source_side = solve_pixels(problem, _cut_down, dtype, side, stats)
        if value >= VALUE_LIMIT:
            raise OverflowError(
                "the minimum cut costs 2**60 or more, past the limit for exact integers; "
                "scale the weights down, or give them as floats"
            )
        if (cost := _whole_cost(_paid(problem, source_side))) == value:
            return value, source_side
    raise RuntimeError(f"a fault in nbflow: a flow of {value} came with a cut of {cost}")


def _scale_down(shift: int, weights: Weights, out: NDArray[Any], ceiling: int) -> None:
    scaled = np.multiply(weights, 2.0 ** (shift // 2), dtype=np.float64)
    scaled *= 2.0 ** (shift - shift // 2)  # in two steps, since 2.0**shift may be out of range
    if weights.dtype == np.int64:
        scaled[weights == INF] = ceiling
    np.minimum(scaled, ceiling, out=out, casting="unsafe")


def _float_cost(terms: list[Weights]) -> float:
    if any(term.dtype == np.int64 and (term == INF).any() for term in terms):
        return math.inf
    return sum(float(term.sum(dtype=np.float64)) for term in terms)


def _first_exponent(problem: PixelProblem) -> int:
    """An e such that some cut costs less than 2**e. The nearer, the fewer rounds are needed."""
    by_cell = _paid(problem, problem.supply > problem.demand)
    bound = min(map(_float_cost, (by_cell, [problem.supply], [problem.demand])))
    if bound == math.inf:
        every = *problem.forward, *problem.backward, problem.supply, problem.demand
        bound = sum(float(w.sum(dtype=np.float64, where=~unbounded_weights(w))) for w in every)
    return math.frexp(bound)[1] if bound < math.inf else 1024 + 34  # fewer than 2**34 weights


def cut_floats(problem: PixelProblem, side: Side | None, stats: Stats) -> tuple[float, BoolArray]:
    """Solve in fixed point at the scale of the cheapest cut known, until the flow nearly equals it.

    Rounding costs a cut less than one unit a weight. So either its true cost is a better bound for
    the next round, or it fills the scale and the rounding is as small as it can be.
    """
    shape = problem.supply.shape
    check_memory(shape, pixel_bytes(shape, 8))
    with np.errstate(over="ignore", under="ignore"):
        exponent = _first_exponent(problem)
        while True:
            shift = _BOUND_BITS - exponent
            convert = partial(_scale_down, shift)
            value, source_side = solve_pixels(problem, convert, np.int64, side, stats)
            terms = _paid(problem, source_side)
            if (cost := _float_cost(terms)) == math.inf:
                raise OverflowError("the minimum cut is too large for a float")
            scaled_cost, count = math.ldexp(cost, shift), sum(term.size for term in terms)
            if not value * (1 - _GAP) <= scaled_cost <= (value + count) * (1 + _GAP):
                raise RuntimeError(
                    f"a fault in nbflow: a flow of {value} came with a cut of {scaled_cost}"
                )
            close = value > 0 and scaled_cost - value <= _GAP * scaled_cost
            previous, exponent = exponent, math.frexp(cost)[1]
            if close or not cost or exponent >= previous:
                return cost, source_side
