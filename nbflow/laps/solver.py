"""The planar path: solve the ring graph, relieve overfull vertices, and repair what resists."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, IntArray, Side, Stats
from nbflow.core.problem import Problem, Solution
from nbflow.embedding.packed import Embedding
from nbflow.embedding.topology import Topology
from nbflow.general.cut import nearest_cut
from nbflow.general.engine import solve_general
from nbflow.laps.overfull import cancel_and_count, fit_vertices
from nbflow.laps.pairs import OutOfRange, RingFlow
from nbflow.laps.regions import Regions
from nbflow.laps.ring_dual import Dual, Values, new_dual, pass_size
from nbflow.planar.arcs import arc_flow
from nbflow.planar.plane_problem import DartFlow

PASSES_PER_BIT = 4  # the laps of one pair may scan the dual this often for each bit of its size
_NARROW_CAPACITY = 2**22  # 32 bits are tried first if most of a sample of capacities is below it

Outcome = tuple[Solution, str, IntArray | None]  # with what ran, and the cut's arcs if at hand


def _looks_narrow(problem: Problem) -> bool:
    samples = [
        part[:: part.size // 256 + 1] for part in (problem.capacity, problem.vertex_capacity)
    ]
    finite = [sample[sample < INF] for sample in samples]
    return any(2 * np.count_nonzero(sample < _NARROW_CAPACITY) > sample.size for sample in finite)


def _take_dual(problem: Problem, embedding: Embedding, workspaces: list[Dual]) -> Dual:
    try:
        return workspaces.pop()  # atomic, so that no two threads get the same one
    except IndexError:
        narrow = _looks_narrow(problem)
        return new_dual(embedding, problem.capacity, problem.vertex_capacity, narrow)


def _run_laps(
    problem: Problem, topology: Topology, regions: Regions, workspaces: list[Any], stats: Stats
) -> tuple[RingFlow, list[tuple[int, int]]] | None:
    """The ring flow and the pairs that the budget left over, or None if 64 bits are too few."""
    embedding = topology.embedding()
    assert embedding is not None
    budget = PASSES_PER_BIT * embedding.darts.size.bit_length() * pass_size(embedding)
    dual = _take_dual(problem, embedding, workspaces)
    while True:
        ring = RingFlow(embedding, dual, regions, stats)
        try:
            return ring, ring.maximise(topology, budget)
        except OutOfRange:
            if dual.length.dtype == np.int64:
                return None
        stats["widenings"] += 1
        dual = new_dual(embedding, problem.capacity, problem.vertex_capacity, False)


def ring_flow(
    problem: Problem, topology: Topology, regions: Regions, stats: Stats
) -> DartFlow | None:
    """A maximum flow of the ring graph, per packed dart, if laps find one within their budget."""
    laps = _run_laps(problem, topology, regions, [], stats)
    if laps is None or laps[1]:
        return None
    ring, flow = laps[0], laps[0].dart_flow()
    cancel_and_count(problem, ring, ring.value, flow)
    return DartFlow(ring.value, flow.astype(np.int64))


def solve_planar(
    problem: Problem,
    topology: Topology,
    regions: Regions,
    workspaces: list[Any],
    side: Side | None,
    want_flow: bool,
    stats: Stats,
) -> Outcome | None:
    """None if this path does not apply: no embedding, or a value near the limit."""
    if (embedding := topology.embedding()) is None:
        return None
    if (laps := _run_laps(problem, topology, regions, workspaces, stats)) is None:
        return None
    ring, pairs_left = laps
    value, method, cut = ring.value, "planar", None
    new_flow: Callable[[], Values] | None = None
    if pairs_left:
        from nbflow.laps.fallback import finish_pairs

        ring = ring.replay(new_dual(embedding, problem.capacity, problem.vertex_capacity, False))
        value, finished = finish_pairs(problem, ring, pairs_left, stats)
        if value >= VALUE_LIMIT // 8:
            return None
        method, new_flow = method + "+borradaile-klein", finished.copy
    else:
        if side is None:
            cut = ring.cut(problem.sources, problem.sinks)
        # With one source and one sink, some maximum flow of the ring graph overfills nothing.
        if want_flow or cut is None or len(regions.members) > 2:
            new_flow = ring.dart_flow
        elif not stats["widenings"] and (dual := ring.release(problem)) is not None:
            workspaces.append(dual)  # never a widened one: an answer must not depend on the past
    flow = None
    if new_flow is not None:
        dart_flow, overfull = fit_vertices(problem, ring, value, new_flow, want_flow, stats)
        stats["violators"] = overfull
        if want_flow or cut is None or overfull:
            flow = arc_flow(embedding.arc, embedding.parallel, problem.capacity, dart_flow)
        if overfull:
            repaired = solve_general(
                problem, stats=stats, start=flow, want_flow=want_flow, side=side
            )
            return repaired, method + "+general", None
    if cut is None:
        assert flow is not None
        return Solution(value, flow, nearest_cut(problem, flow, side or "source")), method, None
    return Solution(value, flow, cut[0]), method, cut[1]
