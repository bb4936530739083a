"""Maximum flow from one source to one sink in O(n log n): Borradaile and Klein's algorithm.

This is Erickson's form of it. The value rises from 0 while a shortest-path tree of the dual, rooted
beside the sink, is kept up by pivots. No dart enters that tree twice.
"""

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray, Stats
from nbflow.embedding.plane import PlaneGraph, trace_faces
from nbflow.planar.cotree import PIVOTS_PER_SLICE, Cotree, plant_cotree
from nbflow.planar.dual import dual_tree, without_cycles
from nbflow.planar.graphs import reachable
from nbflow.planar.plane_problem import DartFlow
from nbflow.planar.pseudoflow import usable_capacity
from nbflow.structures.linkcut import augment, evert, find_root, flush, link


def borradaile_klein(
    graph: PlaneGraph,
    capacity: IntArray,
    source: int,
    sink: int,
    *,
    limit: int,
    stats: Stats,
) -> DartFlow:
    """An acyclic flow of value min(maximum, limit); none enters the source or leaves the sink."""
    stats["borradaile_klein_calls"] += 1
    sources, sinks = np.array([[source], [sink]], np.int64)
    capacity = usable_capacity(graph, capacity, sources, sinks, limit)
    if not reachable(graph, capacity > 0, sources)[sink]:
        return DartFlow(0, np.zeros_like(capacity))
    faces = trace_faces(graph.succ)
    tree = dual_tree(graph.succ, faces, capacity, faces.right[graph.first[sinks]], stats)
    cotree = plant_cotree(graph.tail, faces, capacity, tree, np.arange(graph.first.size) == sink)
    value, finished = 0, False
    while not finished:
        checkpoint("borradaile-klein")
        sent, pivots, finished = _pivot(
            cotree, int(source), int(sink), int(limit - value), PIVOTS_PER_SLICE
        )
        value += sent
        stats["pivots"] += pivots
    flush(cotree.forest, cotree.residual)
    return DartFlow(value, without_cycles(graph.succ, faces, capacity - cotree.residual, stats))


@bare_kernel
def _pivot(
    cotree: Cotree, source: int, sink: int, limit: int, budget: int
) -> tuple[int, int, bool]:
    """Make up to `budget` pivots. Returns the flow sent, their number, and whether that was all.

    Between pivots the forest joins the source to the sink, which is its root. It falls apart when
    the dual tree closes a cycle, and that cycle is a saturated cut.
    """
    forest, residual, node, right, entry = cotree
    sent = 0
    for pivots in range(budget):
        amount, saturated = augment(forest, residual, source, limit - sent)
        sent += amount
        if saturated < 0:
            return sent, pivots, True
        face = right[saturated ^ 1]
        freed = entry[face]
        if freed < 0 or find_root(forest, node[freed ^ 1]) == sink:
            return sent, pivots, True
        entry[face] = saturated
        evert(forest, node[freed ^ 1])
        link(forest, residual, node[freed ^ 1], node[freed], freed ^ 1)
    return sent, budget, False
