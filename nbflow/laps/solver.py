"""The planar path: solve the ring graph, relieve overfull vertices, and repair what resists."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, ByteArray, IntArray, Side, Stats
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


class Outcome(NamedTuple):
    solution: Solution
    method: str
    cut_arcs: IntArray | None  # if they are at hand


class BeyondLaps(Exception):
    """The value is too near the limit for the dual's integers."""


class _RingAnswer(NamedTuple):
    """A maximum flow of the ring graph, whose value bounds the network's."""

    ring: RingFlow
    value: int
    new_flow: Callable[[], Values]  # per dart, in a fresh array each time
    cut: tuple[ByteArray, IntArray] | None  # sides and arcs
    by_fallback: bool


_METHODS = {  # by whether the fallback ran, and the repair
    (False, False): "planar",
    (False, True): "planar+general",
    (True, False): "planar+borradaile-klein",
    (True, True): "planar+borradaile-klein+general",
}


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
) -> tuple[RingFlow, list[tuple[int, int]]]:
    """The ring flow, and the pairs that the budget left over."""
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
                raise BeyondLaps from None
        stats["widenings"] += 1
        dual = new_dual(embedding, problem.capacity, problem.vertex_capacity, False)


def ring_flow(
    problem: Problem, topology: Topology, regions: Regions, stats: Stats
) -> DartFlow | None:
    """A maximum flow of the ring graph, per packed dart, if laps find one within their budget."""
    try:
        ring, pairs_left = _run_laps(problem, topology, regions, [], stats)
    except BeyondLaps:
        return None
    if pairs_left:
        return None
    flow = ring.dart_flow()
    cancel_and_count(problem, ring, ring.value, flow)
    return DartFlow(ring.value, flow.astype(np.int64))


def _finish_by_fallback(
    problem: Problem, ring: RingFlow, pairs: list[tuple[int, int]], stats: Stats
) -> _RingAnswer:
    from nbflow.laps.fallback import finish_pairs

    ring = ring.replay(new_dual(ring.embedding, problem.capacity, problem.vertex_capacity, False))
    value, flow = finish_pairs(problem, ring, pairs, stats)
    if value >= VALUE_LIMIT // 8:
        raise BeyondLaps
    return _RingAnswer(ring, value, flow.copy, None, True)


def _keep_dual(problem: Problem, ring: RingFlow, workspaces: list[Any], stats: Stats) -> None:
    """Never a widened one: an answer must not depend on the past."""
    if not stats["widenings"] and (dual := ring.release(problem)) is not None:
        workspaces.append(dual)


def _leave_rings(
    problem: Problem, answer: _RingAnswer, side: Side | None, want_flow: bool, stats: Stats
) -> Outcome:
    """Make the flow fit the vertices. What resists goes to the general engine."""
    ring, value, new_flow, cut, by_fallback = answer
    dart_flow, overfull = fit_vertices(problem, ring, value, new_flow, want_flow, stats)
    stats["violators"] = overfull
    method = _METHODS[by_fallback, overfull > 0]
    if cut is not None and not overfull and not want_flow:
        return Outcome(Solution(value, None, cut[0]), method, cut[1])
    flow = arc_flow(ring.embedding.arc, ring.embedding.parallel, problem.capacity, dart_flow)
    if overfull:
        repaired = solve_general(problem, stats=stats, start=flow, want_flow=want_flow, side=side)
        return Outcome(repaired, method, None)
    sides, cut_arcs = cut or (nearest_cut(problem, flow, side or "source"), None)
    return Outcome(Solution(value, flow, sides), method, cut_arcs)


def solve_planar(
    problem: Problem,
    topology: Topology,
    regions: Regions,
    workspaces: list[Any],
    side: Side | None,
    want_flow: bool,
    stats: Stats,
) -> Outcome:
    """For a topology that has an embedding. Raises BeyondLaps."""
    ring, pairs_left = _run_laps(problem, topology, regions, workspaces, stats)
    if pairs_left:
        answer = _finish_by_fallback(problem, ring, pairs_left, stats)
        return _leave_rings(problem, answer, side, want_flow, stats)
    cut = ring.cut(problem.sources, problem.sinks) if side is None else None
    # With one source and one sink, some maximum flow of the ring graph overfills nothing.
    if cut is not None and not want_flow and len(regions.members) == 2:
        _keep_dual(problem, ring, workspaces, stats)
        return Outcome(Solution(ring.value, None, cut[0]), _METHODS[False, False], cut[1])
    answer = _RingAnswer(ring, ring.value, ring.dart_flow, cut, False)
    return _leave_rings(problem, answer, side, want_flow, stats)
