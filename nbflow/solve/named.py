"""The methods that are named after a published algorithm: what each needs, and how it is called.

Their modules are imported on first use, so that the default solver starts quickly.
"""

import numpy as np

from nbflow._errors import NotPlanarError
from nbflow._types import INF, VALUE_LIMIT, IntArray, Side, Stats
from nbflow.embedding.planarity import planar_rotation
from nbflow.embedding.plane import PlaneGraph
from nbflow.embedding.unpacked import unpack_darts
from nbflow.general.cut import nearest_cut
from nbflow.general.problem import Problem, Solution
from nbflow.planar.arcs import arc_flow, plane_problem
from nbflow.planar.problem import DartFlow, PlaneProblem
from nbflow.solve import dispatch
from nbflow.solve.answer import Answer, as_problem, check_bounded, complete, too_large
from nbflow.solve.query import Instance
from nbflow.vertex.auto.solve import ring_flow

PAPER_METHODS = ("paper", "batch", "fifo", "wang")
ARC_METHODS = ("msms", "borradaile-klein", "miller-naor")


def check_needs(instance: Instance, method: str) -> None:
    """Raise unless the instance is one that `method` solves."""
    if method in ARC_METHODS:
        bounded = instance.vertex_capacity < (
            np.inf if instance.capacity.dtype.kind == "f" else INF
        )
        bounded[instance.sources] = bounded[instance.sinks] = False
        if bounded.any():
            raise ValueError(
                f"method={method!r} takes arc capacities only, "
                f"but vertex_capacity[{bounded.argmax()}] is finite"
            )
    if method == "borradaile-klein" and max(instance.sources.size, instance.sinks.size) > 1:
        raise ValueError(
            f"method={method!r} takes one source and one sink, "
            f"got {instance.sources.size} and {instance.sinks.size}"
        )
    if instance.topology.embedding() is None:
        raise NotPlanarError(f"method={method!r} needs a planar network, and this one is not")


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


def _run(
    problem: PlaneProblem, method: str, textbook: bool, stats: Stats, start: DartFlow | None
) -> DartFlow:
    graph, capacity, _, sources, sinks, limit = problem
    if method in PAPER_METHODS:
        from nbflow.vertex.search import solve_paper

        return solve_paper(problem, method, textbook=textbook, stats=stats, start=start)
    if method == "borradaile-klein":
        from nbflow.planar.borradaile_klein import borradaile_klein

        source, sink = int(sources[0]), int(sinks[0])
        return borradaile_klein(
            graph, capacity, source, sink, limit=limit, textbook=textbook, stats=stats
        )
    if method == "miller-naor":
        from nbflow.planar.miller_naor import miller_naor

        return miller_naor(
            graph, capacity, sources, sinks, limit=limit, textbook=textbook, stats=stats
        )
    from nbflow.planar.msms.solve import msms

    return msms(graph, capacity, sources, sinks, limit=limit, textbook=textbook, stats=stats)


def solve_named(
    instance: Instance, method: str, side: Side | None, textbook: bool, stats: Stats
) -> Answer:
    problem, embedding = as_problem(instance), instance.topology.embedding()
    assert embedding is not None
    graph, packed = unpack_darts(embedding)
    arc = embedding.arc[packed]
    if method == "miller-naor" and not instance.topology.drawn:
        graph = _with_terminals_on_a_face(graph, np.append(problem.sources, problem.sinks))
    plane = plane_problem(problem, graph, arc, embedding.parallel, _value_limit(problem))
    start = None
    if method in PAPER_METHODS and not textbook and problem.tail.size >= dispatch.SMALL_NETWORK:
        start = ring_flow(problem, instance.topology, stats)
    if start is not None:
        start = DartFlow(start.value, start.flow[packed]) if start.value <= plane.limit else None
    value, dart_flow = _run(plane, method, textbook, stats, start)
    if value >= VALUE_LIMIT:
        raise too_large(problem)
    flow = arc_flow(arc, embedding.parallel, problem.capacity, dart_flow)
    sides = nearest_cut(problem, flow, side or "source")
    return complete(problem, Solution(value, flow, sides), method)


def solve_with_apices(
    instance: Instance, apices: IntArray, policy: str, textbook: bool, stats: Stats
) -> Answer:
    from nbflow.apex.solve import solve_apex

    problem = as_problem(instance)
    value, flow = solve_apex(problem, apices, policy=policy, textbook=textbook, stats=stats)
    if value >= VALUE_LIMIT:
        raise too_large(problem)
    sides = nearest_cut(problem, flow, "source")
    return complete(problem, Solution(value, flow, sides), f"apex-{policy}")
