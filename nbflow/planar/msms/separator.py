"""Balanced simple cycle separators of O(sqrt n) vertices, in linear time (Miller's theorem).

The cycle is found in the *mesh*: the graph with a vertex ``n + f`` in each face f. With D darts in
the graph, the mesh dart ``D + 2c`` leads to it from the corner after dart c. Each old dart has a
triangle on its right, which takes its number.

A fundamental cycle of a breadth-first tree balances the weights. What it encloses is what a walk
around the tree passes between the two darts of its closing edge, so the mesh need not be built.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.embedding.plane import Faces, PlaneGraph, trace_faces
from nbflow.planar.graphs import add_edges
from nbflow.planar.msms.shortening import short_cycle

_ROOT_PREFERENCE = 2  # a cycle through the root wins against one that is this much shorter
_MARK = 32  # a triangle weighs 1, and 2**_MARK more if it is marked
_FIELDS = [
    ("parent", np.int64),  # the dart that reached the vertex, or -1
    ("weight", np.int64),  # of the triangles right of the old darts that leave its subtree
    ("start", np.int64),  # the weight that the walk has passed when it gets there
    ("level", np.int32),  # counted from 1
    ("branch", np.int32),  # its ancestor just below the root
]
_NODE = np.dtype((np.record, _FIELDS))


class Path(NamedTuple):
    vertices: IntArray
    darts: IntArray  # from each vertex to the next; their edges have capacity 0 both ways


class Separation(NamedTuple):
    graph: PlaneGraph  # the given one, and then the edges of the path
    path: Path  # the cycle without one edge; a single vertex if that is a cut vertex
    sides: tuple[BoolArray, BoolArray]  # the other vertices; no edge joins the two masks


class _Mesh(NamedTuple):
    graph: PlaneGraph
    faces: Faces
    marked: BoolArray  # per triangle
    nodes: NDArray[Any]  # per vertex: its place in the breadth-first tree
    order: IntArray  # the vertices, by level
    passed: IntArray  # per dart: the weight that the walk has passed when it gets there


def separate(graph: PlaneGraph, marked: IntArray, root: int) -> Separation:
    """Draw a cycle of new edges through a connected graph, by preference through `root`.

    Of the w distinct darts `marked`, at most (2w + 1) / 3 leave the vertices of either side.
    The cycle has at most 4 sqrt(vertices + faces) + 4 vertices. If `root` is one, it comes last.
    """
    faces, darts = trace_faces(graph.succ), graph.tail.size
    size = graph.first.size + faces.first.size
    order, cycle = np.empty((2, size), np.int64)
    nodes, passed = np.zeros(size, _NODE), np.empty(3 * darts, np.int64)
    mesh = _Mesh(graph, faces, np.zeros(darts, np.bool_), nodes, order, passed)
    mesh.marked[marked] = True
    _grow_tree(mesh, root)
    _walk_around(mesh)
    closing = _closing_dart(mesh)
    length, apex, depth = _fundamental_cycle(mesh, closing, cycle)
    low, high = sorted(passed[[closing, closing ^ 1]])
    inside = (low < passed[:darts]) & (passed[:darts] <= high)
    cycle = cycle[:length]
    if length**2 > 16 * size:
        level = nodes["level"].astype(np.int64)
        cycle, inside = short_cycle(
            graph, faces, level, marked, inside, closing, range(apex + 1, depth)
        )
    return _draw(graph, cycle, inside, root)


@inline_kernel
def _tail(mesh: _Mesh, d: int) -> int:
    graph = mesh.graph
    if d < graph.tail.size:
        return graph.tail[np.uint64(d)]
    corner = (d - graph.tail.size) >> 1
    if d & 1:
        return graph.first.size + mesh.faces.right[np.uint64(corner ^ 1)]
    return graph.tail[np.uint64(corner)]


@bare_kernel
def _grow_tree(mesh: _Mesh, root: int) -> None:
    """Fill in the order and the nodes, which start at 0, but for their `start`."""
    (tail, succ, first), faces, marked, nodes, order, _ = mesh
    n, darts = first.size, tail.size

    def visit(above: Any, w: int, d: int, size: int) -> int:
        node = nodes[np.uint64(w)]
        if node.level:
            return size
        node.parent, node.level = d, above.level + 1
        node.branch = above.branch if above.level > 1 else w
        order[np.uint64(size)] = w
        return size + 1

    order[0], size = root, 1
    nodes[root].parent, nodes[root].level, nodes[root].branch = -1, 1, root
    for v in order:
        node = nodes[np.uint64(v)]
        d = start = first[v] if v < n else faces.first[v - n] ^ 1
        while True:
            if v < n:
                node.weight += 1 + (np.int64(marked[np.uint64(d)]) << _MARK)
                size = visit(node, tail[np.uint64(d ^ 1)], d, size)
                size = visit(node, n + faces.right[np.uint64(d ^ 1)], darts + 2 * d, size)
                d = succ[np.uint64(d)]
            else:
                size = visit(node, tail[np.uint64(d)], darts + 2 * d + 1, size)
                d = succ[np.uint64(d)] ^ 1
            if d == start:
                break
    for v in order[:0:-1]:
        node = nodes[np.uint64(v)]
        nodes[np.uint64(_tail(mesh, node.parent))].weight += node.weight


@bare_kernel
def _walk_around(mesh: _Mesh) -> None:
    """Fill in `passed`, counter-clockwise from each vertex's parent. A subtree is one stride."""
    (tail, succ, first), faces, marked, nodes, order, passed = mesh
    n, darts = first.size, tail.size
    for v in order:
        node = nodes[np.uint64(v)]
        d = last = node.parent ^ 1 if node.parent >= 0 else first[v]
        so_far = node.start if v < n else node.start + node.weight
        while True:
            if v >= n:  # only the clockwise order is known in a face, so count down
                corner = succ[np.uint64((d - darts) >> 1)] ^ 1
                d, w = darts + 2 * corner + 1, tail[np.uint64(corner)]
            elif d < darts:
                d, w = darts + 2 * d, n + faces.right[np.uint64(d ^ 1)]
            else:
                d = succ[np.uint64((d - darts) >> 1)]
                w = tail[np.uint64(d ^ 1)]
                so_far += 1 + (np.int64(marked[np.uint64(d)]) << _MARK)
            passed[np.uint64(d)] = so_far
            child = nodes[np.uint64(w)]
            if child.parent == d:
                child.start = so_far if v < n else so_far - child.weight
                so_far += child.weight if v < n else -child.weight
            if d == last:
                break


@bare_kernel
def _closing_dart(mesh: _Mesh) -> int:
    """The edge outside the tree whose cycle is balanced, and shortest for what it cuts off."""
    nodes, passed = mesh.nodes, mesh.passed
    total = nodes[mesh.order[0]].weight >> _MARK
    best, least = -1, np.inf
    for d in range(0, passed.size, 2):
        enclosed = abs(passed[d] - passed[d + 1]) >> _MARK
        lighter = min(enclosed, total - enclosed)
        if 3 * lighter + 1 >= total:
            u, v = nodes[_tail(mesh, d)], nodes[_tail(mesh, d + 1)]
            length = (u.level + v.level) * (_ROOT_PREFERENCE if u.branch == v.branch else 1)
            if length < least * max(lighter, 1) and v.parent != d and u.parent != d + 1:
                best, least = d, length / max(lighter, 1)
    return best


@bare_kernel
def _fundamental_cycle(mesh: _Mesh, closing: int, cycle: IntArray) -> tuple[int, int, int]:
    """List the cycle's darts. Returns their number, its least level, and that of `closing`."""
    nodes = mesh.nodes
    u, v = _tail(mesh, closing), _tail(mesh, closing ^ 1)
    depth = min(nodes[u].level, nodes[v].level)
    cycle[0], length, back = closing, 1, cycle.size
    while u != v:
        if nodes[v].level >= nodes[u].level:
            cycle[length] = nodes[v].parent ^ 1
            length, v = length + 1, _tail(mesh, nodes[v].parent)
        else:
            back -= 1
            cycle[back] = nodes[u].parent
            u = _tail(mesh, nodes[u].parent)
    for i in range(back, cycle.size):
        cycle[length] = cycle[i]
        length += 1
    return length, nodes[u].level, depth


def _draw(graph: PlaneGraph, cycle: IntArray, inside: BoolArray, root: int) -> Separation:
    """Add a path along a cycle of the mesh, which lies around the triangles `inside`."""
    darts = graph.tail.size
    corner = np.empty(2 * cycle.size, np.int64)
    corner = corner[: _corners(graph, cycle, corner)]
    last = int(np.argmax(graph.tail[corner[::2]] == root))
    corner = np.concatenate((corner[2 * last + 2 :], corner[: 2 * last + 2]))
    vertices, corner = graph.tail[corner[::2]], corner[:-2]
    path = Path(vertices, np.arange(darts, darts + corner.size, 2, dtype=np.int64))
    within = inside[graph.first]
    beyond = ~within
    within[vertices] = beyond[vertices] = False
    return Separation(add_edges(graph, graph.tail[corner], corner), path, (within, beyond))


@bare_kernel
def _corners(graph: PlaneGraph, cycle: IntArray, corner: IntArray) -> int:
    """List the two corners that each step between old vertices joins, and count them.

    A step along an old edge runs just to the right of it.
    """
    darts, count = graph.tail.size, 0
    for i in range(cycle.size):
        d = cycle[i]
        if d < darts:
            before = d
            while graph.succ[before] != d:
                before = graph.succ[before]
            corner[count], corner[count + 1] = before, d ^ 1
            count += 2
        elif not d & 1:
            corner[count] = (d - darts) >> 1
            corner[count + 1] = (cycle[(i + 1) % cycle.size] - darts) >> 1
            count += 2
    return count
