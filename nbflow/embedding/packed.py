"""A plane graph and its dual, packed so that the darts of a vertex share a cache line.

Here the darts of v are ``start[v] .. start[v + 1] - 1``, counter-clockwise, so ``d ^ 1`` does not
reverse d: `twin` does. The *corner* of d lies at its tail, just clockwise of it, in its right face.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._casts import signed, unsigned
from nbflow._jit import bare_kernel, inner_kernel
from nbflow._prefetch import prefetch
from nbflow._types import IdArray
from nbflow.embedding.edges import AHEAD, Edges, label_components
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


@bare_kernel
def _link(edges: Edges, order: Order, after: IdArray, embedding: Embedding) -> int:
    """Fill in head, next and arc, and count the vertices that have darts."""
    start, dart = order
    darts, arc = embedding.darts, embedding.arc
    used = 0
    for v in range(start.size - 1):
        first, end = start[v], start[v + 1]
        used += end > first
        for slot in range(first, end):
            after[unsigned(dart[unsigned(slot)])] = slot + 1 if slot + 1 < end else first
    for slot in range(dart.size):
        if slot + AHEAD < dart.size:
            prefetch(after, dart[slot + AHEAD])
            prefetch(edges.tail, dart[slot + AHEAD])
            prefetch(edges.arc, dart[slot + AHEAD])
        d = dart[slot]
        darts[slot]["head"] = edges.tail[unsigned(d ^ 1)]
        darts[slot]["next"] = after[unsigned(d ^ 1)]
        darts[slot]["right"] = _NO_FACE
        arc[slot] = edges.arc[unsigned(d)]
    return used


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
    vertices = _link(edges, order, embedding.face_dart, embedding)  # as scratch
    faces = _number_faces(embedding)
    forest = label_components(edges.tail, embedding.component)
    if vertices - size // 2 + faces != 2 * (vertices - forest):
        return None
    return embedding._replace(face_dart=embedding.face_dart[:faces].copy())
