"""The side of a cut, found by searching the residual ring graph from both ends at once.

A node of the ring graph is a dart: the place where it leaves its vertex. The nodes of one ring are
the bits of a mask. A vertex whose ring is reached only in part is in the cut.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import leading_zeros, prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import ByteArray, IdArray, IntArray
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.embedding.packed import Embedding, twin
from nbflow.laps.ring_dual import Dual, vertex_capacity

_UNSEEN, _PART, _WHOLE = SINK_SIDE, IN_CUT, SOURCE_SIDE
_WIDEST_RING = 30  # so that a mask, twice over, fits a word
_FAVOUR = 5
_FIRST_TURN = 256  # queue entries; each turn is an eighth longer than the last
_RUNNING, _COMPLETE, _TOO_WIDE = range(3)


class Flood(NamedTuple):
    state: ByteArray  # per vertex
    reached: IdArray  # per vertex that is _PART: the mask of its ring nodes
    queue: NDArray[np.uint32]  # the residual darts found, each at most once
    ends: IntArray  # of the part of the queue that is still to follow
    sign: int  # +1 along residual darts, -1 against them


@inline_kernel
def _leave(embedding: Embedding, dual: Dual, search: Flood, v: int, mask: int, back: int) -> int:
    """Queue the residual darts of v that `mask` picks; -1 picks all. Returns the queue's end."""
    start, darts, nodes = embedding.start, embedding.darts, dual.nodes
    for d in range(start[v], start[v + 1]):
        dart = darts[unsigned(d)]
        flow = nodes[dart["left"]]["label"] - nodes[dart["right"]]["label"]
        if search.sign > 0:
            room = dual.length[unsigned(d)] - flow
        else:
            room = dual.length[unsigned(twin(start, darts, signed(d)))] + flow
        search.queue[unsigned(back)] = d
        back += mask & (room > 0) & (search.state[dart["head"]] != _WHOLE)
        mask >>= 1
    return back


@inline_kernel
def _ring_reach(embedding: Embedding, dual: Dual, sign: int, v: int, entry: int) -> int:
    """The mask of the nodes of v's ring that node `entry` reaches, or that reach it."""
    vertex = dual.nodes[embedding.face_dart.size + v]
    first, capacity = embedding.start[v], vertex_capacity(vertex)
    degree = embedding.start[v + 1] - first
    full = empty = 0
    for i in range(degree):
        # The ring carries this much counter-clockwise into node i, of 0 to `capacity`.
        carried = (
            vertex["label"] - dual.nodes[embedding.darts[unsigned(first + i)]["right"]]["label"]
        )
        if vertex["data"] < 0:
            carried += dual.offset[first + i]
        full |= (carried == capacity) << i
        empty |= (carried == 0) << i
    ahead, behind = (full, empty) if sign > 0 else (empty, full)
    every = (1 << degree) - 1
    # Turned so that the entry is node 0, and bit i stands between nodes i and i + 1.
    ahead = (ahead | ahead << degree) >> entry + 1 & every
    behind = (behind | behind << degree) >> entry + 1 & every
    up_to_first_bar = ahead ^ (ahead - 1)
    past_last_bar = -1 << 64 - leading_zeros(behind)
    reach = ((up_to_first_bar | past_last_bar) & every) << entry
    return (reach | reach >> degree) & every


@bare_kernel
def _begin(embedding: Embedding, dual: Dual, search: Flood, terminals: IntArray) -> None:
    for v in terminals:
        search.state[v] = _WHOLE
    for v in terminals:
        search.ends[1] = _leave(embedding, dual, search, v, signed(-1), search.ends[1])


@bare_kernel
def _advance(embedding: Embedding, dual: Dual, search: Flood, steps: int) -> int:
    """Follow up to `steps` queued darts."""
    start, darts, faces = embedding.start, embedding.darts, embedding.face_dart.size
    state, queue = search.state, search.queue
    front, back = search.ends[0], search.ends[1]
    stop = front + steps
    while front < min(back, stop):
        if front + 24 < back:
            far, near = darts[queue[front + 24]], darts[darts[queue[front + 12]]["next"]]
            prefetch(darts, far["next"])
            prefetch(dual.length, far["next"])
            prefetch(dual.nodes, faces + far["head"])
            prefetch(start, far["head"])
            prefetch(dual.nodes, near["left"])
        arrival = darts[queue[unsigned(front)]]
        front += 1
        v = signed(arrival["head"])
        if state[unsigned(v)] == _WHOLE:
            continue
        fresh, state_after = -1, _WHOLE
        if vertex_capacity(dual.nodes[unsigned(faces + v)]) < dual.unbounded:
            degree = start[v + 1] - start[v]
            if degree > _WIDEST_RING:
                return _TOO_WIDE
            entry = (arrival["next"] - start[v] or degree) - 1
            before = search.reached[v] if state[v] == _PART else 0
            if before >> entry & 1:
                continue
            fresh = _ring_reach(embedding, dual, search.sign, v, entry) & ~before
            if fresh | before != (1 << degree) - 1:
                search.reached[v], state_after = fresh | before, _PART
        state[unsigned(v)] = state_after
        back = _leave(embedding, dual, search, v, fresh, back)
    search.ends[0], search.ends[1] = front, back
    return _COMPLETE if front == back else _RUNNING


@bare_kernel
def _list_crossing(
    embedding: Embedding, state: ByteArray, whole: IntArray, leaving: bool, arcs: IntArray
) -> int:
    start, darts, count = embedding.start, embedding.darts, 0
    for v in whole:
        for d in range(start[v], start[v + 1]):
            if state[darts[unsigned(d)]["head"]] == _UNSEEN:
                a = embedding.arc[d if leaving else twin(start, darts, signed(d))]
                while a >= 0:
                    arcs[count] = a
                    count += 1
                    a = embedding.parallel[a] - 1
    return count


def crossing_arcs(
    embedding: Embedding, state: ByteArray, whole: IntArray, leaving: bool
) -> IntArray:
    """The arcs, in order, from the vertices `whole` to unseen ones if `leaving`, else back."""
    arcs = np.empty(embedding.parallel.size, np.int64)
    return np.sort(arcs[: _list_crossing(embedding, state, whole, leaving, arcs)])


def find_cut(
    embedding: Embedding, dual: Dual, sources: IntArray, sinks: IntArray, favour_sources: bool
) -> tuple[ByteArray, IntArray] | None:
    """The sides and arcs of a saturated cut, or None if a ring on both sides is too wide.

    No residual path may join the terminals. The searches take turns, so that the cost follows the
    smaller side; the favoured one takes longer turns.
    """
    n, size = embedding.start.size - 1, embedding.darts.size
    running = []
    for sign, terminals in ((1, sources), (-1, sinks)):
        queue, ends = np.empty(size + 1, np.uint32), np.zeros(2, np.int64)
        search = Flood(np.zeros(n, np.uint8), np.empty(n, np.int32), queue, ends, sign)
        _begin(embedding, dual, search, terminals)
        running.append(search)
    steps = _FIRST_TURN
    while running:
        search = running.pop(0)
        status = _advance(
            embedding, dual, search, steps * (_FAVOUR if (search.sign > 0) == favour_sources else 1)
        )
        if status == _COMPLETE:
            whole = np.flatnonzero(search.state == _WHOLE)
            arcs = crossing_arcs(embedding, search.state, whole, search.sign > 0)
            return (search.state if search.sign > 0 else _WHOLE - search.state), arcs
        if status == _RUNNING:
            running.append(search)
        steps += steps // 8
    return None
