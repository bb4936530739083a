"""The improvement loop: from a flow that fits the rings to a feasible one (section 4.1)."""

from fractions import Fraction
from typing import NamedTuple

from nbflow._base.control import checkpoint
from nbflow._base.types import VALUE_LIMIT, Stats
from nbflow.core.shortcuts import Shortcuts
from nbflow.paper.circulation import Method, relieve
from nbflow.paper.cleanup import clean_up
from nbflow.paper.rounding import FINEST, step_towards
from nbflow.paper.violators import cancel_ring_cycles, violations
from nbflow.planar.plane_problem import DartFlow, PlaneProblem
from nbflow.planar.rings import Rings


class Frame(NamedTuple):
    """What stays the same through one solve."""

    problem: PlaneProblem
    rings: Rings
    method: Method
    shortcuts: Shortcuts
    stats: Stats


def improve(frame: Frame, current: DartFlow) -> tuple[DartFlow, bool]:
    """Probe the value of an untangled flow. Returns a flow, and whether it is feasible.

    A feasible one has that value, or is a maximum flow. Any other fits the rings and has a lower
    value, which is still at least the maximum.
    """
    problem, rings, method, shortcuts, stats = frame
    k = problem.sources.size + problem.sinks.size
    before = VALUE_LIMIT + 1  # only a flow with cycles has more, and H could not hold it
    steps = 0
    while (violation := violations(problem, current.flow)).any():
        checkpoint("improving")
        worst, violators = int(violation.max()), violation.nonzero()[0]
        stats["violators"] = max(stats["violators"], violators.size)
        if not 2 * k < worst < before:  # at high degrees a step may fail to shrink it
            return clean_up(problem, current, shortcuts=shortcuts, stats=stats), True
        before = worst
        steps += 1
        stats["steps"] += 1
        stats["longest_probe"] = max(stats["longest_probe"], steps)
        goal = relieve(problem, current, violators, method, shortcuts=shortcuts, stats=stats)
        if goal.value < current.value:
            return goal, False
        share = Fraction(1, k)
        if shortcuts.long_steps:
            goal = untangle(frame, goal)
            if (rising := int(violations(problem, goal.flow).max())) == 0:
                return goal, True
            # The step at which the old violations, falling, meet the new ones.
            share = Fraction(FINEST * worst // (worst + rising), FINEST)
        stepped = step_towards(rings, current.flow, goal.flow, share)
        current = untangle(frame, DartFlow(current.value, stepped))
    return current, True


def untangle(frame: Frame, current: DartFlow) -> DartFlow:
    """A flow of the same value that fits the rings too, and has at most k - 2 violators."""
    if not frame.shortcuts.lazy_cancelling or violations(frame.problem, current.flow).any():
        return DartFlow(current.value, cancel_ring_cycles(frame.rings, current.flow, frame.stats))
    return current
