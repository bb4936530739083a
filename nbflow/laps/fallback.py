"""Past the budget of the laps: the remaining pairs by Borradaile-Klein, on explicit rings."""

import numpy as np

from nbflow._base.types import VALUE_LIMIT, IntArray, Stats
from nbflow.core.problem import Problem
from nbflow.embedding.unpacked import unpack_darts
from nbflow.laps.pairs import RingFlow
from nbflow.planar.arcs import plane_problem
from nbflow.planar.borradaile_klein import borradaile_klein
from nbflow.planar.rings import lift, ring_graph


def finish_pairs(
    problem: Problem, ring: RingFlow, pairs: list[tuple[int, int]], stats: Stats
) -> tuple[int, IntArray]:
    """The ring graph's maximum flow, up to VALUE_LIMIT, and its flow per packed dart."""
    embedding, regions = ring.embedding, ring.regions
    graph, packed = unpack_darts(embedding)
    plane = plane_problem(problem, graph, embedding.arc[packed], embedding.parallel, VALUE_LIMIT)
    rings = ring_graph(plane)
    value, flow = ring.value, lift(rings, ring.dart_flow()[packed])
    region = regions.of[graph.tail]
    inside = np.flatnonzero((region > 0) & (region == region[np.arange(region.size) ^ 1]))
    for s, t in pairs:
        residual = rings.capacity - flow
        residual[inside] = VALUE_LIMIT
        source, sink = (int(rings.node[regions.members[i][0]]) for i in (s, t))
        more, change = borradaile_klein(
            rings.graph, residual, source, sink, limit=VALUE_LIMIT - value, stats=stats
        )
        value += more
        flow += change
        flow[inside] = 0
        if value >= VALUE_LIMIT:
            break
    result = np.empty(packed.size, np.int64)
    result[packed] = flow[: packed.size]
    return value, result
