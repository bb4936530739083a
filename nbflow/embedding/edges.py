"""The simple graph under a network: the arcs between two vertices become one edge."""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import AHEAD, prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.threads import in_parts
from nbflow._base.types import IdArray


class Edges(NamedTuple):
    """Edge e has darts 2e and 2e + 1. Loops have no edge."""

    tail: IdArray  # per dart
    arc: IdArray  # per dart: an arc that runs along it, or -1
    parallel: IdArray  # per arc: one more than the next arc along the same dart, or 0


class _Buckets(NamedTuple):
    """The arcs by their lower end."""

    cursor: IdArray  # per vertex, and one more: its first row, then its next free one
    rows: IdArray  # (higher end, 2 * arc + whether it points down)


@bare_kernel
def _count_lower_ends(tail: IdArray, head: IdArray, counts: IdArray, low: int, high: int) -> None:
    for a in range(tail.size):
        v = min(tail[a], head[a])
        if unsigned(v - low) < high - low:
            counts[unsigned(v)] += 1


@bare_kernel
def _fill_buckets(tail: IdArray, head: IdArray, buckets: _Buckets, low: int, high: int) -> None:
    """File the arcs whose lower end is in ``range(low, high)``, in order."""
    cursor, rows = buckets
    for a in range(tail.size):
        u, v = tail[a], head[a]
        if unsigned(min(u, v) - low) < high - low:
            if a + AHEAD < tail.size:
                prefetch(rows, cursor[unsigned(min(tail[a + AHEAD], head[a + AHEAD]))])
            row = unsigned(cursor[unsigned(min(u, v))])
            cursor[unsigned(min(u, v))] += 1
            rows[row, 0] = max(u, v)
            rows[row, 1] = 2 * a + (u > v)


@bare_kernel
def _merge_buckets(
    buckets: _Buckets, latest: IdArray, edges: Edges, row: int, low: int, high: int
) -> int:
    """Fill `edges` from dart ``2 * row`` on, where the bucket of `low` starts; return their end.

    latest[v] is the odd dart of the newest edge up to v.
    """
    (end, rows), (tail, arc, parallel) = buckets, edges
    darts = 2 * row
    for u in range(low, high):
        first = darts
        while row < end[unsigned(u)]:
            v, code = unsigned(rows[unsigned(row), 0]), rows[unsigned(row), 1]
            row += 1
            if v == u:
                continue
            if latest[v] <= first:
                latest[v] = darts + 1
                tail[unsigned(darts)], tail[unsigned(darts + 1)] = u, v
                arc[unsigned(darts)] = arc[unsigned(darts + 1)] = -1
                darts += 2
            d = unsigned(latest[v] - 1 + (code & 1))
            if arc[d] >= 0:
                parallel[code >> 1] = arc[d] + 1
            arc[d] = code >> 1
    return darts


def merge_arcs(n: int, tail: IdArray, head: IdArray) -> Edges:
    """Edges in order of their lower end, in linear time."""
    m = tail.size
    buckets = _Buckets(np.zeros(n + 1, np.int32), np.empty((m, 2), np.int32))
    in_parts(m, n, _count_lower_ends, tail, head, buckets.cursor[1:])
    np.cumsum(buckets.cursor, out=buckets.cursor)
    edges = Edges(np.empty(2 * m, np.int32), np.empty(2 * m, np.int32), np.zeros(m, np.int32))

    def merge(low: int, high: int) -> slice:
        row = int(buckets.cursor[low])
        _fill_buckets(tail, head, buckets, low, high)
        return slice(2 * row, _merge_buckets(buckets, np.zeros(n, np.int32), edges, row, low, high))

    darts = 0
    for part in in_parts(m, n, merge):
        begin, darts = darts, darts + part.stop - part.start
        edges.tail[begin:darts], edges.arc[begin:darts] = edges.tail[part], edges.arc[part]
    return Edges(edges.tail[:darts], edges.arc[:darts], edges.parallel)


@inner_kernel
def find_leader(parent: IdArray, v: int) -> int:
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
            u, v = find_leader(parent, u), find_leader(parent, v)
            parent[max(u, v)] = parent[tail[d]] = parent[tail[d + 1]] = min(u, v)
            size += u != v
    for v in range(parent.size):
        parent[v] = parent[parent[v]]
    return size
