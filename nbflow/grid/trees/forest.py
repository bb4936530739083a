"""The two forests: one grows from the nodes with an excess, the other from those with a deficit.

Side 0 is the sources' forest, where flow runs from parent to child, and side 1 the sinks'.

A node's depth is positive on side 0, negative on side 1, and 0 if it is in no tree. Its size tells
that a new parent is no descendant, in one of two ways.

In an image it is a rank, always above the parent's. Ranks are spaced out, so that a few nodes can
be reordered without touching what hangs below them. Stamps stay 0.

In a raster, where a full cell cuts off wide branches, it is the count of nodes up to the root, as
seen at the time of the stamp. Towards a root, stamps never fall, and where they are equal depths
do. A node with the present time has a root, or has just been released, and one that has a root
keeps it until the next path. So a node is an orphan at most once between two paths.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import IdArray
from nbflow.grid.trees.lattice import Lattice

ROOT, NO_PARENT = -1, -2
GAP = 64  # between the ranks of a node and its new child; 1 in the upper half of their range
ROOT_RANK = 64 * GAP  # which leaves room below a root
COUNTER_LIMIT = 2**30  # for depths and times; one more path or branch still fits in 32 bits

# A node's bits: the directions in which it can send, those from which it can receive, the
# direction of its parent, and whether it is in the queue. Shifted by MAX_DEGREE * side, the first
# two give the directions in which a tree of that side can grow.
MAX_DEGREE = 12
DIRECTIONS = (1 << MAX_DEGREE) - 1
QUEUED = 1 << 2 * MAX_DEGREE
UPWARD = 2 * MAX_DEGREE + 1

VISIT = 8  # the work of scanning a node, where a step along a path is 1
COUNTS = ("value", "paths", "orphans", "work")
_ENDS = ("front", "back", "waiting", "first", "last")
_STATE = np.dtype(  # padded, so that two threads' states share no cache line
    [(name, np.int64) for name in (*COUNTS, "time", "worn", *_ENDS)] + [("padding", np.int64, 16)],
    align=True,
)


class Forest(NamedTuple):
    """While a node has a parent, its `room` stands for the lattice's on the arc between them.

    A root's `room` stands for its excess or deficit. So a path is walked without the lattice.
    """

    nodes: NDArray[Any]  # records of parent, depth, room, bits and stamp
    queue: IdArray  # a ring, from `front` to `back`: the nodes that may still grow
    # A path. Then orphans: some that wait, below `waiting`, and a ring from `first` to `last`.
    orphans: IdArray
    regrown: IdArray  # scratch
    state: NDArray[Any]  # one record


def empty_forest(lattice: Lattice) -> Forest:
    fields = [
        ("parent", "i4"),
        ("stamp", "i4"),
        ("room", lattice.room.dtype),
        ("depth", "i4"),
        ("bits", "i4"),
    ]
    n = lattice.excess.size
    queue, orphans, regrown = (np.empty(n + 2, np.int32) for _ in range(3))
    nodes = np.empty(n, np.dtype(fields, align=True))
    return Forest(nodes, queue, orphans, regrown, np.zeros(1, _STATE))


def halves(forest: Forest, middle: int) -> tuple[Forest, Forest]:
    """For the nodes below `middle` and for the others: the same memory, but states of their own."""
    nodes, queue, orphans, regrown, _ = forest
    low, high = (
        Forest(nodes, queue[part], orphans[part], regrown[part], np.zeros(1, _STATE))
        for part in (slice(middle + 1), slice(middle + 1, None))
    )
    return low, high


@bare_kernel
def plant(lattice: Lattice, forest: Forest, low: int, high: int) -> None:
    """Make each excess or deficit from `low` to `high` a root, and hide arcs out of that range."""
    room, excess, step, arc, _, degree, split = lattice
    nodes, queue, state = forest.nodes, forest.queue, forest.state[0]
    count = 0
    for v in range(low, high):
        amount = signed(excess[unsigned(v)])
        sign = signed(amount > 0) - signed(amount < 0)
        bits, unlike, table = 0, 0, (v & split) * degree
        for d in range(degree):
            w = v + step[unsigned(table + d)]
            if low <= w < high:
                a = v * degree + arc[unsigned(table + d)]
                bits |= (room[np.uint64(a)] > 0) << d
                bits |= (room[np.uint64(a ^ 1)] > 0) << d + MAX_DEGREE
                unlike |= (excess[unsigned(w)] * sign <= 0) << d
        grows = (sign != 0) & (bits >> MAX_DEGREE * (sign < 0) & unlike != 0)
        node = nodes[unsigned(v)]
        node.parent = ROOT if sign else NO_PARENT
        node.depth, node.stamp = sign * (1 if split else ROOT_RANK), 0
        node.room, node.bits = abs(amount), bits | QUEUED * grows
        queue[unsigned(count)] = v
        count += grows
    state.front, state.back, state.waiting, state.first, state.last = 0, count, 0, 0, 0
    state.time = state.worn = 0


@bare_kernel
def join_halves(lattice: Lattice, forest: Forest, middle: int, reach: int) -> None:
    """Show the arcs between two halves that are done. Their ends are in `reach` of `middle`."""
    room, excess, step, arc, _, degree, split = lattice
    count = 0
    for v in range(max(middle - reach, 0), min(middle + reach, excess.size)):
        node, table = forest.nodes[v], (v & split) * degree
        for d in range(degree):
            w = v + step[table + d]
            if 0 <= w < excess.size and (w < middle) != (v < middle):
                a = v * degree + arc[table + d]
                node.bits |= (room[a] > 0) << d | (room[a ^ 1] > 0) << d + MAX_DEGREE
        node.bits |= QUEUED
        forest.queue[count] = v
        count += 1
    forest.state[0].back = count


@inline_kernel
def after(i: int, ring: IdArray) -> int:
    return i + 1 if i + 1 < ring.size else 0


@inline_kernel
def activate(forest: Forest, v: int) -> None:
    node, state = forest.nodes[unsigned(v)], forest.state[0]
    if not node.bits & QUEUED:
        node.bits |= QUEUED
        forest.queue[unsigned(state.back)] = v
        state.back = after(state.back, forest.queue)


@inline_kernel
def attach(node: Any, parent: int, upward: int, room: int) -> None:
    node.parent, node.room = parent, room
    node.bits = node.bits & (1 << UPWARD) - 1 | upward << UPWARD


@inline_kernel
def lower_room(lattice: Lattice, nodes: NDArray[Any], v: int, d: int, side: int, left: int) -> None:
    """Send flow out of `v` in direction d, or into it if `side` is 1, until `left` room remains."""
    room, _, step, arc, back, degree, split = lattice
    t = unsigned((v & split) * degree + d)
    a = (v * degree + arc[t]) ^ side
    amount = room[np.uint64(a)] - left
    if amount:
        room[np.uint64(a)] = left
        room[np.uint64(a ^ 1)] += amount
        here, there = nodes[unsigned(v)], nodes[unsigned(v + step[t])]
        along, against, full = MAX_DEGREE * side, MAX_DEGREE * (1 - side), signed(left == 0)
        here.bits = (here.bits | 1 << d + against) & ~(full << d + along)
        there.bits = (there.bits | 1 << back[t] + along) & ~(full << back[t] + against)


@inline_kernel
def detach(lattice: Lattice, nodes: NDArray[Any], v: int) -> None:
    """Part `v` from its parent, and give the lattice the flow that has passed between them."""
    node = nodes[unsigned(v)]
    lower_room(lattice, nodes, v, node.bits >> UPWARD, signed(node.depth > 0), signed(node.room))
    node.parent = NO_PARENT


@bare_kernel
def fell(lattice: Lattice, forest: Forest) -> None:
    """Bring the lattice up to date. Of the forest, only the depths still mean something."""
    nodes = forest.nodes
    for v in range(nodes.size):
        node = nodes[v]
        amount = node.room if node.parent == ROOT else 0
        lattice.excess[v] = amount if node.depth > 0 else -amount
        if node.parent >= 0:
            detach(lattice, nodes, v)
