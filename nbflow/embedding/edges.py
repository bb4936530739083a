"""The simple graph under a network: the arcs between two vertices become one edge."""

from typing import NamedTuple

import numpy as np

from nbflow._casts import signed, unsigned
from nbflow._jit import bare_kernel, inner_kernel
from nbflow._prefetch import prefetch
from nbflow._types import IdArray

AHEAD = 16  # how many steps early a scattered access is prefetched


class Edges(NamedTuple):
    """Edge e has darts 2e and 2e + 1. Loops have no edge."""

    tail: IdArray  # per dart
    arc: IdArray  # per dart: an arc that runs along it, or -1
    parallel: IdArray  # per arc: one more than the next arc along the same dart, or 0


@bare_kernel
def _bucket_by_lower_end(tail: IdArray, head: IdArray, end: IdArray, bucket: IdArray) -> None:
    """Vertex v's arcs end at row end[v], as (higher end, 2 * arc + whether it points down)."""
    for a in range(tail.size):
        end[unsigned(min(tail[a], head[a]) + 1)] += 1
    for v in range(1, end.size):
        end[v] += end[v - 1]
    for a in range(tail.size):
        if a + AHEAD < tail.size:
            prefetch(bucket, end[unsigned(min(tail[a + AHEAD], head[a + AHEAD]))])
        u, v = tail[a], head[a]
        low = unsigned(min(u, v))
        row = unsigned(end[low])
        end[low] += 1
        bucket[row, 0] = max(u, v)
        bucket[row, 1] = 2 * a + (u > v)


@bare_kernel
def _merge_buckets(end: IdArray, bucket: IdArray, latest: IdArray, edges: Edges) -> int:
    """Fill `edges` and count the darts. latest[v] is the odd dart of the newest edge up to v."""
    tail, arc, parallel = edges
    darts = row = 0
    for u in range(latest.size):
        first = darts
        while row < end[u]:
            v, code = unsigned(bucket[row, 0]), bucket[row, 1]
            row += 1
            if v == u:
                continue
            if latest[v] <= first:
                latest[v] = darts + 1
                tail[darts], tail[darts + 1] = u, v
                arc[darts] = arc[darts + 1] = -1
                darts += 2
            d = unsigned(latest[v] - 1 + (code & 1))
            if arc[d] >= 0:
                parallel[code >> 1] = arc[d] + 1
            arc[d] = code >> 1
    return darts


def merge_arcs(n: int, tail: IdArray, head: IdArray) -> Edges:
    """Edges in order of their lower end, in linear time."""
    m = tail.size
    end, bucket = np.zeros(n + 1, np.int32), np.empty((m, 2), np.int32)
    _bucket_by_lower_end(tail, head, end, bucket)
    edges = Edges(np.empty(2 * m, np.int32), np.empty(2 * m, np.int32), np.zeros(m, np.int32))
    darts = _merge_buckets(end, bucket, np.zeros(n, np.int32), edges)
    return Edges(edges.tail[:darts], edges.arc[:darts], edges.parallel)


@inner_kernel
def find_root(parent: IdArray, v: int) -> int:
    """The root of v in a union-find forest, halving the path to it."""
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = signed(parent[v])
    return v


@bare_kernel
def label_components(tail: IdArray, parent: IdArray) -> int:
    """Turn `parent` from the identity into labels, and count the edges of a spanning forest."""
    size = 0
    for d in range(0, tail.size, 2):
        u, v = signed(parent[unsigned(tail[d])]), signed(parent[unsigned(tail[d + 1])])
        if u != v:
            u, v = find_root(parent, u), find_root(parent, v)
            parent[max(u, v)] = parent[tail[d]] = parent[tail[d + 1]] = min(u, v)
            size += u != v
    for v in range(parent.size):
        parent[v] = parent[parent[v]]
    return size
