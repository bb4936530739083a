"""Maximum flow with vertex capacities: the search for the value (section 4.1, Theorem 13)."""

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import Stats
from nbflow.core.cycles import cancel_cycles
from nbflow.core.darts import dart_graph
from nbflow.core.shortcuts import Shortcuts
from nbflow.paper.apex.policies import COUNTERS
from nbflow.paper.circulation import Method
from nbflow.paper.improve import Frame, improve, untangle
from nbflow.paper.violators import violations
from nbflow.planar.plane_problem import DartFlow, PlaneProblem
from nbflow.planar.rings import ring_graph
from nbflow.planar.subroutines import log_squared, planar_flow


def solve_paper(
    problem: PlaneProblem,
    method: str,
    *,
    shortcuts: Shortcuts,
    stats: Stats,
    start: DartFlow | None = None,
) -> DartFlow:
    """An acyclic, feasible flow of value min(maximum, limit).

    `method` is "batch", "fifo", "wang" or "paper". `start`, if given, is a maximum flow of the
    ring graph, on the darts of G. It should have its cycles cancelled, or the first step is slow;
    without the `bracket` it is of no use.
    """
    stats.update(dict.fromkeys(COUNTERS, 0))
    frame = Frame(problem, ring_graph(problem), choose_method(problem, method), shortcuts, stats)
    if not shortcuts.bracket:
        leaving = problem.capacity[np.isin(problem.graph.tail, problem.sources)]
        best = _bisect(frame, 0, min(sum(leaving.tolist()), problem.limit))
    else:
        best = _descend(frame, start or untangle(frame, _ring_flow(frame, problem.limit)))
    # Without cycles no vertex carries more than `limit`, which stands for all larger capacities.
    flow = best.flow.copy()
    graph = dart_graph(problem.vertex_capacity.size, problem.graph.tail)
    cancel_cycles(graph, flow, walk=shortcuts.walk_cycles)
    return DartFlow(best.value, flow)


def choose_method(problem: PlaneProblem, method: str) -> Method:
    """For "paper", the method with the lower bound: FIFO costs a factor k, the other log**2 n."""
    if method == "paper":
        k = problem.sources.size + problem.sinks.size
        return "fifo" if k < log_squared(problem.vertex_capacity.size) else "batch"
    named: dict[str, Method] = {"batch": "batch", "fifo": "fifo", "wang": "wang"}
    return named[method]


def _ring_flow(frame: Frame, limit: int) -> DartFlow:
    """A flow of G° of value min(its maximum, limit), restricted to G."""
    problem, rings, method, shortcuts, stats = frame
    # One many-source flow would cost more than all that FIFO does, when k is small.
    pairs = problem.sources.size * problem.sinks.size
    by_pairs = method == "fifo" and pairs <= log_squared(problem.vertex_capacity.size)
    value, flow = planar_flow(
        "borradaile_klein" if by_pairs else "msms",
        rings.graph,
        rings.capacity,
        rings.sources,
        rings.sinks,
        limit=limit,
        shortcuts=shortcuts,
        stats=stats,
    )
    return DartFlow(value, flow[: rings.darts])


def _descend(frame: Frame, ceiling: DartFlow) -> DartFlow:
    """Probe the upper bound, and go on from the lower one that each failure leaves.

    A few probes do as a rule. Bisection takes over after one for each bit of the bracket.
    """
    overflow = violations(frame.problem, ceiling.flow)
    bracket = min(sum(overflow[overflow > 0].tolist()), ceiling.value)
    lower = ceiling.value - bracket
    jumps = bracket.bit_length() if frame.shortcuts.jumps else 0
    for _ in range(1 + jumps):
        frame.stats["probes"] += 1
        ceiling, feasible = improve(frame, ceiling)
        if feasible:
            return ceiling
        ceiling = untangle(frame, ceiling)
    return _bisect(frame, lower, ceiling.value)


def _bisect(frame: Frame, lower: int, upper: int) -> DartFlow:
    """Binary search for the maximum, which lies between the bounds."""
    best = DartFlow(0, np.zeros_like(frame.problem.capacity))
    while best.value < upper:
        checkpoint("searching")
        frame.stats["probes"] += 1
        guess = (lower + upper + 1) // 2
        found, feasible = _ring_flow(frame, guess), False
        if found.value == guess:
            found, feasible = improve(frame, untangle(frame, found))
        if feasible and found.value == guess:
            best, lower = found, guess
        else:
            upper = found.value if frame.shortcuts.jumps else guess - 1
    return best
