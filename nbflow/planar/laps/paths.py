"""A simple path between two regions, ignoring directions and capacities, to serve as a seam.

Each search fills `entered`: per vertex, one more than the dart that first led to it. It returns
the vertex of the goal region that it reached, or -1.
"""

import numpy as np

from nbflow._casts import signed
from nbflow._jit import bare_kernel
from nbflow._types import ByteArray, FloatArray, IdArray, IntArray
from nbflow.embedding.packed import Embedding, twin


@bare_kernel
def _along_shared_face(
    embedding: Embedding,
    region: ByteArray,
    here: IntArray,
    there: IntArray,
    entered: IdArray,
    leaving: IdArray,
) -> int:
    """Walk around a face that both regions touch. `leaving` is zeroed scratch, per face."""
    start, darts = embedding.start, embedding.darts
    for v in here:
        for d in range(start[v], start[v + 1]):
            leaving[darts[d]["right"]] = d + 1
    for v in there:
        for corner in range(start[v], start[v + 1]):
            d = leaving[darts[corner]["right"]] - 1
            while d >= 0:
                w = signed(darts[d]["head"])
                if not entered[w]:
                    entered[w] = d + 1
                if region[w] == region[v]:
                    return int(w)
                d = signed(darts[d]["next"])
    return -1


@bare_kernel
def _towards(
    embedding: Embedding, region: ByteArray, xy: FloatArray, v: int, goal: int, entered: IdArray
) -> int:
    """Step to the neighbour nearest `goal`, for as long as that gets nearer."""
    start, darts = embedding.start, embedding.darts
    least = np.inf
    while region[v] != region[goal]:
        best = -1
        for d in range(start[v], start[v + 1]):
            w = darts[d]["head"]
            distance = (xy[w, 0] - xy[goal, 0]) ** 2 + (xy[w, 1] - xy[goal, 1]) ** 2
            if distance < least:
                best, least = d, distance
        if best < 0:
            return -1
        v = signed(darts[best]["head"])
        entered[v] = best + 1
    return v


@bare_kernel
def _breadth_first(
    embedding: Embedding,
    region: ByteArray,
    here: IntArray,
    goal: int,
    entered: IdArray,
    queue: IdArray,
) -> int:
    start, darts = embedding.start, embedding.darts
    front, back = 0, here.size
    for i in range(here.size):
        queue[i], entered[here[i]] = here[i], 1
    while front < back:
        v = queue[front]
        front += 1
        for d in range(start[v], start[v + 1]):
            w = darts[d]["head"]
            if not entered[w]:
                entered[w] = d + 1
                if region[w] == region[goal]:
                    return signed(w)
                queue[back] = w
                back += 1
    return -1


@bare_kernel
def _trace_back(
    embedding: Embedding, region: ByteArray, entered: IdArray, origin: int, v: int, path: IdArray
) -> int:
    length = 0
    while region[v] != region[origin]:
        path[length] = entered[v] - 1
        back = twin(embedding.start, embedding.darts, signed(path[length]))
        v = signed(embedding.darts[back]["head"])
        length += 1
    return length


def nearest(xy: FloatArray, vertices: IntArray, goal: int) -> int:
    """The index in `vertices` of one nearest to vertex `goal`."""
    with np.errstate(all="ignore"):
        return int(np.square(xy[vertices] - xy[goal]).sum(axis=1).argmin())


def find_path(
    embedding: Embedding, region: ByteArray, here: IntArray, there: IntArray, xy: FloatArray | None
) -> IdArray:
    """The darts of a path from `here` to `there`, which must be connected.

    It follows a shared face if there is one: the first lap is then Hassin's algorithm, and the
    only one. Otherwise it is short, so that a minimum cut is likely to cross it just once.
    """
    entered, scratch = np.zeros(region.size, np.int32), np.empty(region.size, np.int32)
    leaving = np.zeros(embedding.face_dart.size, np.int32)
    end = _along_shared_face(embedding, region, here, there, entered, leaving)
    if end < 0 and xy is not None:
        goal = int(there[nearest(xy, there, here[0])])
        first = int(here[nearest(xy, here, goal)])
        goal = int(there[nearest(xy, there, first)])
        if (end := _towards(embedding, region, xy, first, goal, entered)) < 0:
            entered[:] = 0
    if end < 0:
        end = _breadth_first(embedding, region, here, int(there[0]), entered, scratch)
    return scratch[: _trace_back(embedding, region, entered, int(here[0]), end, scratch)][
        ::-1
    ].copy()
