"""Cancel the flow cycles of a ring flow, so that it still fits the rings.

Cancelling in the network itself could leave a vertex overfull that is no saddle. So the cycles are
cancelled in the ring graph, by dual distances from a root face: a dart's length is the flow on its
reverse, and a ring arc's is its residual capacity. Only the faces inside a cycle have a distance
above 0, so a plain search finds the others, and Dijkstra runs on what is left.
"""

from typing import NamedTuple

import numpy as np

from nbflow._control import checkpoint
from nbflow._jit import bare_kernel, inline_kernel
from nbflow._types import ByteArray, IdArray, IntArray
from nbflow.embedding.packed import Embedding
from nbflow.planar.laps.dual import Values
from nbflow.structures.radix import RadixQueue, new_queue, pop, push


class Rings(NamedTuple):
    capacity: IntArray  # per vertex
    terminal: ByteArray  # per vertex: not 0 for a terminal, which has no ring
    unbounded: int  # nor has a vertex of this capacity; distances stop at an eighth of it


class _Search(NamedTuple):
    distance: Values  # per face, then per vertex
    height: Values  # per corner beside a cycle: the flow's running sum, less its least value
    queue: RadixQueue


@bare_kernel
def _mark_outside(
    embedding: Embedding, flow: Values, roots: IntArray, state: ByteArray, stack: IdArray
) -> int:
    """Set `state` to 1 for the faces at distance 0, and return how many darts those have."""
    darts, count = embedding.darts, 0
    for v in roots:
        stack[0], size = embedding.start[v], 1
        state[darts[stack[0]]["right"]] = 1
        while size:
            size -= 1
            first = d = np.uint32(stack[size])
            while True:
                count += 1
                face = darts[d]["left"]
                if flow[d] >= 0 and not state[face]:
                    state[face] = 1
                    stack[size] = embedding.face_dart[face]
                    size += 1
                d = darts[d]["next"]
                if d == first:
                    break
    return count


@inline_kernel
def _offer(search: _Search, node: int, distance: int) -> None:
    if distance < search.distance[node]:
        search.distance[node] = distance
        push(search.queue, distance, np.uint32(node))


@bare_kernel
def _seed(
    embedding: Embedding, flow: Values, rings: Rings, outside: ByteArray, search: _Search
) -> None:
    """Relax the arcs that leave the faces at distance 0. A vertex without a ring keeps distance 0."""
    start, darts, faces = embedding.start, embedding.darts, outside.size
    for face in range(faces):
        search.distance[face] = 0 if outside[face] else rings.unbounded // 8
    for v in range(start.size - 1):
        inside = False
        for d in range(start[v], start[v + 1]):
            inside |= not outside[darts[np.uint32(d)]["right"]]
        if not inside:
            continue
        ringed = not rings.terminal[v] and rings.capacity[v] < rings.unbounded
        total = lowest = 0
        for d in range(start[v], start[v + 1]):
            if outside[darts[d]["right"]]:
                _offer(search, np.int64(darts[d]["left"]), np.int64(max(-flow[d], 0)))
            if ringed:
                search.height[d] = total
                total += flow[d]
                lowest = min(lowest, total)
        if ringed:
            search.distance[faces + v] = rings.unbounded // 8
            least = rings.unbounded
            for d in range(start[v], start[v + 1]):
                search.height[d] -= lowest
                if outside[darts[d]["right"]]:
                    least = min(least, search.height[d])
            _offer(search, np.int64(faces + v), least)


@bare_kernel
def _settle(embedding: Embedding, flow: Values, rings: Rings, search: _Search) -> None:
    start, darts, faces = embedding.start, embedding.darts, embedding.face_dart.size
    while True:
        distance, node = pop(search.queue)
        if distance < 0:
            break
        if distance > search.distance[node]:
            continue
        if node >= faces:
            for d in range(start[node - faces], start[node - faces + 1]):
                room = rings.capacity[node - faces] - search.height[d]
                _offer(search, np.int64(darts[d]["right"]), distance + room)
            continue
        first = d = np.int64(embedding.face_dart[node])
        while True:
            _offer(search, np.int64(darts[d]["left"]), distance + max(-flow[d], 0))
            v, d = darts[d]["head"], np.int64(darts[d]["next"])
            _offer(search, np.int64(faces + v), distance + search.height[d])
            if d == first:
                break
    for d in range(darts.size):
        flow[d] += search.distance[darts[d]["left"]] - search.distance[darts[d]["right"]]


def cancel_clockwise(embedding: Embedding, flow: Values, rings: Rings, roots: IntArray) -> None:
    """Cancel the cycles that turn clockwise, seen from a face at each of `roots`.

    `roots` has one vertex, with a dart, in each component that carries flow.
    """
    checkpoint("cancelling cycles")
    faces = embedding.face_dart.size
    outside = np.zeros(faces, np.uint8)
    inside = flow.size - _mark_outside(embedding, flow, roots, outside, np.empty(faces, np.int32))
    if inside:
        search = _Search(
            np.zeros(faces + rings.capacity.size, flow.dtype),
            np.zeros(flow.size, flow.dtype),
            new_queue(4 * inside),  # per corner inside: a dart, two ring arcs and a seed
        )
        _seed(embedding, flow, rings, outside, search)
        _settle(embedding, flow, rings, search)


@bare_kernel
def count_overfull(start: IdArray, flow: Values, rings: Rings) -> int:
    count = 0
    for v in range(start.size - 1):
        through = 0
        for d in range(start[v], start[v + 1]):
            through = min(through + max(flow[np.uint32(d)], 0), rings.unbounded)
        count += through > min(rings.capacity[v], rings.unbounded - 1) and not rings.terminal[v]
    return count
