"""Plane graphs for tests, built the slow way from a straight-line drawing."""

import numpy as np

from nbflow.embedding.plane import PlaneGraph
from nbflow.planar.plane_problem import PlaneProblem


def plane_graph(edges, xy):
    """Edge i of ``edges``, a pair (u, v), becomes dart 2i from u to v."""
    tail = np.array(edges, np.int64).reshape(-1)
    head = tail[np.arange(len(tail)) ^ 1]
    step = np.asarray(xy, float)[head] - np.asarray(xy, float)[tail]
    order = np.lexsort((np.arctan2(step[:, 1], step[:, 0]), tail))
    first = np.full(len(xy), -1, np.int64)
    first[tail[order[::-1]]] = order[::-1]
    succ = np.empty_like(tail)
    following = np.roll(order, -1)
    succ[order] = np.where(tail[following] == tail[order], following, first[tail[order]])
    return PlaneGraph(tail, succ, first)


def plane_problem(case, limit=2**60):
    """A `Case` with its parallel and opposite arcs merged."""
    sources, sinks = set(case.sources.tolist()), set(case.sinks.tolist())
    edges = {}
    for u, v, c in zip(case.tail.tolist(), case.head.tolist(), case.capacity.tolist(), strict=True):
        if u != v:
            pair = edges.setdefault((min(u, v), max(u, v)), [0, 0])
            if u not in sinks and v not in sources:
                pair[u > v] = min(pair[u > v] + c, limit)
    vertex_capacity = np.minimum(case.vertex_capacity, limit)
    vertex_capacity[case.sources] = vertex_capacity[case.sinks] = limit
    return PlaneProblem(
        plane_graph(list(edges), case.xy),
        np.array(list(edges.values()), np.int64).reshape(-1),
        vertex_capacity,
        np.array(sorted(sources), np.int64),
        np.array(sorted(sinks), np.int64),
        limit,
    )
