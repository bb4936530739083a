"""Fixing conservation the slow way: one Dijkstra on the whole dual for each edge of the path."""

import numpy as np
from scipy.sparse import csgraph

from nbflow.embedding.plane import trace_faces
from tests.planar.instances import net_inflow


def face_distances(right, length, roots):
    """Dual distances from each root; darts of infinite length are absent."""
    matrix = np.full((right.max() + 1,) * 2, np.inf)
    np.minimum.at(matrix, (right, right[np.arange(right.size) ^ 1]), length)
    dual = csgraph.csgraph_from_dense(matrix, null_value=np.inf)
    return csgraph.dijkstra(dual, indices=roots)


def plain_flow_along_path(graph, residual, path, excess, shortcuts, stats):
    right = trace_faces(graph.succ).right
    left = right[np.arange(right.size) ^ 1]
    flow, capacity = np.zeros_like(residual), residual.astype(float)
    capacity[path.darts] = capacity[path.darts ^ 1] = np.inf
    for v, d, given in zip(path.vertices, path.darts, excess, strict=False):
        capacity[[d, d ^ 1]] = flow[[d, d ^ 1]] = 0
        over = given + net_inflow(graph, flow)[v]
        d = d if over > 0 else d ^ 1
        length = capacity - flow
        length[[d, d ^ 1]] = np.inf
        distance = face_distances(right, length, left[d])
        potential = np.minimum(distance, min(abs(over), distance[right[d]])).astype(np.int64)
        flow += potential[left] - potential[right]
        flow[[d, d ^ 1]] = 0
    return flow
