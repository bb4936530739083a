"""Boykov and Kolmogorov's search: grow both forests, and augment where they meet."""

import numpy as np

from nbflow._base.intrinsics import leading_zeros, signed, trailing_zeros, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow.grid.trees.adoption import adopt_orphan
from nbflow.grid.trees.forest import (
    DIRECTIONS,
    GAP,
    MAX_DEGREE,
    NO_PARENT,
    QUEUED,
    ROOT,
    VISIT,
    Forest,
    activate,
    after,
    attach,
    detach,
    lower_room,
)
from nbflow.grid.trees.lattice import Lattice


@bare_kernel
def grow_forests(
    lattice: Lattice, forest: Forest, deadline: int, value_limit: int, counter_limit: int
) -> bool:
    """Return True when no path is left, or the value has reached its limit.

    Return False when the work has reached `deadline`, or a counter is `worn` up to its limit.
    """
    state = forest.state[0]
    while state.work < deadline and not state.worn:
        if state.first != state.last:
            adopt_orphan(lattice, forest)
        elif state.waiting:
            # In a raster, one at a time from the roots down: a lower one sees no root before that.
            state.first, state.last = state.waiting - 1, state.waiting
            state.waiting -= 1
        elif state.front == state.back or state.value >= value_limit:
            return True
        else:
            _grow(lattice, forest, counter_limit)
    return False


@inline_kernel
def _grow(lattice: Lattice, forest: Forest, counter_limit: int) -> None:
    """Scan the first node of the queue. If it meets the other forest, augment, and it stays."""
    room, _, step, arc, back, degree, split = lattice
    nodes, state = forest.nodes, forest.state[0]
    v = signed(forest.queue[unsigned(state.front)])
    node = nodes[unsigned(v)]
    if node.depth:
        side = signed(node.depth < 0)
        sign = 1 - 2 * side
        depth, stamp = node.depth * sign, node.stamp
        depth += 1 if split or 2 * depth > counter_limit else GAP
        state.work += VISIT
        if max(depth, state.time) > counter_limit:
            state.worn = 1
            return
        ways = node.bits >> MAX_DEGREE * side & DIRECTIONS
        # A fixed order grows combs, where one full arc of the spine cuts off every tooth.
        backwards = v * 2654435761 & 1 << 31
        while ways:
            d = 63 - leading_zeros(ways) if backwards else trailing_zeros(ways)
            ways ^= 1 << d
            t = unsigned((v & split) * degree + d)
            w = v + step[t]
            other = nodes[unsigned(w)]
            its_depth = other.depth * sign
            if (its_depth > 0) & ((its_depth <= depth) | (other.stamp > stamp)):
                continue
            a = np.uint64((v * degree + arc[t]) ^ side)
            if its_depth < 0:
                lower_room(lattice, nodes, v, d, side, _augment(lattice, forest, v, w, room[a]))
                return
            if its_depth == 0:
                activate(forest, w)
            elif other.parent == ROOT:
                continue
            else:  # v is nearer to a root than its parent, and so no descendant
                detach(lattice, nodes, w)
            other.depth, other.stamp = depth * sign, stamp
            attach(other, v, back[t], signed(room[a]))
    node.bits &= ~QUEUED
    state.front = after(state.front, forest.queue)


@inline_kernel
def _augment(lattice: Lattice, forest: Forest, v: int, w: int, room: int) -> int:
    """Fill the path through the arc between `v` and `w`, and return what is left of its `room`."""
    nodes, path, state = forest.nodes, forest.orphans, forest.state[0]
    amount, length = signed(room), 0
    while v | w >= 0:  # both halves at once, so that their loads overlap
        here, there = nodes[unsigned(v)], nodes[unsigned(w)]
        path[unsigned(length)], path[unsigned(length + 1)] = v, w
        amount = min(amount, min(here.room, there.room))
        v, w, length = signed(here.parent), signed(there.parent), length + 2
    v = max(v, w)
    while v >= 0:
        here = nodes[unsigned(v)]
        path[unsigned(length)] = v
        amount = min(amount, here.room)
        v, length = signed(here.parent), length + 1
    count = 0
    for i in range(length):
        v = signed(path[i])
        here = nodes[unsigned(v)]
        here.room -= amount
        if here.room == 0:
            if here.parent != ROOT:
                detach(lattice, nodes, v)
            here.parent = NO_PARENT
            path[unsigned(count)] = v
            count += 1
    state.time += lattice.split
    state.waiting = count * lattice.split
    state.first, state.last = 0, count - state.waiting
    state.value += amount
    state.paths += 1
    state.work += length
    return room - amount
