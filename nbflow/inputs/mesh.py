"""The edges of a polygon mesh, and the rotation system that its faces give."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from nbflow._base.types import BoolArray, IntArray
from nbflow.embedding.orders import Order, order_by_successor
from nbflow.inputs.checks import check_size


class _MeshGraph(NamedTuple):
    """Edge e has darts 2e, from its lower vertex, and 2e + 1. Edges are sorted by their ends."""

    tail: IntArray  # per dart
    succ: IntArray | None  # per dart: the next around its tail; the surface may have any genus


def _corners(faces: Any, n: int) -> tuple[IntArray, IntArray]:
    """The vertex and the face of every corner."""
    if isinstance(faces, np.ndarray) and faces.ndim == 2:
        present = ~np.ma.getmaskarray(faces)
        vertex, sizes = np.asarray(faces)[present], present.sum(axis=1)
    else:
        try:
            faces = list(faces)
            sizes = np.array([len(face) for face in faces], np.int64)
            vertex = np.array(list(chain.from_iterable(faces)))
        except (TypeError, ValueError):
            raise TypeError("faces must hold one sequence of vertex ids for each face") from None
    if vertex.size and (vertex.dtype.kind not in "iu" or vertex.ndim != 1):
        raise TypeError(f"faces must hold integer vertex ids, got {vertex.dtype}")
    if (sizes < 3).any():
        at = (sizes < 3).argmax()
        raise ValueError(f"faces[{at}] has {sizes[at]} vertices; a face needs at least 3")
    face = np.repeat(np.arange(sizes.size), sizes)
    if (outside := (vertex < 0) | (vertex >= n)).any():
        at = outside.argmax()
        raise ValueError(f"faces[{face[at]}] has vertex {vertex[at]}, but there are {n} points")
    return vertex.astype(np.int64), face


def _next_in_group(group: IntArray) -> IntArray:
    """For each place in a sorted array, the next one of the same value, cyclically."""
    following = np.arange(1, group.size + 1)
    first = np.flatnonzero(np.diff(group, prepend=-1))
    following[np.roll(first, -1) - 1] = first
    return following


def _components(size: int, u: IntArray, v: IntArray) -> IntArray:
    links = np.ones(u.size), (u.astype(np.int32), v.astype(np.int32))
    graph = csr_array(links, shape=(size, size))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1], np.int64)


def _flips(face: IntArray, dart: IntArray, darts: int) -> BoolArray | None:
    """Per side of a face: must its face be reversed, for no dart to be used twice?

    None if no choice will do: an edge has three faces, or the surface has one side only.
    """
    if np.bincount(dart).max() == 1:
        return np.zeros(dart.size, np.bool_)
    if np.bincount(dart >> 1).max() > 2:
        return None
    sides = np.arange(dart.size)
    one = np.empty(darts // 2, np.int64)
    one[dart >> 1] = sides
    b = sides[one[dart >> 1] != sides]
    a = one[dart[b] >> 1]
    # Node 2f is face f as given and 2f + 1 is it reversed; links join the choices that agree.
    u, v = 2 * face[a], 2 * face[b] + (dart[a] == dart[b])
    choice = _components(2 * face[-1] + 2, np.r_[u, u ^ 1], np.r_[v, v ^ 1])
    if (choice[2 * face] == choice[2 * face + 1]).any():
        return None
    return np.asarray(choice[2 * face] > choice[2 * face + 1])


def _close_fans(tail: IntArray, succ: IntArray) -> IntArray | None:
    """Join the open fans of faces around each vertex into one cycle, across the boundary.

    None if a vertex has a closed fan and another, as where two cones touch.
    """
    linked = np.flatnonzero(succ >= 0)
    fan = _components(succ.size, linked, succ[linked])
    is_first = np.ones(succ.size, np.bool_)
    is_first[succ[linked]] = False
    first, last = (
        ends[np.lexsort((fan[ends], tail[ends]))]
        for ends in (np.flatnonzero(is_first), np.flatnonzero(succ < 0))
    )
    succ[last] = first[_next_in_group(tail[first])]
    cycles = fan.max() + 1 - first.size + np.unique(tail[first]).size
    return succ if cycles == np.count_nonzero(np.bincount(tail)) else None


def _mesh_graph(faces: Any, n: int) -> _MeshGraph:
    vertex, face = _corners(faces, n)
    is_side = vertex != vertex[_next_in_group(face)]  # a repeated corner pads a short face
    vertex, face = vertex[is_side], face[is_side]
    if not vertex.size:
        return _MeshGraph(vertex, None)
    following = _next_in_group(face)
    ahead = vertex[following]
    ends = np.minimum(vertex, ahead) * n + np.maximum(vertex, ahead)
    ends, edge = np.unique(ends, return_inverse=True)
    tail = np.stack(np.divmod(ends, n), axis=1).ravel()
    check_size("arcs", tail.size)
    dart = 2 * edge + (vertex > ahead)
    flipped = _flips(face, dart, tail.size)
    if flipped is None:
        return _MeshGraph(tail, None)
    # A face lies to the left of its darts, so each corner opens from the next side to the last.
    onward, back = dart[following], dart ^ 1
    succ = np.full(tail.size, -1, np.int64)
    succ[np.where(flipped, back, onward)] = np.where(flipped, onward, back)
    return _MeshGraph(tail, _close_fans(tail, succ))


def mesh_arcs(faces: Any, n: int) -> tuple[IntArray, IntArray, Order | None]:
    """Tails and heads of an arc for each edge and then of its reverse, and an order of half-arcs.

    The order is a hint: it is plane only if the surface is a sphere, with or without holes.
    """
    tail, succ = _mesh_graph(faces, n)
    low, high = tail[::2], tail[1::2]
    halves = None
    if succ is not None:
        start, dart = order_by_successor(n, tail.astype(np.int32), succ.astype(np.int32))
        halves = Order(2 * start, np.column_stack((dart, tail.size + (dart ^ 1))).ravel())
    return np.r_[low, high], np.r_[high, low], halves
