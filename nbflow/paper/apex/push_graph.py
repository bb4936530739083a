"""The plane graph on which one push runs (the graph H' of Lemmas 10 and 12).

The apices that take no part are deleted. Each of the others is put back whole at its site, or is
split into one leaf for each of its edges. No dart enters a source, so that no flow passes through
an apex: that would break the labels (see docs/algorithm.md).
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.core.darts import DartGraph
from nbflow.embedding.plane import PlaneGraph
from nbflow.paper.apex.apex_graph import ApexGraph


class Roles(NamedTuple):
    """What becomes of each vertex."""

    present: BoolArray  # per vertex
    whole: BoolArray  # per apex: it stays one vertex
    supply: IntArray  # per apex: what it may send, or 0 for a sink


class PushGraph(NamedTuple):
    """A whole source is fed by a new leaf, whose edge holds it to its supply."""

    graph: PlaneGraph
    capacity: IntArray
    sources: IntArray
    sinks: IntArray
    edges: IntArray  # per edge, but for those of the new leaves: its id in the apex graph


def cut_piece(apex_graph: ApexGraph, residual: IntArray, roles: Roles) -> PushGraph:
    """Build the piece in linear time. It has no edge between two apices."""
    graph, core, _ = apex_graph
    new_id = np.empty(residual.size // 2, np.int64)
    capacity = np.empty(residual.size + 2 * roles.whole.size, np.int64)
    darts = _choose_edges(graph.tail, core, residual, roles, new_id, capacity)
    fed = np.flatnonzero(roles.whole & (roles.supply > 0))
    size = darts + 2 * fed.size
    plane = PlaneGraph(*(np.empty(size, np.int64) for _ in range(3)))
    owner = np.empty(size, np.int64)
    capacity[darts:size:2], capacity[darts + 1 : size : 2] = roles.supply[fed], 0
    n = _draw(graph, core, roles, new_id, darts, plane, owner)
    copies = np.arange(np.searchsorted(owner[:n], core), n)
    apex = owner[copies] - core
    sends = roles.supply[apex] > 0
    return PushGraph(
        plane._replace(first=plane.first[:n]),
        capacity[:size],
        np.concatenate([copies[sends & ~roles.whole[apex]], plane.tail[darts::2]]),
        copies[~sends],
        np.flatnonzero(new_id >= 0),
    )


@kernel
def _choose_edges(
    tail: IntArray,
    core: int,
    residual: IntArray,
    roles: Roles,
    new_id: IntArray,
    capacity: IntArray,
) -> int:
    """Number the edges that can carry flow, write their capacities, and count their darts."""
    darts = 0
    for e in range(new_id.size):
        new_id[e] = -1
        u, v = tail[2 * e], tail[2 * e + 1]
        if roles.present[u] and roles.present[v] and min(u, v) < core:
            forward, backward = residual[2 * e], residual[2 * e + 1]
            if max(u, v) >= core:
                if (u >= core) == (roles.supply[max(u, v) - core] > 0):
                    backward = 0
                else:
                    forward = 0
            if forward > 0 or backward > 0:
                new_id[e] = darts // 2
                capacity[darts], capacity[darts + 1] = forward, backward
                darts += 2
    return darts


@kernel
def _draw(
    graph: DartGraph,
    core: int,
    roles: Roles,
    new_id: IntArray,
    feed: int,
    plane: PlaneGraph,
    owner: IntArray,
) -> int:
    """Fill in `plane` and the vertex that each of its vertices stands for; count them.

    The darts from `feed` on lead from the new leaves to the whole sources. No vertex is isolated.
    """
    tail, succ, first = plane
    n = 0
    for v in range(roles.present.size):
        if not roles.present[v]:
            continue
        whole = v < core or roles.whole[v - core]
        last = -1
        if v >= core and whole and roles.supply[v - core] > 0:
            for d in range(feed, feed + 2):
                tail[d], succ[d], first[n], owner[n] = n, d, d, v
                n += 1
            last = feed + 1
            feed += 2
        for i in range(graph.start[v], graph.start[v + 1]):
            old = graph.darts[i]
            if new_id[old >> 1] >= 0:
                d = 2 * new_id[old >> 1] + (old & 1)
                if whole and last >= 0:
                    succ[last] = d
                else:
                    first[n], owner[n] = d, v
                    n += 1
                tail[d], succ[d] = n - 1, first[n - 1]
                last = d
    return n


@kernel
def add_flow(
    tail: IntArray, core: int, edges: IntArray, flow: IntArray, residual: IntArray, gain: IntArray
) -> None:
    """Add a piece's flow to the preflow, and to `gain` what each apex receives."""
    for i in range(edges.size):
        amount, d = flow[2 * i], 2 * edges[i]
        if amount != 0:
            residual[d] -= amount
            residual[d + 1] += amount
            if tail[d] >= core:
                gain[tail[d] - core] -= amount
            if tail[d + 1] >= core:
                gain[tail[d + 1] - core] += amount
