"""Float capacities, solved in a fixed point that is scaled to the answer."""

import math
from collections.abc import Callable

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, FloatArray, IntArray
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.solve.answer import Answer, Flows
from nbflow.solve.instance import Instance

BOUND_BITS = 56  # an upper bound on the value is scaled to just below this power of two
_GAP = 2.0**-34  # between the flow's value and the cut's true cost, relative


def fixed_point(capacity: FloatArray, shift: int) -> IntArray:
    """Rounded down, so that a feasible flow stays so. What cannot bind becomes unbounded."""
    with np.errstate(over="ignore", under="ignore"):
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


def scaled_instance(instance: Instance, shift: int) -> Instance:
    """In integers, with a unit of 2**-shift."""
    return instance.with_amounts(lambda part: fixed_point(part, shift))


def _cut_costs(instance: Instance, answer: Answer) -> FloatArray:
    sides = answer.sides
    costs = [instance.capacity[answer.cut_arcs], instance.vertex_capacity[sides == IN_CUT]]
    if instance.supply is not None:
        costs.append(instance.supply[sides[instance.sources] == SINK_SIDE])
    if instance.demand is not None:
        costs.append(instance.demand[sides[instance.sinks] == SOURCE_SIDE])
    return np.concatenate(costs)


def as_float_answer(instance: Instance, answer: Answer, shift: int) -> Answer:
    """The answer to `scaled_instance(instance, shift)`, with its cut's true cost as the value."""
    try:
        value = math.fsum(_cut_costs(instance, answer).tolist())
    except OverflowError:
        raise OverflowError("the maximum flow is too large for a float") from None
    with np.errstate(over="ignore", under="ignore"):
        flows = answer.flows and Flows(*(np.ldexp(part, -shift) for part in answer.flows))
    return answer._replace(value=value, flows=flows)


def solve_floats(instance: Instance, solve: Callable[[Instance], Answer]) -> Answer:
    """Solve at the scale of the cheapest cut known, until the flow nearly equals its cut.

    Rounding costs a cut less than one unit an element. So either its true cost is a better bound
    for the next round, or it fills the scale and the rounding is as small as it can be.
    """
    with np.errstate(over="ignore", under="ignore"):
        exponent = _sum_exponent(*instance.amounts)
        while True:
            shift = BOUND_BITS - exponent
            answer = solve(scaled_instance(instance, shift))
            costs = _cut_costs(instance, answer)
            scaled_cost = float(np.ldexp(costs, shift).sum())
            close = answer.value > 0 and scaled_cost - answer.value <= _GAP * scaled_cost
            previous, exponent = exponent, _sum_exponent(costs)
            if close or not costs.any() or exponent >= previous:
                return as_float_answer(instance, answer, shift)
