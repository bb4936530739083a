"""One lap on the cells: relax the seam, then run Dijkstra over the rest.

Labels only fall. One at the *ceiling* or above counts as the ceiling, so that a node that no lap
needs is never touched. Nodes are settled in small batches, in loops that do not branch on a label;
a node that its own batch improves is settled again.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, inner_kernel
from nbflow._base.types import INF, IntArray
from nbflow.grid.walls.cell_dual import BY_LINK, COST_SHIFT, GATE, PARENT, CellDual
from nbflow.grid.walls.gates import gate_of
from nbflow.grid.walls.room import has_room
from nbflow.structures.batch_queue import BLOCK, BatchQueue, clear, count, push, take

_BATCH = 64  # nodes at most
_SHARE = 24  # and at most this part of the queue, so that few of them depend on each other
_LOW = 2**32 - 1  # a queued item is its node, plus its origin times 2**32
BATCH_ROOM = 8 * (_BATCH + BLOCK)


class Trails(NamedTuple):
    """What is known of each gate, and scratch space."""

    via: IntArray  # the link by which its path came, if by a link
    seed: IntArray  # the entry that a link across the seam last gave it
    origin: IntArray  # the gate at which its path last crossed the seam, or -1
    since: IntArray  # the cost of that path from there
    batch: IntArray  # rows (key, item) from the queue
    ways: IntArray  # for each, a bit for each step that lowered an entry
    fallen: IntArray
    keyed: IntArray  # rows (key, item) for the queue


def new_trails(gates: int) -> Trails:
    via, seed, origin, since = np.full((4, gates), -1)
    batch, keyed = np.empty((2, BATCH_ROOM, 2), np.int64)
    ways, fallen = np.empty((2, BATCH_ROOM + 1), np.int64)
    return Trails(via, seed, origin, since, batch, ways, fallen, keyed)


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
def _lower(nodes: NDArray[Any], node: int, label: int) -> int:
    record = nodes[unsigned(node)]
    old = record["entry"]
    record["entry"] = min(old, label)
    return signed(label < old)


@inner_kernel
def _settle(
    nodes: NDArray[Any], batch: IntArray, ways: IntArray, taken: int, bounds: tuple[int, ...]
) -> tuple[int, bool]:
    """Relax the steps of a batch, but for its gates, and note in `ways` which lowered an entry.

    Returns how many of its nodes were current, and whether there is a gate among them.
    """
    (width, stride, ceiling, limit), settled, gates = bounds, 0, False
    for i in range(taken):
        node = batch[i, 1] & _LOW
        prefetch(nodes, node - width - 1)
        prefetch(nodes, node - width + 1)
        prefetch(nodes, node - 1)
        prefetch(nodes, node + 1)
        prefetch(nodes, node + width - 1)
        prefetch(nodes, node + width + 1)
    for i in range(taken):
        label, node = batch[i, 0], batch[i, 1] & _LOW
        entry, word = nodes[unsigned(node)]["entry"], nodes[unsigned(node)]["word"]
        current = (label < ceiling) & (label - min(word >> COST_SHIFT, limit) == entry)
        settled += current
        if word & GATE:
            ways[i], gates = -signed(current), True
            continue
        label |= INF & (signed(current) - 1)
        found = _lower(nodes, node + 1, label) | _lower(nodes, node + width, label) << 2
        found |= _lower(nodes, node - 1, label) << 4 | _lower(nodes, node - width, label) << 6
        if stride == 1:
            found |= _lower(nodes, node + width + 1, label) << 1
            found |= _lower(nodes, node + width - 1, label) << 3
            found |= _lower(nodes, node - width - 1, label) << 5
            found |= _lower(nodes, node - width + 1, label) << 7
        ways[i] = found
    return settled, gates


@inner_kernel
def _queue_fallen(
    nodes: NDArray[Any],
    steps: IntArray,
    trails: Trails,
    queue: BatchQueue,
    taken: int,
    bounds: tuple[int, ...],
) -> None:
    """In loops of their own, since a load must wait until all earlier stores have an address."""
    batch, fallen, keyed, size, kept = trails.batch, trails.fallen, trails.keyed, 0, 0
    _, _, ceiling, limit = bounds
    for i in range(taken):
        ways = trails.ways[i]
        for way in range(8):
            fallen[unsigned(size)] = 8 * i + way
            size += ways >> way & 1
    for j in range(size):
        i, way = unsigned(fallen[j] >> 3), fallen[j] & 7
        label, item = batch[i, 0], batch[i, 1] + steps[unsigned(way)]
        record = nodes[unsigned(item)]
        word, last = record["word"], -signed(record["entry"] == label)
        record["word"] = word ^ ((word ^ way) & PARENT & last)
        keyed[j, 0], keyed[j, 1] = label + min(word >> COST_SHIFT, limit) | INF & ~last, item
    for j in range(size):
        fallen[unsigned(kept)] = j
        kept += keyed[j, 0] < ceiling
    for j in range(kept):
        push(queue, keyed[unsigned(fallen[j]), 0], keyed[unsigned(fallen[j]), 1])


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
    nodes, steps, gates, batch, ways = dual.nodes, dual.steps, dual.gates, trails.batch, trails.ways
    bounds, settled, closing = (steps[2], dual.stride, ceiling, limit), 0, -1
    while settled < budget and closing < 0 and has_room(queue, BATCH_ROOM + gates.head.size):
        taken = take(queue, batch, min(count(queue) // _SHARE + 1, _BATCH))
        if taken == 0:
            break
        current, any_gate = _settle(nodes, batch, ways, taken, bounds)
        settled += current
        for i in range(taken if any_gate else 0):
            if ways[i] >= 0:
                continue
            label, node, ways[i] = batch[i, 0], batch[i, 1] & _LOW, 0
            gate = gate_of(gates.node, node)
            link = _leave_gate(dual, trails, queue, gate, label, batch[i, 1] >> 32, limit)
            if link >= 0 and trails.since[gate] < value:
                closing, value = link, trails.since[gate]
            for way in range(0, 8, dual.stride):
                if not gates.closed[gate] >> way & 1:
                    ways[i] |= _lower(nodes, node + steps[way], label) << way
        _queue_fallen(nodes, steps, trails, queue, taken, bounds)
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
