"""One lap: relax the seam, then run Dijkstra over the rest of the dual.

Between laps every arc off the seam is feasible. So a lap can order nodes by how far their labels
fall, visits only those that do fall, and may stop at any depth if it raises them all by that depth.

Nodes are settled a small batch at a time, in short loops with no branch that depends on a label,
so that the cache misses of a batch overlap. A node that its own batch improves is settled again.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import AHEAD, prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, inner_kernel
from nbflow._base.threads import in_parts
from nbflow._base.types import IntArray
from nbflow.embedding.packed import Embedding
from nbflow.laps.ring_dual import Dual, all_listed, must_queue, note, queued_capacity
from nbflow.laps.seam import BLOCKED, Seam
from nbflow.laps.tight import tight_fall
from nbflow.structures.batch_queue import (
    BLOCK,
    BatchQueue,
    clear,
    count,
    entries,
    new_queue,
    overflowed,
    push,
    take,
)

_TOP = 2**62  # a node's key is _TOP less the fall of its label
_BATCH = 128  # nodes at most
_SHARE = 16  # and at most this part of the queue, so that few of them depend on each other
_LOOK_PERIOD = 4096  # scanned arcs
_PENDING = 2048  # the lists of lowered nodes are emptied once they are this long
_WAITING_BIT = 30  # above every seam arc's number
_WAITING = 1 << _WAITING_BIT  # set in a node's origin while it is on such a list
_EMPTY = 0  # the size of such a list once it is dealt with

NO_ARC = -1  # in place of the seam arc that closes a cut, or of the node at which one can
UNFINISHED = -1  # in place of a lap's excess, if its queue or its budget was too small

# A face on its way round its darts; `left` and `head` are those of the dart that it has just left.
_WALK = np.dtype(
    [("label", "i8"), ("offer", "i8"), ("origin", "i4")]
    + [(name, "u4") for name in ("dart", "first", "left", "head")],
    True,
)


class Scratch(NamedTuple):
    queue: BatchQueue
    batch: IntArray
    walks: NDArray[Any]
    fallen: NDArray[np.uint32]  # lowered nodes that must be queued
    crossed: NDArray[np.uint32]  # lowered vertices that pass their label on at once


def new_scratch(capacity: int) -> Scratch:
    most = _BATCH + BLOCK
    return Scratch(
        new_queue(capacity),
        np.empty((most, 2), np.int64),
        np.empty(most, _WALK),
        np.empty(2 * _PENDING, np.uint32),
        np.empty(2 * _PENDING, np.uint32),
    )


def frontier(scratch: Scratch) -> tuple[IntArray, int]:
    """The queued nodes, and the greatest fall among them. Any node that fell further is settled."""
    keys, nodes = entries(scratch.queue).T
    return nodes, _TOP - int(keys.min(initial=_TOP))


@inline_kernel
def _relax(nodes: Any, q: Any, offer: int, origin: Any, pending: Any, size: int) -> int:
    """Lower q to `offer` if that is less, and list it unless it waits already. The new size."""
    node = nodes[q]
    label, old = signed(node["label"]), signed(node["origin"])
    # Whether a label falls is a coin toss, and a branch on it would stall the batch's loads.
    better = (offer - label) >> 63  # all ones if it falls, else 0
    node["label"] = min(offer, label)
    node["origin"] = old ^ ((old ^ (origin | _WAITING)) & better)  # the new origin where `better`
    pending[unsigned(size)] = q  # written always, and counted only if it fell and did not wait
    return size + ((better & ~old) >> _WAITING_BIT & 1)


@inner_kernel
def _enqueue(dual: Dual, scratch: Scratch, size: int) -> int:
    """Queue the fallen nodes. Returns their list's new size."""
    for i in range(size):
        node = dual.nodes[scratch.fallen[i]]
        node["origin"] &= ~_WAITING
        push(scratch.queue, _TOP + node["label"] - node["base"], scratch.fallen[i])
    _record(dual, scratch.fallen, size)
    return _EMPTY


@inline_kernel
def _record(dual: Dual, pending: Any, size: int) -> None:
    if all_listed(dual.lowered):
        for i in range(size):
            note(dual.lowered, pending[i])


@inner_kernel
def _seed(dual: Dual, seam: Seam, queue: BatchQueue, a: int, value: int, ahead: bool) -> None:
    """Relax seam arc a; if `ahead`, from the label that its tail is known to get in this lap."""
    arc, head = seam[a], dual.nodes[seam[a]["head"]]
    label = base = signed(dual.nodes[arc["tail"]]["base"])
    if ahead and arc["previous"] >= 0:
        coming = dual.nodes[seam[arc["previous"]]["head"]]["label"] + arc["gap"]
        label = min(base, max(coming, -(dual.unbounded // 4)))
    backward = a & 1  # seam arcs come in opposite pairs, and the value shortens the even one
    arc["closes"] = arc["tail"] if label == base and not backward else NO_ARC
    label += arc["length"] + (value if backward else -value)
    if label < head["label"]:
        arc["seed"] = head["label"] = label
        head["origin"] = a
        note(dual.lowered, unsigned(arc["head"]))
        push(queue, _TOP + label - head["base"], unsigned(arc["head"]))


@bare_kernel
def relax_seam(dual: Dual, seam: Seam, scratch: Scratch, value: int, ahead: bool) -> bool:
    """Start a lap for a flow of `value`. False if no label falls, so that the value is feasible.

    Each arc is relaxed after its `previous`. So with `ahead`, a fall runs at once down a path that
    crosses the seam again and again, as a spiral does, instead of taking a lap for each crossing.
    """
    clear(scratch.queue)
    unvisited = seam.size
    for a in range(seam.size):
        seam[a]["visit"] = unvisited
    for last in range(seam.size):
        a, after = signed(last), -1
        while a >= 0 and seam[a]["visit"] == unvisited:
            seam[a]["visit"], after, a = after, a, signed(seam[a]["previous"])
        while after >= 0:
            _seed(dual, seam, scratch.queue, after, value, ahead)
            after = signed(seam[after]["visit"])
    return dual.lowered[0] > 0


@inner_kernel
def _leave_queued_vertex(embedding: Embedding, dual: Dual, queue: BatchQueue, p: int) -> int:
    """Relax the corners of a hub or a seam's vertex, and count them."""
    vertex, v = dual.nodes[p], p - embedding.face_dart.size
    for corner in range(embedding.start[v], embedding.start[v + 1]):
        q = embedding.darts[corner]["right"]
        face, offer = dual.nodes[q], vertex["label"] + dual.offset[corner]
        if dual.offset[corner] != BLOCKED and offer < face["label"]:
            face["label"], face["origin"] = offer, vertex["origin"]
            note(dual.lowered, q)
            push(queue, _TOP + offer - face["base"], q)
    return embedding.start[v + 1] - embedding.start[v]


@inner_kernel
def _step(
    embedding: Embedding, dual: Dual, scratch: Scratch, walking: int, fallen: int, crossed: int
) -> tuple[int, int, int]:
    """Take each walk one dart further, relaxing that dart and the corner after it."""
    darts, faces = embedding.darts, unsigned(embedding.face_dart.size)
    nodes, length, walks = dual.nodes, dual.length, scratch.walks
    for i in range(walking):
        walk = walks[i]
        dart = darts[walk["dart"]]
        left, head, following = dart["left"], unsigned(faces + dart["head"]), dart["next"]
        walk["offer"] = walk["label"] + length[walk["dart"]]
        walk["left"], walk["head"], walk["dart"] = left, head, following
        prefetch(nodes, left)
        prefetch(nodes, head)
        prefetch(darts, following)
        prefetch(length, following)
    finished = 0
    for i in range(walking):
        walk = walks[i]
        label, origin, head = walk["label"], walk["origin"], walk["head"]
        fallen = _relax(nodes, walk["left"], walk["offer"], origin, scratch.fallen, fallen)
        data = nodes[head]["data"]
        if not must_queue(data):
            crossed = _relax(nodes, head, label + data, origin, scratch.crossed, crossed)
        elif dual.offset[walk["dart"]] != BLOCKED:
            offer = label + queued_capacity(data) - dual.offset[walk["dart"]]
            fallen = _relax(nodes, head, offer, origin, scratch.fallen, fallen)
        finished += walk["dart"] == walk["first"]
    if finished == walking:
        return 0, fallen, crossed
    if finished:
        kept = unsigned(0)
        for i in range(walking):
            walks[kept] = walks[i]
            kept = unsigned(kept + (walks[i]["dart"] != walks[i]["first"]))
    return walking - finished, fallen, crossed


@inner_kernel
def _cross(embedding: Embedding, dual: Dual, scratch: Scratch, fallen: int, crossed: int) -> int:
    """Relax the corners of the crossed vertices, and queue all fallen nodes. Returns _EMPTY."""
    start, darts, faces = embedding.start, embedding.darts, unsigned(embedding.face_dart.size)
    nodes = dual.nodes
    for i in range(crossed):
        prefetch(start, scratch.crossed[i] - faces)
    for i in range(crossed):
        if i + 8 < crossed:
            first = unsigned(start[unsigned(scratch.crossed[i + 8] - faces)])
            prefetch(nodes, darts[first]["right"])
            prefetch(darts, first + 3)
        vertex, v = nodes[scratch.crossed[i]], unsigned(scratch.crossed[i] - faces)
        label, origin = signed(vertex["label"]), vertex["origin"]
        vertex["origin"] = origin & ~_WAITING
        for d in range(start[v], start[v + unsigned(1)]):
            q = darts[unsigned(d)]["right"]
            fallen = _relax(nodes, q, label, origin, scratch.fallen, fallen)
        if fallen >= _PENDING:
            fallen = _enqueue(dual, scratch, fallen)
    _record(dual, scratch.crossed, crossed)
    return _enqueue(dual, scratch, fallen)


@bare_kernel
def spread(
    embedding: Embedding, dual: Dual, seam: Seam, scratch: Scratch, budget: int
) -> tuple[int, int, int]:
    """Settle nodes until none is left, or a path comes round to the seam arc that it began with.

    That closes a cut, which the value exceeds by the fall of the node. Returns this excess (0 if
    there is none, or UNFINISHED), that seam arc (or NO_ARC), and the number of arcs scanned.
    A lap that ran out of budget can be continued by another call.
    """
    nodes, faces = dual.nodes, embedding.face_dart.size
    queue, batch, walks = scratch.queue, scratch.batch, scratch.walks
    work, cutoff, closing, plateau, next_look = 0, _TOP, NO_ARC, -1, 0
    while (work <= budget or closing != NO_ARC) and not overflowed(queue):
        most = _BATCH if work <= 2 * dual.length.size else 1  # one at a time, none is settled twice
        size = take(queue, batch, min(count(queue) // _SHARE + 1, most))
        if size == 0:
            return _TOP - cutoff, closing, work
        if work >= next_look:
            # Many nodes that fall alike hang on tight arcs, and one may be the tail that closes.
            origin = nodes[batch[0, 1]]["origin"]
            if batch[0, 0] == plateau and seam[origin]["closes"] != NO_ARC:
                key = _TOP - tight_fall(embedding, dual, signed(seam[origin]["tail"]), origin)
                if key < cutoff:
                    cutoff, closing = key, origin
            next_look = work + _LOOK_PERIOD * (4 if batch[0, 0] == plateau else 1)
            plateau = batch[0, 0]
        for i in range(size):
            prefetch(nodes, batch[i, 1])
        walking = fallen = crossed = signed(0)
        for i in range(size):
            key, p = batch[i, 0], unsigned(batch[i, 1])
            label, origin, first = nodes[p]["label"], nodes[p]["origin"], nodes[p]["data"]
            current = (key == _TOP + label - nodes[p]["base"]) & (key < cutoff)
            if seam[unsigned(origin)]["closes"] == p and current:
                cutoff, closing = key, origin
            elif p >= faces:
                if current:
                    work += _leave_queued_vertex(embedding, dual, queue, signed(p))
            else:
                walk = walks[unsigned(walking)]
                walk["label"], walk["origin"] = label, origin
                walk["dart"] = walk["first"] = first
                prefetch(embedding.darts, first)
                prefetch(dual.length, first)
                walking += current
        while walking:
            work += walking
            walking, fallen, crossed = _step(embedding, dual, scratch, walking, fallen, crossed)
            if walking == 0 or max(fallen, crossed) >= _PENDING:
                fallen = crossed = _cross(embedding, dual, scratch, fallen, crossed)
    return UNFINISHED, NO_ARC, work


@bare_kernel
def _commit_seam_and_listed(dual: Dual, seam: Seam, excess: int) -> int:
    """Returns the lowest label that it left. An incomplete list of lowered nodes is skipped."""
    nodes, lowered = dual.nodes, dual.lowered
    for a in range(seam.size):
        tail = nodes[seam[a]["tail"]]
        if tail["label"] + excess < tail["base"]:
            seam[a]["previous"] = tail["origin"]
            seam[a]["gap"] = tail["label"] - seam[tail["origin"]]["seed"]
    lowest, listed = 0, lowered[0] if all_listed(lowered) else 0
    for i in range(1, listed + 1):  # a node may be listed twice, which does no harm
        prefetch(nodes, lowered[min(i + AHEAD, listed)])
        node = nodes[unsigned(lowered[i])]
        label = min(node["label"] + excess, node["base"])
        if node["base"] == 0 and label < 0:
            note(dual.changed, lowered[i])
        node["label"] = node["base"] = label
        lowest = min(lowest, label)
    return lowest


@bare_kernel
def _commit_range(nodes: Any, excess: int, low: int, high: int) -> int:
    lowest = 0
    for q in range(low, high):
        node = nodes[unsigned(q)]
        if node["label"] != node["base"]:  # also keeps LLVM from slow vector gathers
            node["label"] = node["base"] = label = min(node["label"] + excess, node["base"])
            lowest = min(lowest, label)
    return lowest


def commit(dual: Dual, seam: Seam, excess: int) -> int:
    """End a lap, taking `excess` off every fall. Returns the lowest label that it left."""
    lowest = _commit_seam_and_listed(dual, seam, excess)
    if not all_listed(dual.lowered):
        dual.changed[0] = dual.changed.size
        lowest = min(in_parts(dual.nodes.size, dual.nodes.size, _commit_range, dual.nodes, excess))
    dual.lowered[0] = 0
    return lowest
