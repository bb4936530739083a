"""An instance's answer, with the parts that follow from a solver's flow and sides."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import ByteArray, IdArray, IntArray, Side, Stats
from nbflow.core.flow_graph import AMPLE
from nbflow.core.problem import (
    IN_CUT,
    NO_BOUNDS,
    SINK_SIDE,
    SOURCE_SIDE,
    Bounds,
    Problem,
    Shares,
    Solution,
)
from nbflow.general.cut import nearest_cut
from nbflow.solve.instance import Instance, without_bounds

_RUN = 32  # arcs that are skipped together if none has flow, as most on a road network


class Request(NamedTuple):
    """What is asked of a solver, beside the instance."""

    method: str
    side: Side | None
    want_flow: bool
    textbook: bool
    stats: Stats


class Flows(NamedTuple):
    flow: NDArray[Any]
    vertex_flow: NDArray[Any]
    sent: NDArray[Any]
    received: NDArray[Any]


class Answer(NamedTuple):
    value: Any
    flows: Flows | None
    sides: ByteArray
    cut_arcs: IntArray
    method: str


def as_problem(instance: Instance) -> Problem:
    return Problem(instance.topology.tail, instance.topology.head, *instance[1:5])


@bare_kernel
def _crossing_arcs(tail: IdArray, head: IdArray, sides: ByteArray, found: IntArray) -> int:
    count = 0
    for a in range(tail.size):
        if sides[unsigned(tail[a])] - sides[unsigned(head[a])] == SOURCE_SIDE - SINK_SIDE:
            found[count] = a
            count += 1
    return count


@bare_kernel
def _add_up(ends: IdArray, flow: IntArray, sums: IntArray) -> None:
    for begin in range(0, ends.size, _RUN):
        run, used = flow[begin : begin + _RUN], 0
        for i in range(run.size):
            used |= run[i]
        for i in range(run.size if used else 0):
            sums[unsigned(ends[begin + i])] += run[i]


def _flows(problem: Problem, flow: IntArray, shares: Shares | None) -> Flows:
    """Without `shares`, no flow may enter a source or leave a sink."""
    if shares is None:
        through, sent, received = (np.zeros_like(problem.vertex_capacity) for _ in range(3))
        _add_up(problem.tail, flow, through)
        sent[problem.sources] = through[problem.sources]
        through[:] = sent
    else:
        through, (sent, received) = shares.sent.copy(), shares
    _add_up(problem.head, flow, through)
    if shares is None:
        received[problem.sinks] = through[problem.sinks]
    return Flows(flow, through, sent, received)


@bare_kernel
def _cut_cost(problem: Problem, bounds: Bounds, sides: ByteArray, cut_arcs: IntArray) -> int:
    """Up to AMPLE, which it is if a terminal without a bound is on the wrong side."""
    cost = 0
    for a in cut_arcs:
        cost = min(cost + min(problem.capacity[a], AMPLE), AMPLE)
    for v in range(sides.size):
        if sides[v] == IN_CUT:
            cost = min(cost + min(problem.vertex_capacity[v], AMPLE), AMPLE)
    for ends, amounts, own in (
        (problem.sources, bounds.supply, SOURCE_SIDE),
        (problem.sinks, bounds.demand, SINK_SIDE),
    ):
        for i in range(ends.size):
            if amounts.size == 0 and sides[ends[i]] != own:
                return AMPLE
            if sides[ends[i]] == SOURCE_SIDE - own:
                cost = min(cost + min(amounts[i], AMPLE), AMPLE)
    return cost


def complete(
    problem: Problem,
    solution: Solution,
    method: str,
    cut_arcs: IntArray | None = None,
    bounds: Bounds = NO_BOUNDS,
    shares: Shares | None = None,
) -> Answer:
    """As a last guard, rather no answer than one whose cut does not prove its value."""
    value, flow, sides = solution
    if cut_arcs is None:
        found = np.empty(problem.tail.size, np.int64)
        cut_arcs = found[: _crossing_arcs(problem.tail, problem.head, sides, found)].copy()
    if (cost := _cut_cost(problem, bounds, sides, cut_arcs)) != value:
        fault = "a terminal is on the wrong side" if cost == AMPLE else f"the cut costs {cost}"
        raise RuntimeError(f"a fault in nbflow: {fault}, but the flow is {value}")
    flows = None if flow is None else _flows(problem, flow, shares)
    return Answer(int(value), flows, sides, cut_arcs, method)


def through_leaves(
    solve: Callable[[Instance, Request], Answer], instance: Instance, request: Request
) -> Answer:
    """Run a solver that takes no bounds, and needs distinct terminals on both sides."""
    plain = without_bounds(instance)
    has_ends = plain.sources.size and plain.sinks.size
    answer = (solve if has_ends else _answer_without_terminals)(plain, request)
    if not instance.has_bounds:
        return answer
    (value, flows, sides, cut_arcs, method), n = answer, instance.topology.n
    m = instance.capacity.size
    if flows is not None:
        flow, through, sent, received = flows
        fed = 0 if instance.supply is None else instance.sources.size
        if instance.supply is not None:
            np.add.at(sent, instance.sources, flow[m : m + fed])
        if instance.demand is not None:
            np.add.at(received, instance.sinks, flow[m + fed :])
        flows = Flows(flow[:m], through[:n], sent[:n], received[:n])
    return Answer(value, flows, sides[:n], cut_arcs[cut_arcs < m], method)


def _answer_without_terminals(instance: Instance, request: Request) -> Answer:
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
