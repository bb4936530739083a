"""After a path is filled, the nodes that it cut off, the orphans, look for new parents.

A new parent must not hang from the orphan itself. `forest` describes the two ways to know that.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import signed, trailing_zeros, unsigned
from nbflow._base.jit import inline_kernel
from nbflow.grid.trees.forest import (
    DIRECTIONS,
    GAP,
    MAX_DEGREE,
    NO_PARENT,
    ROOT,
    VISIT,
    Forest,
    activate,
    after,
    attach,
    detach,
)
from nbflow.grid.trees.lattice import Lattice

_DETOUR = 16  # nodes; a longer way round makes a worse tree than growing the branch anew


@inline_kernel
def adopt_orphan(lattice: Lattice, forest: Forest) -> None:
    """Give the first orphan a parent, or else release it."""
    room, _, step, arc, _, degree, split = lattice
    nodes, state = forest.nodes, forest.state[0]
    v = signed(forest.orphans[unsigned(state.first)])
    state.first = after(state.first, forest.orphans)
    node, table = nodes[unsigned(v)], (v & split) * degree
    if node.parent != NO_PARENT:  # regrowth has reached it
        return
    state.orphans += 1
    state.work += VISIT
    side = signed(node.depth < 0)
    sign = 1 - 2 * side
    ways = node.bits >> MAX_DEGREE * (1 - side) & DIRECTIONS
    lowest, candidates = 1 << 62, 0  # the least depth, with its direction in the last 4 bits
    while ways:
        d = trailing_zeros(ways)
        ways &= ways - 1
        other = nodes[unsigned(v + step[unsigned(table + d)])]
        depth = other.depth * sign
        fits = (depth > 0) & (other.parent != v)
        candidates |= fits << d
        lowest = min(lowest, depth << 4 | d if fits else lowest)
    if split:
        upward = _choose_by_stamp(lattice, forest, v, sign, candidates)
    elif lowest >> 4 < node.depth * sign:
        # It may hang from another orphan. That costs one more adoption, if it is released.
        node.depth, upward = min(node.depth * sign, (lowest >> 4) + GAP) * sign, lowest & 15
    else:
        upward = -1
        while candidates and upward < 0:
            d = trailing_zeros(candidates)
            candidates &= candidates - 1
            if _make_way(nodes, v + step[unsigned(d)], node.depth * sign, sign):
                upward = d
    if upward < 0:
        _release(lattice, forest, v, side)
        return
    t = unsigned(table + upward)
    attach(node, v + step[t], upward, signed(room[np.uint64((v * degree + arc[t]) ^ side ^ 1)]))
    if split and state.first != state.last:
        _regrow(lattice, forest, v, side)


@inline_kernel
def _make_way(nodes: NDArray[Any], start: int, depth: int, sign: int) -> bool:
    """Lower `start` and a few of its ancestors below `depth`, unless they hang from an orphan."""
    top, length = start, 1
    while top >= 0 and nodes[unsigned(top)].depth * sign >= depth:
        if length == _DETOUR:
            return False
        top, length = signed(nodes[unsigned(top)].parent), length + 1
    if top == NO_PARENT:
        return False
    floor = 0 if top == ROOT else nodes[unsigned(top)].depth * sign
    gap = min(signed(unsigned(depth - floor) // unsigned(length)), GAP)
    while gap and start != top:
        depth -= gap
        node = nodes[unsigned(start)]
        node.depth, start = depth * sign, signed(node.parent)
    return gap > 0


@inline_kernel
def _choose_by_stamp(lattice: Lattice, forest: Forest, v: int, sign: int, candidates: int) -> int:
    """The direction of the candidate that is nearest to a root, or -1 if none has one."""
    nodes, state, table = forest.nodes, forest.state[0], (v & lattice.split) * lattice.degree
    least, upward = 0, -1
    while candidates:
        d = trailing_zeros(candidates)
        candidates &= candidates - 1
        depth = _true_depth(nodes, state, v + lattice.step[unsigned(table + d)], sign)
        if depth and (depth < least or not least):
            least, upward = depth, d
    nodes[unsigned(v)].depth, nodes[unsigned(v)].stamp = (least + 1) * sign, state.time
    return upward


@inline_kernel
def _true_depth(nodes: NDArray[Any], state: Any, v: int, sign: int) -> int:
    """0 if `v` hangs from an orphan. Otherwise its way to the root is stamped."""
    time, top, steps = state.time, v, 0
    while top >= 0 and nodes[unsigned(top)].stamp != time:
        top, steps = signed(nodes[unsigned(top)].parent), steps + 1
    state.work += steps
    if top == NO_PARENT:
        return 0
    depth = steps if top == ROOT else steps + nodes[unsigned(top)].depth * sign
    for i in range(steps):
        node = nodes[unsigned(v)]
        node.stamp, node.depth, v = time, (depth - i) * sign, signed(node.parent)
    return depth


@inline_kernel
def _release(lattice: Lattice, forest: Forest, v: int, side: int) -> None:
    """`v` leaves the forest. Its children become orphans, and its neighbours may grow into it."""
    nodes, step, state = forest.nodes, lattice.step, forest.state[0]
    node, table = nodes[unsigned(v)], (v & lattice.split) * lattice.degree
    node.depth = 0
    ways = node.bits >> MAX_DEGREE * side & DIRECTIONS
    while ways:
        w = v + step[unsigned(table + trailing_zeros(ways))]
        ways &= ways - 1
        if nodes[unsigned(w)].parent == v:
            detach(lattice, nodes, w)
            forest.orphans[unsigned(state.last)] = w
            state.last = after(state.last, forest.orphans)
    ways = node.bits >> MAX_DEGREE * (1 - side) & DIRECTIONS
    while ways:
        w = v + step[unsigned(table + trailing_zeros(ways))]
        ways &= ways - 1
        if nodes[unsigned(w)].depth * (1 - 2 * side) > 0:
            activate(forest, w)


@inline_kernel
def _regrow(lattice: Lattice, forest: Forest, start: int, side: int) -> None:
    """Grow from an adopted node through those just released, to the orphans beyond them.

    Otherwise the front of orphans outruns the adoptions, and takes a whole wide branch apart.
    """
    room, _, step, arc, back, degree, split = lattice
    nodes, regrown, state = forest.nodes, forest.regrown, forest.state[0]
    sign, time = 1 - 2 * side, state.time
    regrown[0], done, count = start, 0, 1
    while done < count:
        v = signed(regrown[unsigned(done)])
        done += 1
        node = nodes[unsigned(v)]
        ways = node.bits >> MAX_DEGREE * side & DIRECTIONS
        while ways:
            t = unsigned((v & split) * degree + trailing_zeros(ways))
            ways &= ways - 1
            w = v + step[t]
            other = nodes[unsigned(w)]
            released = (other.depth == 0) & (other.stamp == time)
            if released | (other.parent == NO_PARENT) & (other.depth * sign > 0):
                if released:
                    activate(forest, w)
                other.depth, other.stamp = node.depth + sign, time
                attach(other, v, back[t], signed(room[np.uint64((v * degree + arc[t]) ^ side)]))
                regrown[unsigned(count)] = w
                count += 1
    state.work += VISIT * count
