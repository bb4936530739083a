"""The side of a cut, found by searching the residual ring graph from both ends at once.

A node of the ring graph is a dart: the place where it leaves its vertex. A vertex whose ring is
reached only in part is in the cut.
"""

from typing import NamedTuple

import numpy as np

from nbflow._jit import bare_kernel, inline_kernel
from nbflow._types import ByteArray, IdArray, IntArray
from nbflow.embedding.packed import Embedding, twin
from nbflow.general.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.planar.laps.dual import Dual, vertex_capacity

_UNSEEN, _PART, _WHOLE = SINK_SIDE, IN_CUT, SOURCE_SIDE
_FIRST_TURN = 1024  # darts; each turn is an eighth longer than the last


class Search(NamedTuple):
    state: ByteArray  # per vertex
    seen: ByteArray  # per dart: 0, or 2 + the sign of the search that reached it
    stack: IdArray  # a count, then darts that lead to a ring node not yet expanded
    visited: IdArray  # a count, then the vertices that are not _UNSEEN
    sign: int  # +1 along residual darts, -1 against them


@inline_kernel
def _append(listing: IdArray, item: int) -> None:
    listing[0] += 1
    listing[np.uint32(listing[0])] = item


@inline_kernel
def _expand(embedding: Embedding, dual: Dual, search: Search, d: int) -> None:
    """Mark a ring node, and stack its dart if that is residual."""
    dart = embedding.darts[d]
    search.seen[d] = 2 + search.sign
    if search.state[dart["head"]] != _WHOLE:
        flow = dual.nodes[dart["left"]]["label"] - dual.nodes[dart["right"]]["label"]
        along = d if search.sign > 0 else twin(embedding.start, embedding.darts, d)
        if dual.length[along] > search.sign * flow:
            _append(search.stack, d)


@bare_kernel
def _begin(embedding: Embedding, dual: Dual, search: Search, terminals: IntArray) -> None:
    search.stack[0] = search.visited[0] = 0
    for v in terminals:
        search.state[v] = _WHOLE
        _append(search.visited, v)
    for v in terminals:
        for d in range(embedding.start[v], embedding.start[v + 1]):
            _expand(embedding, dual, search, np.int64(d))


@bare_kernel
def _advance(embedding: Embedding, dual: Dual, search: Search, steps: int) -> bool:
    """Expand about `steps` ring nodes. True if the search is complete."""
    start, darts, faces = embedding.start, embedding.darts, embedding.face_dart.size
    stack = search.stack
    while stack[0] and steps > 0:
        arrival = np.int64(stack[np.uint32(stack[0])])
        stack[0] -= 1
        v = darts[arrival]["head"]
        if search.state[v] == _WHOLE:
            continue
        entry = twin(start, darts, arrival)
        if search.seen[entry]:
            continue
        if search.state[v] == _UNSEEN:
            _append(search.visited, np.int64(v))
        first, last = np.int64(start[v]), start[v + 1] - 1
        vertex, count = dual.nodes[faces + v], 0
        capacity = vertex_capacity(vertex)
        for turn in range(2):  # counter-clockwise from the entry, then clockwise
            d = entry
            while True:
                if not search.seen[d]:
                    _expand(embedding, dual, search, d)
                    count += 1
                if turn:
                    corner, d = d, d - 1 if d > first else last
                else:
                    corner = d = d + 1 if d < last else first
                if search.seen[d]:
                    break
                # The ring carries this much counter-clockwise over the corner, of 0 to `capacity`.
                ring = vertex["label"] - dual.nodes[darts[corner]["right"]]["label"]
                if vertex["data"] < 0:
                    ring += dual.offset[corner]
                if capacity < dual.unbounded and ring == (
                    capacity if turn == (search.sign < 0) else 0
                ):
                    break
        search.state[v] = _WHOLE if count > last - first else _PART
        steps -= count
    return stack[0] == 0


@bare_kernel
def _finish(embedding: Embedding, search: Search, arcs: IntArray) -> int:
    """Settle the rings reached in several parts, and list the arcs that cross the cut."""
    start, darts, state = embedding.start, embedding.darts, search.state
    count = 0
    for i in range(1, search.visited[0] + 1):
        v = search.visited[i]
        if state[v] == _PART:
            state[v] = _WHOLE
            for d in range(start[v], start[v + 1]):
                if search.seen[d] != 2 + search.sign:
                    state[v] = _PART
        if state[v] == _WHOLE:
            for d in range(start[v], start[v + 1]):
                if state[darts[d]["head"]] == _UNSEEN:
                    a = embedding.arc[d if search.sign > 0 else twin(start, darts, np.int64(d))]
                    while a >= 0:
                        arcs[count] = a
                        count += 1
                        a = embedding.parallel[a] - 1
    return count


def find_cut(
    embedding: Embedding, dual: Dual, sources: IntArray, sinks: IntArray
) -> tuple[ByteArray, IntArray]:
    """The sides and arcs of a cut that the flow saturates. No residual path may join the terminals.

    The two searches take turns, so the cost follows the smaller side.
    """
    n, size = embedding.start.size - 1, embedding.darts.size
    seen = np.zeros(size, np.uint8)  # they never meet, so they can share it
    searches = [
        Search(
            np.zeros(n, np.uint8),
            seen,
            np.empty(size + 1, np.int32),
            np.empty(n + 1, np.int32),
            sign,
        )
        for sign in (1, -1)
    ]
    for search, terminals in zip(searches, (sources, sinks), strict=True):
        _begin(embedding, dual, search, terminals)
    turn, steps = 0, _FIRST_TURN
    while not _advance(embedding, dual, searches[turn], steps):
        turn, steps = 1 - turn, steps + steps // 8
    search, arcs = searches[turn], np.empty(embedding.parallel.size, np.int64)
    arcs = np.sort(arcs[: _finish(embedding, search, arcs)])
    return (np.subtract(_WHOLE, search.state, out=search.state) if turn else search.state), arcs
