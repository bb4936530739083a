"""A plane graph and its dual, packed so that the darts of a vertex share a cache line.

Here the darts of v are ``start[v] .. start[v + 1] - 1``, counter-clockwise, so ``d ^ 1`` does not
reverse d: `twin` does. The *corner* of d lies at its tail, just clockwise of it, in its right face.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import AHEAD, prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.threads import both, in_parts
from nbflow._base.types import IdArray
from nbflow.embedding.edges import Edges, label_components
from nbflow.embedding.orders import Order

# `next` is the dart after this one on its right face. Unsigned, so that indexing needs no fix-up.
DART = np.dtype([("head", "u4"), ("next", "u4"), ("right", "u4"), ("left", "u4")])
_NO_FACE = 2**32 - 1


class Embedding(NamedTuple):
    start: IdArray  # per vertex, and one more
    darts: NDArray[Any]  # of DART
    face_dart: IdArray  # per face: a dart that has it on the right
    arc: IdArray  # per dart: an arc that runs along it, or -1
    parallel: IdArray  # as in Edges
    component: IdArray  # per vertex: the least vertex that it is connected to


@inner_kernel
def twin(start: IdArray, darts: NDArray[Any], d: int) -> int:
    """The reverse of d, which is the dart just clockwise of its `next`."""
    following, head = signed(darts[d]["next"]), darts[d]["head"]
    return (following if following > start[head] else start[head + 1]) - 1


def twins(embedding: Embedding, darts: IdArray) -> IdArray:
    """`twin` of each."""
    head, following = embedding.darts["head"][darts], embedding.darts["next"][darts].view(np.int32)
    return np.where(following > embedding.start[head], following, embedding.start[head + 1]) - 1


@bare_kernel
def _note_successors(order: Order, after: IdArray, low: int, high: int) -> int:
    """after[d] becomes the slot that follows d's at its tail. Counts the vertices with darts."""
    start, dart = order
    used = 0
    for v in range(low, high):
        first, end = start[unsigned(v)], start[unsigned(v + 1)]
        used += end > first
        for slot in range(first, end):
            after[unsigned(dart[unsigned(slot)])] = slot + 1 if slot + 1 < end else first
    return used


@bare_kernel
def _link(edges: Edges, after: IdArray, embedding: Embedding, low: int, high: int) -> None:
    """Fill in head and next, and turn `arc` from the edges' darts into their arcs."""
    darts, arc = embedding.darts, embedding.arc
    for slot in range(low, high):
        if slot + AHEAD < high:
            coming = arc[unsigned(slot + AHEAD)]
            prefetch(after, coming)
            prefetch(edges.tail, coming)
            prefetch(edges.arc, coming)
        d, dart = arc[unsigned(slot)], darts[unsigned(slot)]
        dart["head"] = edges.tail[unsigned(d ^ 1)]
        dart["next"] = after[unsigned(d ^ 1)]
        dart["right"] = _NO_FACE
        arc[unsigned(slot)] = edges.arc[unsigned(d)]


@bare_kernel
def _number_faces(embedding: Embedding) -> int:
    """Fill in right, left and face_dart, and count the faces."""
    start, darts, face_dart = embedding.start, embedding.darts, embedding.face_dart
    faces = 0
    for v in range(start.size - 1):
        first, end = start[v], start[v + 1]
        for origin in range(first, end):
            if origin + 2 * AHEAD < darts.size:
                prefetch(darts, darts[origin + 2 * AHEAD]["next"])
                prefetch(darts, darts[darts[origin + AHEAD]["next"]]["next"])
            d = unsigned(origin)
            if darts[d]["right"] == _NO_FACE:
                while darts[d]["right"] == _NO_FACE:
                    darts[d]["right"] = faces
                    d = darts[d]["next"]
                face_dart[faces] = origin
                faces += 1
            darts[unsigned(origin - 1 if origin > first else end - 1)]["left"] = darts[d]["right"]
    return faces


def pack(edges: Edges, order: Order) -> Embedding | None:
    """The embedding with these orders, or None if Euler's formula says that it is not plane.

    It takes over the memory of `order`: fresh pages cost as much as filling them.
    """
    size = edges.tail.size
    embedding = Embedding(
        order.start,
        np.empty(size, DART),
        np.empty(size, np.int32),
        order.dart,
        edges.parallel,
        np.arange(order.start.size - 1, dtype=np.int32),
    )
    after = embedding.face_dart  # as scratch
    vertices = sum(in_parts(size, embedding.component.size, _note_successors, order, after))
    in_parts(size, size, _link, edges, after, embedding)
    faces, forest = both(
        size,
        lambda: _number_faces(embedding),
        lambda: label_components(edges.tail, embedding.component),
    )
    if vertices - size // 2 + faces != 2 * (vertices - forest):
        return None
    return embedding._replace(face_dart=embedding.face_dart[:faces].copy())
