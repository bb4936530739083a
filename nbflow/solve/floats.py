"""Float capacities, solved in a fixed point that is scaled to the answer."""

import math
from collections.abc import Callable

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, FloatArray, IntArray
from nbflow.core.problem import IN_CUT
from nbflow.solve.answer import Answer
from nbflow.solve.instance import Instance

_BOUND_BITS = 56  # an upper bound on the value is scaled to just below this power of two
_GAP = 2.0**-34  # between the flow's value and the cut's true cost, relative


def _fixed_point(capacity: FloatArray, shift: int) -> IntArray:
    """Rounded down, so that a feasible flow stays so. What cannot bind becomes unbounded."""
    scaled = np.ldexp(capacity, shift)
    free = scaled >= VALUE_LIMIT
    scaled[free] = 0
    whole = scaled.astype(np.int64)
    whole[free] = INF
    return whole


def _sum_exponent(*parts: FloatArray) -> int:
    """An e such that the finite entries sum to less than 2**e, even if that sum overflows."""
    total = sum(float(part.sum(where=part < np.inf)) for part in parts)
    if total < math.inf:
        return math.frexp(total)[1]
    return 64 + _sum_exponent(*(np.ldexp(part, -64) for part in parts))


def solve_floats(instance: Instance, solve: Callable[[Instance], Answer]) -> Answer:
    """Solve at the scale of the cheapest cut known, until the flow nearly equals its cut.

    Rounding costs a cut less than one unit an element. So either its true cost is a better bound
    for the next round, or it fills the scale and the rounding is as small as it can be.
    """
    capacity, vertex_capacity = instance.capacity, instance.vertex_capacity
    with np.errstate(over="ignore", under="ignore"):
        exponent = _sum_exponent(capacity, vertex_capacity)
        while True:
            shift = _BOUND_BITS - exponent
            answer = solve(
                instance._replace(
                    capacity=_fixed_point(capacity, shift),
                    vertex_capacity=_fixed_point(vertex_capacity, shift),
                    workspaces=[],
                )
            )
            costs = np.append(capacity[answer.cut_arcs], vertex_capacity[answer.sides == IN_CUT])
            scaled_cost = float(np.ldexp(costs, shift).sum())
            close = answer.value > 0 and scaled_cost - answer.value <= _GAP * scaled_cost
            previous, exponent = exponent, _sum_exponent(costs)
            if close or not costs.any() or exponent >= previous:
                break
        try:
            value = math.fsum(costs.tolist())
        except OverflowError:
            raise OverflowError("the maximum flow is too large for a float") from None
        flow, through = (
            None if part is None else np.ldexp(part, -shift)
            for part in (answer.flow, answer.vertex_flow)
        )
    return answer._replace(value=value, flow=flow, vertex_flow=through)
