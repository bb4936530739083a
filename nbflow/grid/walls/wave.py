"""One lap on the cells: relax the seam, then run Dijkstra over the rest.

Labels only fall. One at the *ceiling* or above counts as the ceiling, so that a node that no lap
needs is never touched. Nodes are settled in small batches, in loops that do not branch on a label;
a node that its own batch improves is settled again.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, inner_kernel
from nbflow._base.types import IntArray
from nbflow.grid.walls.cell_dual import BY_LINK, COST_SHIFT, GATE, PARENT, CellDual
from nbflow.grid.walls.gates import gate_of
from nbflow.grid.walls.room import has_room
from nbflow.structures.batch_queue import BLOCK, BatchQueue, clear, count, push, take

_BATCH = 64  # nodes at most
_SHARE = 32  # and at most this part of the queue, so that few of them depend on each other
_LOW = 2**32 - 1  # a queued item is its node, plus its origin times 2**32
BATCH_ROOM = 8 * (_BATCH + BLOCK)


class Trails(NamedTuple):
    """What is known of each gate, and scratch space."""

    via: IntArray  # the link by which its path came, if by a link
    seed: IntArray  # the entry that a link across the seam last gave it
    origin: IntArray  # the gate at which its path last crossed the seam, or -1
    since: IntArray  # the cost of that path from there
    batch: IntArray
    fallen: IntArray


def new_trails(gates: int) -> Trails:
    via, seed, origin, since = np.full((4, gates), -1)
    batch, fallen = np.empty((_BATCH + BLOCK, 2), np.int64), np.empty(BATCH_ROOM + 1, np.int64)
    return Trails(via, seed, origin, since, batch, fallen)


@inline_kernel
def exit_label(dual: CellDual, node: int, ceiling: int, limit: int) -> int:
    """No cost counts as more than `limit`."""
    record = dual.nodes[unsigned(node)]
    return min(min(record["entry"], ceiling) + min(record["word"] >> COST_SHIFT, limit), ceiling)


@inner_kernel
def _enter_by_link(
    dual: CellDual,
    trails: Trails,
    queue: BatchQueue,
    link: int,
    label: int,
    origin: int,
    limit: int,
) -> None:
    gate = dual.gates.head[link]
    record = dual.nodes[dual.gates.node[gate]]
    record["entry"], record["word"], trails.via[gate] = (
        label,
        record["word"] & ~PARENT | BY_LINK,
        link,
    )
    cost = min(record["word"] >> COST_SHIFT, limit)
    push(queue, label + cost, dual.gates.node[gate] | origin << 32)


@bare_kernel
def cross_seam(
    dual: CellDual, trails: Trails, queue: BatchQueue, best: IntArray, offers: IntArray, limit: int
) -> None:
    """Start a lap: these links lower their heads to these entries."""
    clear(queue)
    for i in range(best.size):
        gate = dual.gates.head[best[i]]
        trails.seed[gate] = offers[i]
        _enter_by_link(dual, trails, queue, best[i], offers[i], gate, limit)


@inner_kernel
def _leave_gate(
    dual: CellDual,
    trails: Trails,
    queue: BatchQueue,
    gate: int,
    label: int,
    origin: int,
    limit: int,
) -> int:
    """Relax its links that keep off the seam. Returns one that closes its path, or -1."""
    gates, closing = dual.gates, -1
    trails.origin[gate], trails.since[gate] = origin, label - trails.seed[origin]
    for link in range(gates.first[gate], gates.first[gate + 1]):
        if gates.winding[link] == 0:
            if label < dual.nodes[gates.node[gates.head[link]]]["entry"]:
                _enter_by_link(dual, trails, queue, link, label, origin, limit)
        elif gates.winding[link] == 1 and gates.head[link] == origin:
            closing = link
    return closing


@inline_kernel
def _lower(nodes: IntArray, node: int, label: int, fallen: IntArray, size: int, mark: int) -> int:
    record = nodes[unsigned(node)]
    old = record["entry"]
    record["entry"] = min(old, label)
    fallen[unsigned(size)] = mark
    return size + (label < old)


@bare_kernel
def run_wave(
    dual: CellDual,
    trails: Trails,
    queue: BatchQueue,
    ceiling: int,
    limit: int,
    value: int,
    budget: int,
) -> tuple[int, int]:
    """Settle nodes until none is left, the budget or the queue's room is spent, or a path closes a
    wall that costs less than `value`. Returns the count, and the link that closes or -1."""
    nodes, steps, gates, batch, fallen = (
        dual.nodes,
        dual.steps,
        dual.gates,
        trails.batch,
        trails.fallen,
    )
    width, diagonal, settled, closing = steps[2], dual.stride == 1, 0, -1
    while settled < budget and closing < 0 and has_room(queue, BATCH_ROOM + gates.head.size):
        taken = take(queue, batch, min(count(queue) // _SHARE + 1, _BATCH))
        if taken == 0:
            break
        for i in range(taken):
            node = batch[i, 1] & _LOW
            prefetch(nodes, node - width)
            prefetch(nodes, node)
            prefetch(nodes, node + width)
        size = signed(0)
        for i in range(taken):
            label, node, mark = batch[i, 0], batch[i, 1] & _LOW, 8 * i
            word = nodes[unsigned(node)]["word"]
            if label >= ceiling or label != nodes[unsigned(node)]["entry"] + min(
                word >> COST_SHIFT, limit
            ):
                continue
            settled += 1
            if word & GATE:
                gate = gate_of(gates.node, node)
                link = _leave_gate(dual, trails, queue, gate, label, batch[i, 1] >> 32, limit)
                if link >= 0 and trails.since[gate] < value:
                    closing, value = link, trails.since[gate]
                for way in range(0, 8, dual.stride):
                    if not gates.closed[gate] >> way & 1:
                        size = _lower(nodes, node + steps[way], label, fallen, size, mark + way)
                continue
            size = _lower(nodes, node + 1, label, fallen, size, mark)
            size = _lower(nodes, node + width, label, fallen, size, mark + 2)
            size = _lower(nodes, node - 1, label, fallen, size, mark + 4)
            size = _lower(nodes, node - width, label, fallen, size, mark + 6)
            if diagonal:
                size = _lower(nodes, node + width + 1, label, fallen, size, mark + 1)
                size = _lower(nodes, node + width - 1, label, fallen, size, mark + 3)
                size = _lower(nodes, node - width - 1, label, fallen, size, mark + 5)
                size = _lower(nodes, node - width + 1, label, fallen, size, mark + 7)
        for j in range(size):
            i, way = unsigned(fallen[j] >> 3), fallen[j] & 7
            label, item = batch[i, 0], batch[i, 1] + steps[unsigned(way)]
            record = nodes[unsigned(item)]
            if record["entry"] == label:
                record["word"] = record["word"] & ~PARENT | way
                label += min(record["word"] >> COST_SHIFT, limit)
                if label < ceiling:
                    push(queue, label, item)
    return settled, closing


@bare_kernel
def walk_back(dual: CellDual, trails: Trails, link: int, out: IntArray) -> tuple[int, int]:
    """List the path to the tail of `link` since it last crossed the seam, last node first.

    Returns its length, even if that exceeds `out`, and the gate at which it starts.
    """
    gates, size = dual.gates, 0
    node = gates.node[gates.tail[link]]
    while True:
        if size < out.size:
            out[size] = node
        size += 1
        parent = dual.nodes[node]["word"] & PARENT
        if parent != BY_LINK:
            node -= dual.steps[parent]
            continue
        gate = gate_of(gates.node, node)
        if gates.winding[trails.via[gate]]:
            return size, gate
        node = gates.node[gates.tail[trails.via[gate]]]
