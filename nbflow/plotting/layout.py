"""Positions for a network that has none, such that distances on paper follow those in hops."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from nbflow._base.types import FloatArray, IntArray
from nbflow.network import Network

_PIVOTS = 16
_STRESS_LIMIT = 400  # vertices; a round of stress majorization takes quadratic time
_STRESS_ROUNDS = 200


def _hops(graph: Any, pivot: int) -> FloatArray:
    """Distances in a connected graph, by pointer doubling on its breadth-first tree."""
    _, ancestor = csgraph.breadth_first_order(graph, pivot)
    ancestor[pivot] = pivot
    hops = np.ones(ancestor.size)
    hops[pivot] = 0
    while (ancestor != pivot).any():
        hops += hops[ancestor]
        ancestor = ancestor[ancestor]
    return hops


def _pivot_scaling(graph: Any) -> FloatArray:
    """Classical scaling of the distances to a few vertices that lie far apart."""
    n = graph.shape[0]
    squares = np.empty((min(_PIVOTS, n), n))
    nearest = np.full(n, np.inf)
    for row in squares:
        hops = _hops(graph, int(nearest.argmax()))
        np.minimum(nearest, hops, out=nearest)
        row[:] = hops**2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    spread, axes = np.linalg.eigh(squares @ squares.T)
    xy = squares.T @ axes[:, [-1, -2]] / np.maximum(spread[[-1, -2]], 1e-9) ** 0.25
    return xy * (np.sqrt(n) / np.ptp(xy, axis=0).max())


def _relax(graph: Any, xy: FloatArray) -> FloatArray:
    """Stress majorization over all pairs, which also parts vertices that have the same place."""
    hops = csgraph.shortest_path(graph, unweighted=True)
    weight = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, 1e-10, hermitian=True)
    xy = xy + np.random.default_rng(0).normal(0, 0.05, xy.shape)
    for _ in range(_STRESS_ROUNDS):
        point = xy[:, 0] + 1j * xy[:, 1]
        pull = weight * hops / np.maximum(abs(point[:, None] - point), 1e-9)
        xy = inverse @ (pull.sum(axis=1)[:, None] * xy - pull @ xy)
    return xy


def _turn(xy: FloatArray, role: IntArray) -> FloatArray:
    """Rotate so that the sources (role 1) lie to the left of the sinks (role -1)."""
    if not role.min() < 0 < role.max():
        return xy
    angle = np.arctan2(*(xy[role < 0].mean(axis=0) - xy[role > 0].mean(axis=0))[::-1])
    return xy @ np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def _shelve(parts: list[FloatArray]) -> FloatArray:
    """Set drawings side by side in rows, to fill a rough square."""
    boxes = np.array([np.ptp(part, axis=0) + 1 for part in parts])
    width = max(boxes[:, 0].max(), 1.3 * np.sqrt(boxes.prod(axis=1).sum()))
    x = y = row_height = 0.0
    placed = []
    for part, box in zip(parts, boxes, strict=True):
        if x + box[0] > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        placed.append(part + (x - part[:, 0].min(), y - part[:, 1].max()))
        x, row_height = x + box[0], max(row_height, box[1])
    return np.concatenate(placed)


def layout(n: int, tail: IntArray, head: IntArray, role: IntArray) -> FloatArray:
    """Lay out each component by itself, the largest first."""
    xy = np.empty((n, 2))
    if not n:
        return xy
    ends = np.r_[tail, head].astype(np.int32), np.r_[head, tail].astype(np.int32)
    graph = csr_array((np.ones(2 * tail.size), ends), shape=(n, n))
    _, component = csgraph.connected_components(graph)
    sizes = np.bincount(component)
    order = np.lexsort((component, -sizes[component]))
    graph, role = graph[order][:, order], role[order]
    parts = []
    for begin, end in pairwise([0, *np.sort(sizes)[::-1].cumsum()]):
        if end - begin <= 2:
            part = np.eye(end - begin, 2, -1)
        else:
            block = graph[begin:end, begin:end]
            part = _pivot_scaling(block)
            if end - begin <= _STRESS_LIMIT and begin <= 5 * _STRESS_LIMIT:
                part = _relax(block, part)
        parts.append(_turn(part, role[begin:end]))
    xy[order] = _shelve(parts)
    return xy


def positions(net: Network, sources: IntArray, sinks: IntArray) -> FloatArray:
    """The network's own coordinates if they can be drawn, else a layout."""
    if net.xy is not None and net.n and np.isfinite(net.xy).all() and np.ptp(net.xy, axis=0).any():
        return np.asarray(net.xy, np.float64)
    role = np.zeros(net.n, np.int64)
    role[sources], role[sinks] = 1, -1
    return layout(net.n, net.tail, net.head, role)
