"""Positions for a network that has none, such that distances on paper follow those in hops."""

from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from nbflow._types import FloatArray, IntArray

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


def layout(n: int, tail: IntArray, head: IntArray, role: IntArray) -> FloatArray:
    """Lay out each component, and set them in rows, the largest first."""
    ends = np.r_[tail, head].astype(np.int32), np.r_[head, tail].astype(np.int32)
    graph = csr_array((np.ones(2 * tail.size), ends), shape=(n, n))
    _, component = csgraph.connected_components(graph)
    sizes = np.bincount(component)
    order = np.lexsort((component, -sizes[component]))
    graph = graph[order][:, order]
    xy = np.empty((n, 2))
    begin, x, y, row_height, width = 0, 0.0, 0.0, 0.0, 1.5 * np.sqrt(n)
    for size in np.sort(sizes)[::-1]:
        members = order[begin : begin + size]
        if size <= 2:
            part = np.c_[np.arange(size), np.zeros(size)]
        else:
            block = graph[begin : begin + size, begin : begin + size]
            part = _pivot_scaling(block)
            if size <= _STRESS_LIMIT and begin <= 5 * _STRESS_LIMIT:
                part = _relax(block, part)
            part = _turn(part, role[members])
        box = np.ptp(part, axis=0) + 1
        if x + box[0] > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        xy[members] = part + (x - part[:, 0].min(), y - part[:, 1].max())
        begin, x, row_height = begin + size, x + box[0], max(row_height, box[1])
        width = max(width, x)
    return xy
