"""From a maximum flow of the ring graph to one that overfills at most k - 2 vertices."""

from collections.abc import Callable

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import Stats
from nbflow.core.problem import Problem
from nbflow.laps.detours import Limits, count_overfull, take_detours
from nbflow.laps.pairs import RingFlow
from nbflow.laps.ring_cycles import unwind_cycles
from nbflow.laps.ring_dual import Values, pass_size

SMALL_DUAL = 2**17  # darts; below it, a pass that leaves a tidier flow takes milliseconds
DETOUR_PASSES = 4  # in scanned darts, which cost a fraction of those of a search of the dual
_CANCEL_PASSES = 16


def _limits(problem: Problem, ring: RingFlow, most: int) -> Limits:
    return Limits(problem.capacity, problem.vertex_capacity, ring.regions.of, most)


def cancel_and_count(problem: Problem, ring: RingFlow, value: int, flow: Values) -> int:
    """Cancel cycles within the rings, and count the vertices still overfull. This voids `ring`.

    Laps leave many counter-clockwise cycles and few others. Those stay, unless they overfill a
    vertex or make it carry more than `value`, which would drown a float flow in rounding errors.
    """
    embedding, regions = ring.embedding, ring.regions
    sinks = [int(members[0]) for members in regions.members[regions.sources :]]
    root = {embedding.component[v]: v for v in sinks if embedding.start[v + 1] > embedding.start[v]}
    roots, budget = np.array(list(root.values()), np.int64), _CANCEL_PASSES * pass_size(embedding)
    limits = _limits(problem, ring, max(value, 1))  # sums that stop at 0 would hide every cycle
    for sign in (-1, 1):
        unwind_cycles(embedding, ring.dual, flow, roots, sign, budget)
        if not count_overfull(embedding.start, flow, limits):
            return 0
    return count_overfull(embedding.start, flow, _limits(problem, ring, ring.dual.unbounded // 4))


def fit_vertices(
    problem: Problem,
    ring: RingFlow,
    value: int,
    new_flow: Callable[[], Values],
    shown: bool,
    stats: Stats,
) -> tuple[Values, int]:
    """A flow of `value`, as `new_flow()` is, and how many vertices it overfills.

    Detours cost little but promise nothing, so if they fail, the cycles of a fresh flow are
    cancelled. `shown` says that the user gets to see the flow.
    """
    embedding = ring.embedding
    if value == 0:
        return np.zeros_like(ring.dual.length), 0
    if not shown or embedding.darts.size >= SMALL_DUAL:
        checkpoint("detours")
        flow, spared = new_flow(), len(ring.regions.members) - 2
        budget = DETOUR_PASSES * pass_size(embedding)
        # Only cycles can make a vertex carry more than the value, and laps may leave huge ones.
        limits = _limits(problem, ring, value)
        overfull, work = take_detours(embedding, flow, limits, spared, budget)
        stats["detour_darts"] += work
        if overfull >= 0:
            return flow, overfull
    flow = new_flow()
    return flow, cancel_and_count(problem, ring, value, flow)
