"""Balanced simple cycle separators of O(sqrt n) vertices, in linear time (Miller's theorem).

The cycle is found in a triangulation with a vertex in every face and one triangle for each dart. A
fundamental cycle of a breadth-first tree balances the weights. If it is long, parts of two short
cycles around breadth-first levels replace its ends (Har-Peled and Nayyeri).
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.embedding.plane import PlaneGraph, trace_faces
from nbflow.planar.graphs import add_edges

_ROOT_PREFERENCE = 2  # a cycle through the root wins against one that is this much shorter


class Path(NamedTuple):
    vertices: IntArray
    darts: IntArray  # from each vertex to the next; their edges have capacity 0 both ways


class Separation(NamedTuple):
    graph: PlaneGraph  # the given one, and then the edges of the path
    path: Path  # the cycle without one edge; a single vertex if that is a cut vertex
    sides: tuple[BoolArray, BoolArray]  # the other vertices; no edge joins the two masks


class _Trees(NamedTuple):
    """A breadth-first tree of the triangulation, and the dual tree of the other edges."""

    level: IntArray  # per vertex
    parent: IntArray  # per vertex: the dart that reached it, or -1
    order: IntArray  # the triangles, each after its parent
    entry: IntArray  # per triangle: the dart that has it on its right, and its parent on its left
    top: IntArray  # per triangle: the least level of its vertices


def separate(graph: PlaneGraph, marked: IntArray, root: int) -> Separation:
    """Draw a cycle of new edges through a connected graph, by preference through `root`.

    Of the w distinct darts `marked`, at most (2w + 1) / 3 leave the vertices of either side.
    The cycle has at most 4 sqrt(vertices + faces) + 4 vertices.
    """
    mesh, right = _triangulate(graph)
    level, parent, queue = np.full((3, mesh.first.size), -1, np.int64)
    order, entry, top, weight = np.zeros((4, graph.tail.size), np.int64)
    trees = _Trees(level, parent, order, entry, top)
    _search(mesh, root, trees, queue)
    _search_dual(mesh, right, root, trees)
    weight[marked] = 1
    inside = np.zeros(weight.size, np.bool_)
    closing, apex = _fundamental_cycle(mesh, right, trees, weight, top.copy(), inside)
    depths = level[mesh.tail[[closing, closing ^ 1]]]
    if (depths.sum() - 2 * apex + 1) ** 2 > 16 * level.size:
        enclosure = _enclosure(mesh, right, top, right[closing])
        inside = _shorten(right, enclosure, marked, inside, range(apex + 1, depths.min()))
    return _draw(graph, mesh, right, inside)


def _triangulate(graph: PlaneGraph) -> tuple[PlaneGraph, IntArray]:
    """Join each corner c to a vertex in its face by the dart ``darts + 2c``.

    Also returns the triangle on the right of each dart. That of an old dart has its number.
    """
    faces, darts = trace_faces(graph.succ), graph.tail.size
    tail, succ, right = np.empty((3, 3 * darts), np.int64)
    _join_corners(graph, faces.right, tail, succ, right)
    first = np.concatenate((graph.first, darts + 2 * (faces.first ^ 1) + 1))
    return PlaneGraph(tail, succ, first), right


@bare_kernel
def _join_corners(
    graph: PlaneGraph, face: IntArray, tail: IntArray, succ: IntArray, right: IntArray
) -> None:
    darts = graph.tail.size
    for d in range(darts):
        spoke, after = darts + 2 * d, graph.succ[d]
        tail[d] = tail[spoke] = graph.tail[d]
        tail[spoke + 1] = graph.first.size + face[d ^ 1]
        succ[d], succ[spoke] = spoke, after
        succ[darts + 2 * (after ^ 1) + 1] = spoke + 1
        right[d], right[spoke], right[spoke + 1] = d, d ^ 1, after


@bare_kernel
def _search(mesh: PlaneGraph, root: int, trees: _Trees, queue: IntArray) -> None:
    """Fill in the levels and parents, which start at -1."""
    queue[0], trees.level[root], size = root, 0, 1
    for position in range(queue.size):
        v = queue[position]
        d = mesh.first[v]
        while True:
            w = mesh.tail[d ^ 1]
            if trees.level[w] < 0:
                trees.level[w], trees.parent[w] = trees.level[v] + 1, d
                queue[size] = w
                size += 1
            d = mesh.succ[d]
            if d == mesh.first[v]:
                break


@bare_kernel
def _search_dual(mesh: PlaneGraph, right: IntArray, root: int, trees: _Trees) -> None:
    """Fill in the dual tree, from a triangle at the root.

    The triangles that wait for their turn are stacked at the end of `order`.
    """
    level, parent, order, entry, top = trees
    waiting = order.size - 1
    order[waiting] = right[mesh.first[root]]
    entry[order[waiting]] = mesh.first[root]
    for position in range(order.size):
        face = order[position] = order[waiting]
        waiting += 1
        d, top[face] = entry[face], level.size
        for side in range(3):
            u, v = mesh.tail[d], mesh.tail[d ^ 1]
            top[face] = min(top[face], level[u])
            if parent[v] != d and parent[u] != d ^ 1 and (side or position == 0):
                waiting -= 1
                order[waiting] = right[d ^ 1]
                entry[order[waiting]] = d ^ 1
            d = mesh.succ[d ^ 1]


@bare_kernel
def _fundamental_cycle(
    mesh: PlaneGraph,
    right: IntArray,
    trees: _Trees,
    weight: IntArray,
    top: IntArray,
    inside: BoolArray,
) -> tuple[int, int]:
    """Mark the triangles within the balanced cycle that is shortest for the weight it cuts off.

    Returns its dart outside the tree, and the level where its two tree paths meet. `weight` and
    `top` come per triangle and are summed up over dual subtrees.
    """
    order, entry = trees.order, trees.entry
    for face in order[:0:-1]:
        above = right[entry[face] ^ 1]
        weight[above] += weight[face]
        top[above] = min(top[above], top[face])
    total = weight[order[0]]
    best, least = order[1], np.inf
    for face in order[1:]:
        lighter = min(weight[face], total - weight[face])
        if 3 * lighter + 1 >= total:
            d = entry[face]
            length = trees.level[mesh.tail[d]] + trees.level[mesh.tail[d ^ 1]] - 2 * top[face] + 1
            cost = length * (_ROOT_PREFERENCE if top[face] else 1) / max(lighter, 1)
            if cost < least:
                best, least = face, cost
    for face in order[1:]:
        inside[face] = face == best or inside[right[entry[face] ^ 1]]
    return entry[best], top[best]


def _enclosure(mesh: PlaneGraph, right: IntArray, top: IntArray, start: int) -> IntArray:
    """For each triangle, the greatest level that a dual path to it from `start` can keep to."""
    enclosure, following = np.full((2, top.size), -1, np.int64)
    bucket = np.full(top[start] + 1, -1, np.int64)
    enclosure[start], bucket[-1] = top[start], start
    _flood(mesh.succ, right, top, bucket, following, enclosure)
    return enclosure


@bare_kernel
def _flood(
    succ: IntArray,
    right: IntArray,
    top: IntArray,
    bucket: IntArray,
    following: IntArray,
    enclosure: IntArray,
) -> None:
    for level in range(bucket.size - 1, -1, -1):
        while bucket[level] >= 0:
            d = bucket[level]
            bucket[level] = following[d]
            for _ in range(3):
                face = right[d ^ 1]
                if enclosure[face] < 0:
                    own = enclosure[face] = min(level, top[face])
                    following[face], bucket[own] = bucket[own], face
                d = succ[d ^ 1]


def _shorten(
    right: IntArray, enclosure: IntArray, marked: IntArray, inside: BoolArray, levels: range
) -> BoolArray:
    """The triangles within a short cycle that is as balanced as the one around `inside`.

    The triangles of enclosure i or more form a disc, whose rim lies on level i and crosses the
    long cycle twice. The rims are disjoint, so a short one is near on each side of the median.
    """
    one, other = enclosure[right[::2]], enclosure[right[1::2]]
    opens = np.bincount(np.minimum(one, other) + 1, minlength=levels.stop + 2)
    closes = np.bincount(np.maximum(one, other) + 1, minlength=levels.stop + 2)
    rim = np.cumsum(opens - closes)[levels.start : levels.stop]
    short = levels.start + np.flatnonzero(rim * rim <= enclosure.size // 2 + 2)
    heavy = np.bincount(enclosure[marked], minlength=levels.stop)[::-1].cumsum()[::-1][short]
    heavy = 2 * heavy > marked.size
    outer = enclosure < short[heavy].max(initial=0)
    inner = enclosure >= short[~heavy].min(initial=levels.stop + 1)
    band = ~(outer | inner)
    discs = outer, inner, band & inside, band & ~inside, outer | band & inside
    return min(discs, key=lambda disc: abs(2 * np.count_nonzero(disc[marked]) - marked.size))


def _draw(graph: PlaneGraph, mesh: PlaneGraph, right: IntArray, inside: BoolArray) -> Separation:
    """Add a path along the rim of the triangles `inside`, just to the right of any old edge."""
    darts, on_right = graph.tail.size, inside[right]
    rim = 2 * np.flatnonzero(on_right[::2] != on_right[1::2])
    rim += ~on_right[rim]
    leaving = dict(zip(mesh.tail[rim].tolist(), range(rim.size), strict=True))
    heads = mesh.tail[rim ^ 1].tolist()
    walk = [leaving[min(leaving)]]  # from an old vertex, as those come first
    for _ in range(rim.size - 1):
        walk.append(leaving[heads[walk[-1]]])
    rim = rim[walk]
    out = rim[mesh.tail[rim] < graph.first.size]
    back = rim[mesh.tail[rim ^ 1] < graph.first.size] ^ 1
    vertices = mesh.tail[out]

    before = np.empty_like(graph.succ)
    before[graph.succ] = np.arange(darts)
    corner = np.empty(2 * out.size, np.int64)
    corner[::2] = np.where(out < darts, before[out % darts], (out - darts) >> 1)
    corner[1::2] = np.where(back < darts, back, (back - darts) >> 1)
    corner = corner[:-2]
    path = Path(vertices, np.arange(darts, darts + corner.size, 2, dtype=np.int64))

    within = inside[graph.first]
    beyond = ~within
    within[vertices] = beyond[vertices] = False
    return Separation(add_edges(graph, graph.tail[corner], corner), path, (within, beyond))
