"""The nearest minimum cuts of a maximum flow."""

from collections import Counter

from nbflow._base.types import ByteArray, IntArray, Side
from nbflow.core.problem import Problem
from nbflow.general.engine import solve_general


def nearest_cut(problem: Problem, flow: IntArray, side: Side) -> ByteArray:
    """The sides of the minimum cut nearest to the sources or the sinks.

    From a maximum flow the engine has nothing to push, so this costs one search.
    """
    return solve_general(problem, stats=Counter(), start=flow, want_flow=False, side=side).sides
