"""An instance's answer, with the parts that follow from a solver's flow and sides."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import ByteArray, IdArray, IntArray, Side, Stats
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE, Problem, Solution
from nbflow.general.cut import nearest_cut
from nbflow.solve.instance import Instance


class Request(NamedTuple):
    """What is asked of a solver, beside the instance."""

    method: str
    side: Side | None
    want_flow: bool
    textbook: bool
    stats: Stats


class Answer(NamedTuple):
    value: Any
    flow: NDArray[Any] | None
    vertex_flow: NDArray[Any] | None
    sides: ByteArray
    cut_arcs: IntArray
    method: str


def as_problem(instance: Instance) -> Problem:
    topology, capacity, vertex_capacity, sources, sinks, _ = instance
    return Problem(topology.tail, topology.head, capacity, vertex_capacity, sources, sinks)


@bare_kernel
def _crossing_arcs(tail: IdArray, head: IdArray, sides: ByteArray, found: IntArray) -> int:
    count = 0
    for a in range(tail.size):
        if sides[unsigned(tail[a])] - sides[unsigned(head[a])] == SOURCE_SIDE - SINK_SIDE:
            found[count] = a
            count += 1
    return count


@bare_kernel
def _add_vertex_flow(
    tail: IdArray, head: IdArray, flow: IntArray, sources: IntArray, through: IntArray
) -> None:
    """Inflow, or for a source, which has none, outflow. Sources count down from -1 meanwhile."""
    for v in sources:
        through[v] = -1
    for a in range(tail.size):
        through[unsigned(head[a])] += flow[a]
        if through[unsigned(tail[a])] < 0:
            through[unsigned(tail[a])] -= flow[a]
    for v in sources:
        through[v] = -1 - through[v]


def _check_proof(problem: Problem, value: int, sides: ByteArray, cut_arcs: IntArray) -> None:
    """A last guard: rather no answer than one whose cut does not prove its value."""
    costs = np.append(problem.capacity[cut_arcs], problem.vertex_capacity[sides == IN_CUT])
    if (cost := sum(costs.tolist())) != value:
        raise RuntimeError(f"a fault in nbflow: the cut costs {cost}, but the flow is {value}")
    if (sides[problem.sources] != SOURCE_SIDE).any() or (sides[problem.sinks] != SINK_SIDE).any():
        raise RuntimeError("a fault in nbflow: a terminal is on the wrong side of the cut")


def complete(
    problem: Problem, solution: Solution, method: str, cut_arcs: IntArray | None = None
) -> Answer:
    value, flow, sides = solution
    if cut_arcs is None:
        found = np.empty(problem.tail.size, np.int64)
        cut_arcs = found[: _crossing_arcs(problem.tail, problem.head, sides, found)].copy()
    if method != "general":  # which reads its value off the cut
        _check_proof(problem, value, sides, cut_arcs)
    through = None
    if flow is not None:
        through = np.zeros(sides.size, np.int64)
        _add_vertex_flow(problem.tail, problem.head, flow, problem.sources, through)
    return Answer(int(value), flow, through, sides, cut_arcs, method)


def answer_without_terminals(instance: Instance, request: Request) -> Answer:
    """No source or no sink: the zero flow. Isolated vertices stand in for the missing ones."""
    problem, n = as_problem(instance), instance.topology.n
    padded = problem._replace(
        vertex_capacity=np.append(problem.vertex_capacity, [0, 0]),
        sources=np.append(problem.sources, n),
        sinks=np.append(problem.sinks, n + 1),
    )
    flow = np.zeros(problem.tail.size, np.int64)
    nearest: Side = request.side or ("sink" if problem.sources.size else "source")
    method = "general" if request.method == "auto" else request.method
    return complete(problem, Solution(0, flow, nearest_cut(padded, flow, nearest)[:n]), method)
