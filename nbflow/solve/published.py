"""How the published algorithms are called. Each is imported on first use, to start quickly."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, IdArray, IntArray
from nbflow.core.problem import Problem, Solution
from nbflow.core.shortcuts import TEXTBOOK, USUAL, Shortcuts
from nbflow.embedding.planarity import planar_rotation
from nbflow.embedding.plane import PlaneGraph
from nbflow.embedding.unpacked import unpack_darts
from nbflow.general.cut import nearest_cut
from nbflow.planar.arcs import arc_flow, plane_problem
from nbflow.planar.plane_problem import DartFlow, PlaneProblem
from nbflow.solve.answer import Answer, Request, as_problem, complete
from nbflow.solve.instance import Instance
from nbflow.solve.routes import first_flow
from nbflow.solve.unbounded import check_bounded, too_large

_chosen: ContextVar[Shortcuts] = ContextVar("shortcuts", default=USUAL)


@contextmanager
def taking(shortcuts: Shortcuts) -> Iterator[None]:
    """For tests and benchmarks: solves without ``textbook=True`` take these shortcuts only."""
    token = _chosen.set(shortcuts)
    try:
        yield
    finally:
        _chosen.reset(token)


def _shortcuts(request: Request) -> Shortcuts:
    return TEXTBOOK if request.textbook else _chosen.get()


def _value_limit(problem: Problem) -> int:
    """A number above the value, or VALUE_LIMIT."""
    leaving = problem.capacity[np.isin(problem.tail, problem.sources)]
    entering = problem.capacity[np.isin(problem.head, problem.sinks)]
    bound = min(sum(leaving.tolist()), sum(entering.tolist()))
    if bound >= VALUE_LIMIT:
        check_bounded(problem)
        parts = problem.capacity, problem.vertex_capacity
        total = sum(part.sum(dtype=np.float64, where=part < INF) for part in parts)
        bound = int(total * (1 + 2.0**-20))  # the margin covers the float sum's rounding
    return min(bound + 1, VALUE_LIMIT)


def _with_terminals_on_a_face(graph: PlaneGraph, terminals: IntArray) -> PlaneGraph:
    """Another embedding, in which they share a face, if there is one: that of the graph plus a
    hub joined to them all, without the hub."""
    n, size = graph.first.size, graph.tail.size
    spokes = np.column_stack((terminals, np.full(terminals.size, n)))
    succ = planar_rotation(n + 1, np.append(graph.tail, spokes).astype(np.int32))
    if succ is None:
        return graph
    kept = np.where(succ[:size] >= size, succ[succ[:size]], succ[:size])
    return graph._replace(succ=kept.astype(np.int64))


def _answer(problem: Problem, value: int, flow: IntArray, request: Request) -> Answer:
    if value >= VALUE_LIMIT:
        raise too_large(problem)
    sides = nearest_cut(problem, flow, request.side or "source")
    return complete(problem, Solution(value, flow, sides), request.method)


def _in_the_plane(
    instance: Instance, request: Request, solve: Callable[[PlaneProblem, IdArray], DartFlow]
) -> Answer:
    """`solve` gets the plane problem, and for each of its darts that of the packed embedding."""
    problem, embedding = as_problem(instance), instance.topology.embedding()
    assert embedding is not None
    graph, packed = unpack_darts(embedding)
    arc = embedding.arc[packed]
    plane = plane_problem(problem, graph, arc, embedding.parallel, _value_limit(problem))
    value, dart_flow = solve(plane, packed)
    flow = arc_flow(arc, embedding.parallel, problem.capacity, dart_flow)
    return _answer(problem, value, flow, request)


def _options(plane: PlaneProblem, request: Request) -> dict[str, Any]:
    return {"limit": plane.limit, "shortcuts": _shortcuts(request), "stats": request.stats}


def by_paper(instance: Instance, request: Request) -> Answer:
    from nbflow.paper.value_search import solve_paper

    shortcuts, stats = _shortcuts(request), request.stats

    def solve(plane: PlaneProblem, packed: IdArray) -> DartFlow:
        by_laps = shortcuts.bracket and shortcuts.laps
        start = first_flow(as_problem(instance), instance.topology, stats) if by_laps else None
        if start is not None:
            fits = start.value <= plane.limit
            start = DartFlow(start.value, start.flow[packed]) if fits else None
        return solve_paper(plane, request.method, shortcuts=shortcuts, stats=stats, start=start)

    return _in_the_plane(instance, request, solve)


def by_msms(instance: Instance, request: Request) -> Answer:
    from nbflow.planar.msms.recursion import msms

    def solve(plane: PlaneProblem, _: IdArray) -> DartFlow:
        ends = plane.sources, plane.sinks
        return msms(plane.graph, plane.capacity, *ends, **_options(plane, request))

    return _in_the_plane(instance, request, solve)


def by_borradaile_klein(instance: Instance, request: Request) -> Answer:
    from nbflow.planar.borradaile_klein import borradaile_klein

    def solve(plane: PlaneProblem, _: IdArray) -> DartFlow:
        ends = int(plane.sources[0]), int(plane.sinks[0])
        return borradaile_klein(
            plane.graph, plane.capacity, *ends, limit=plane.limit, stats=request.stats
        )

    return _in_the_plane(instance, request, solve)


def by_miller_naor(instance: Instance, request: Request) -> Answer:
    from nbflow.planar.miller_naor import miller_naor

    def solve(plane: PlaneProblem, _: IdArray) -> DartFlow:
        graph, ends = plane.graph, (plane.sources, plane.sinks)
        if not instance.topology.drawn:
            graph = _with_terminals_on_a_face(graph, np.append(*ends))
        return miller_naor(graph, plane.capacity, *ends, **_options(plane, request))

    return _in_the_plane(instance, request, solve)


def by_apices(instance: Instance, request: Request, apices: IntArray, policy: str) -> Answer:
    from nbflow.paper.apex.apex_flow import solve_apex

    problem = as_problem(instance)
    value, flow = solve_apex(
        problem, apices, policy=policy, shortcuts=_shortcuts(request), stats=request.stats
    )
    return _answer(problem, value, flow, request)
