"""The improvement loop: from a flow that fits the rings to a feasible one (section 4.1)."""

from fractions import Fraction
from typing import NamedTuple

from nbflow._control import checkpoint
from nbflow._types import VALUE_LIMIT, IntArray, Stats
from nbflow.planar.problem import DartFlow, PlaneProblem
from nbflow.vertex.circulation import Method, relieve
from nbflow.vertex.cleanup import clean_up
from nbflow.vertex.rings import Rings
from nbflow.vertex.rounding import FINEST, step_towards
from nbflow.vertex.violators import cancel_ring_cycles, violations


class Frame(NamedTuple):
    """What stays the same through one solve."""

    problem: PlaneProblem
    rings: Rings
    method: Method
    textbook: bool
    stats: Stats


def improve(frame: Frame, current: DartFlow) -> tuple[DartFlow, bool]:
    """Probe the value of `current`. Returns a flow that fits the rings, and whether it is feasible.

    A feasible one has that value, or is a maximum flow. Any other has a lower value, which is
    still at least the maximum.
    """
    problem, rings, method, textbook, stats = frame
    k = problem.sources.size + problem.sinks.size
    flow, violation = _untangle(frame, current.flow)
    before = VALUE_LIMIT + 1  # only a flow with cycles has more, and H could not hold it
    while (worst := int(violation.max())) > 0:
        checkpoint("improving")
        current = DartFlow(current.value, flow)
        violators = violation.nonzero()[0]
        stats["violators"] = max(stats["violators"], violators.size)
        if not 2 * k < worst < before:  # at high degrees a step may fail to shrink it
            return clean_up(problem, current, textbook=textbook, stats=stats), True
        before = worst
        stats["steps"] += 1
        relieved = relieve(problem, current, violators, method, textbook=textbook, stats=stats)
        if relieved.value < current.value:
            return relieved, False
        if textbook:
            goal, share = relieved.flow, Fraction(1, k)
        else:
            # The step at which the old violations, falling, meet the new ones, rising.
            goal, violation = _untangle(frame, relieved.flow)
            if not violation.any():
                return DartFlow(current.value, goal), True
            share = Fraction(FINEST * worst // (worst + int(violation.max())), FINEST)
        flow, violation = _untangle(frame, step_towards(rings, flow, goal, share))
    return DartFlow(current.value, flow), True


def _untangle(frame: Frame, flow: IntArray) -> tuple[IntArray, IntArray]:
    """The flow with at most k - 2 violators, and the violation of each vertex."""
    violation = violations(frame.problem, flow)
    if frame.textbook or violation.any():
        flow = cancel_ring_cycles(frame.rings, flow, frame.stats)
        violation = violations(frame.problem, flow)
    return flow, violation
