"""Boykov and Kolmogorov's search: grow both forests, augment where they meet, and mend them.

An orphan looks for a new parent by rank (see `forest`), where they walk to the root.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import leading_zeros, signed, trailing_zeros, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow.grid.trees.forest import (
    DIRECTIONS,
    MAX_DEGREE,
    NO_PARENT,
    QUEUED,
    ROOT,
    UPWARD,
    Forest,
    detach,
    lower_room,
)
from nbflow.grid.trees.lattice import Lattice

_GAP = 64  # between the ranks of a node and its new child; 1 in the upper half of their range
_DETOUR = 16  # nodes; a longer way round makes a worse tree than growing the branch anew
_VISIT = 8  # the work of scanning a node, where a step along a path is 1


@bare_kernel
def grow_forests(
    lattice: Lattice, forest: Forest, deadline: int, value_limit: int, rank_limit: int
) -> bool:
    """Return True when no path is left, or the value has reached its limit.

    Return False when the work has reached `deadline`, or the ranks are `worn` up to their limit.
    """
    state = forest.state[0]
    while state.work < deadline and not state.worn:
        if state.first != state.last:
            _adopt(lattice, forest)
        elif state.front == state.back or state.value >= value_limit:
            return True
        else:
            _grow(lattice, forest, rank_limit)
    return False


@inline_kernel
def _after(i: int, ring: NDArray[Any]) -> int:
    return i + 1 if i + 1 < ring.size else 0


@inline_kernel
def _activate(forest: Forest, v: int) -> None:
    node, state = forest.nodes[unsigned(v)], forest.state[0]
    if not node.bits & QUEUED:
        node.bits |= QUEUED
        forest.queue[unsigned(state.back)] = v
        state.back = _after(state.back, forest.queue)


@inline_kernel
def _attach(node: Any, parent: int, upward: int, room: int) -> None:
    node.parent, node.room = parent, room
    node.bits = node.bits & (1 << UPWARD) - 1 | upward << UPWARD


@inline_kernel
def _grow(lattice: Lattice, forest: Forest, rank_limit: int) -> None:
    """Scan the first node of the queue. If it meets the other forest, augment, and it stays."""
    room, _, step, arc, back, degree, split = lattice
    nodes, state = forest.nodes, forest.state[0]
    v = signed(forest.queue[unsigned(state.front)])
    node = nodes[unsigned(v)]
    if node.rank:
        side = signed(node.rank < 0)
        sign = 1 - 2 * side
        rank = node.rank * sign
        rank += _GAP if 2 * rank < rank_limit else 1
        if rank > rank_limit:
            state.worn = 1
            return
        state.work += _VISIT
        ways = node.bits >> MAX_DEGREE * side & DIRECTIONS
        # A fixed order grows combs, where one full arc of the spine cuts off every tooth.
        backwards = v * 2654435761 & 1 << 31
        while ways:
            d = 63 - leading_zeros(ways) if backwards else trailing_zeros(ways)
            ways ^= 1 << d
            t = unsigned((v & split) * degree + d)
            w = v + step[t]
            other = nodes[unsigned(w)]
            its_rank = other.rank * sign
            if 0 < its_rank <= rank:
                continue
            a = np.uint64((v * degree + arc[t]) ^ side)
            if its_rank < 0:
                lower_room(lattice, nodes, v, d, side, _augment(lattice, forest, v, w, room[a]))
                return
            if its_rank == 0:
                _activate(forest, w)
            elif other.parent == ROOT:
                continue
            else:  # v is nearer to a root than its parent
                detach(lattice, nodes, w)
            other.rank = rank * sign
            _attach(other, v, back[t], signed(room[a]))
    node.bits &= ~QUEUED
    state.front = _after(state.front, forest.queue)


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
    state.first, state.last = 0, count
    state.value += amount
    state.paths += 1
    state.work += length
    return room - amount


@inline_kernel
def _make_way(nodes: NDArray[Any], start: int, rank: int, sign: int) -> bool:
    """Lower `start` and a few of its ancestors below `rank`, unless they hang from an orphan."""
    top, length = start, 1
    while top >= 0 and nodes[unsigned(top)].rank * sign >= rank:
        if length == _DETOUR:
            return False
        top, length = signed(nodes[unsigned(top)].parent), length + 1
    if top == NO_PARENT:
        return False
    floor = 0 if top == ROOT else nodes[unsigned(top)].rank * sign
    gap = min(signed(unsigned(rank - floor) // unsigned(length)), _GAP)
    while gap and start != top:
        rank -= gap
        node = nodes[unsigned(start)]
        node.rank, start = rank * sign, signed(node.parent)
    return gap > 0


@inline_kernel
def _adopt(lattice: Lattice, forest: Forest) -> None:
    """Find the first orphan a parent. Failing that, it leaves the forest and orphans its children.

    The parent may hang from an orphan of lower rank. That costs at most a second adoption for each
    neighbour that leaves.
    """
    room, _, step, arc, _, degree, split = lattice
    nodes, orphans, state = forest.nodes, forest.orphans, forest.state[0]
    v = signed(orphans[unsigned(state.first)])
    state.first = _after(state.first, orphans)
    state.orphans += 1
    state.work += _VISIT
    node, table = nodes[unsigned(v)], (v & split) * degree
    side = signed(node.rank < 0)
    sign = 1 - 2 * side
    rank = node.rank * sign

    ways = node.bits >> MAX_DEGREE * (1 - side) & DIRECTIONS
    best, candidates = rank << 4, 0
    while ways:
        d = trailing_zeros(ways)
        ways &= ways - 1
        other = nodes[unsigned(v + step[unsigned(table + d)])]
        its_rank = other.rank * sign
        fits = (its_rank > 0) & (other.parent != v)
        candidates |= fits << d
        best = min(best, its_rank << 4 | d if fits else best)
    found, d = best >> 4 < rank, best & 15
    if found:
        node.rank = min(rank, (best >> 4) + _GAP) * sign
    while candidates and not found:
        d = trailing_zeros(candidates)
        candidates &= candidates - 1
        found = _make_way(nodes, v + step[unsigned(table + d)], rank, sign)
    if found:
        t = unsigned(table + d)
        _attach(node, v + step[t], d, signed(room[np.uint64((v * degree + arc[t]) ^ side ^ 1)]))
        return

    node.rank = 0
    ways = node.bits >> MAX_DEGREE * side & DIRECTIONS
    while ways:
        w = v + step[unsigned(table + trailing_zeros(ways))]
        ways &= ways - 1
        if nodes[unsigned(w)].parent == v:
            detach(lattice, nodes, w)
            orphans[unsigned(state.last)] = w
            state.last = _after(state.last, orphans)
    ways = node.bits >> MAX_DEGREE * (1 - side) & DIRECTIONS
    while ways:
        w = v + step[unsigned(table + trailing_zeros(ways))]
        ways &= ways - 1
        if nodes[unsigned(w)].rank * sign > 0:
            _activate(forest, w)
