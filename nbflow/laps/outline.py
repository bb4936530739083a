"""The cut that a lap closed, traced back in the dual. Its sides then need no look at the flow.

A dual cycle without slack is a saturated cut: its darts lead from the source's side to the sink's.
"""

from typing import Any, NamedTuple

import numpy as np

from nbflow._base.intrinsics import prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.types import BoolArray, ByteArray, IdArray, IntArray
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.embedding.packed import Embedding, twin
from nbflow.laps.flood import crossing_arcs
from nbflow.laps.ring_dual import Dual, vertex_capacity
from nbflow.laps.seam import BLOCKED, Seam

_SHARE = 32  # the search may meet this part of the nodes; ties can make it wider

# A row holds a node, the row of the node that it leads to, and what that step cuts: a dart d, or a
# vertex v as ~v.
_NODE, _AFTER, _CUTS = range(3)


class Trail(NamedTuple):
    """A simple dual path. Step i leads from node i to the next one."""

    nodes: IdArray
    cuts: IdArray  # per step


@inner_kernel
def _meet(dual: Dual, rows: IdArray, size: int, node: int, after: int, cuts: int) -> int:
    """Add a row for a node that has none, and return the new size. `origin` remembers the row."""
    row = dual.nodes[node]["origin"]
    if size == len(rows) or (row < size and rows[row, _NODE] == node):
        return size
    rows[size, _NODE], rows[size, _AFTER], rows[size, _CUTS] = node, after, cuts
    dual.nodes[node]["origin"] = size
    return size + 1


@bare_kernel
def _trace(embedding: Embedding, dual: Dual, head: int, rows: IdArray, way: IdArray) -> int:
    """Search back from row 0 to `head` along arcs without slack, and list the rows on the way.

    Returns the length of that list, or 0 if the rows ran out.
    """
    start, darts, faces = embedding.start, embedding.darts, embedding.face_dart.size
    nodes, offset = dual.nodes, dual.offset
    front, size = signed(0), signed(1)
    nodes[rows[0, _NODE]]["origin"] = 0
    while rows[front, _NODE] != head:
        node = signed(rows[front, _NODE])
        label = nodes[node]["label"]
        if node >= faces:
            v, capacity = node - faces, vertex_capacity(nodes[node])
            for d in range(start[v], start[v + 1]):
                face = signed(darts[d]["right"])
                if offset[d] != BLOCKED and nodes[face]["label"] + capacity - offset[d] == label:
                    size = _meet(dual, rows, size, face, front, ~v)
        else:
            d = first = signed(nodes[node]["data"])
            while True:
                face, v = signed(darts[d]["left"]), signed(darts[d]["head"])
                back, d = twin(start, darts, d), signed(darts[d]["next"])
                if nodes[face]["label"] + dual.length[back] == label:
                    size = _meet(dual, rows, size, face, front, back)
                if offset[d] != BLOCKED and nodes[faces + v]["label"] + offset[d] == label:
                    size = _meet(dual, rows, size, faces + v, front, ~v)
                if d == first:
                    break
        front += 1
        if front == size:
            return 0
    count = 0
    while front >= 0:
        way[count], front = front, signed(rows[front, _AFTER])
        count += 1
    return count


def trace_back(embedding: Embedding, dual: Dual, node: int, origin: int) -> Trail | None:
    """A dual path without slack from `origin` to `node`, if one is quick to find."""
    rows = np.empty((dual.nodes.size // _SHARE + 256, 3), np.int32)
    rows[0] = node, -1, 0
    way = np.empty(len(rows), np.int32)
    way = way[: _trace(embedding, dual, origin, rows, way)]
    return Trail(rows[way, _NODE], rows[way[:-1], _CUTS]) if way.size else None


def cut_at(embedding: Embedding, seam_arc: Any) -> IdArray:
    """The dart d, or the vertex ~v, that an even seam arc cuts."""
    v = seam_arc["head"] - embedding.face_dart.size
    return np.array([seam_arc["slot"] if v < 0 else ~v], np.int32)


def trace_outline(
    embedding: Embedding, dual: Dual, seam: Seam, closing: int, value: int
) -> IdArray | None:
    """The darts d and vertices ~v of a saturated cut that crosses the open seam at `closing` alone.

    None if there is no such cut for `value`, or none that is quick to find.
    """
    tail, head, length = (int(seam[closing][field]) for field in ("tail", "head", "length"))
    label = dual.nodes["label"]
    if int(label[tail]) + length - value != label[head]:
        return None
    trail = trace_back(embedding, dual, tail, head)
    return None if trail is None else np.append(trail.cuts, cut_at(embedding, seam[closing]))


@bare_kernel
def _spread_mask(embedding: Embedding, seen: BoolArray, queue: IdArray, back: int) -> None:
    """Breadth first from the `back` queued vertices. The queue needs one spare entry."""
    start, darts, front = embedding.start, embedding.darts, 0
    while front < back:
        if front + 24 < back:
            prefetch(start, queue[unsigned(front + 24)])
            ahead = start[unsigned(queue[unsigned(front + 12)])]
            prefetch(darts, ahead)
            prefetch(darts, ahead + 3)
            prefetch(darts, ahead + 6)
        v = unsigned(queue[unsigned(front)])
        front += 1
        for d in range(start[v], start[v + 1]):
            w = darts[unsigned(d)]["head"]
            queue[unsigned(back)] = w
            back += not seen[w]
            seen[w] = True


def _reachable(embedding: Embedding, roots: IntArray, barred: IntArray) -> BoolArray:
    """The mask of the vertices that are connected to `roots` without those `barred`."""
    seen, queue = np.zeros(embedding.component.size, bool), np.empty(embedding.start.size, np.int32)
    seen[roots] = seen[barred] = True
    queue[: roots.size] = roots
    _spread_mask(embedding, seen, queue, roots.size)
    seen[barred] = False
    return seen


def fill_outline(
    embedding: Embedding, outline: IdArray, terminals: IntArray, sending: bool
) -> tuple[ByteArray, IntArray]:
    """The sides and arcs of that cut, by a search from the sources if `sending`, else the sinks."""
    crossing = embedding.darts[outline[outline >= 0]]
    heads = crossing["head"].astype(np.int64)
    tails = np.searchsorted(embedding.start, outline[outline >= 0], "right") - 1
    near, far = (tails, heads) if sending else (heads, tails)
    blocked = ~outline[outline < 0]
    state = _reachable(embedding, terminals, np.append(far, blocked)).view(np.uint8) * SOURCE_SIDE
    state[blocked] = IN_CUT
    edge = np.unique(near[state[near] == SOURCE_SIDE])
    arcs = crossing_arcs(embedding, state, edge, sending)
    return (state if sending else SOURCE_SIDE + SINK_SIDE - state), arcs
