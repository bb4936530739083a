"""The left-right planarity test of de Fraysseix and Rosenstiehl, in linear time.

A graph is planar exactly when the back edges of a depth-first tree can each be put left or right
of the tree so that none cross. `search_tree` builds the tree, `_choose_sides` solves the
constraints, and `_embed` turns the sides into a rotation.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import ByteArray, IdArray, IntArray
from nbflow.embedding.planarity_tree import BACK, CHILD, DART, LOW, SIBLING, SLICE, search_tree

# A conflict pair is two intervals of back edges that must lie on opposite sides. An interval is a
# list through `ref` from the edge that returns highest (TOP) to the one that returns lowest (END).
_LEFT_TOP, _LEFT_END, _RIGHT_TOP, _RIGHT_END = 0, 1, 2, 3
_OTHER_SIDE = 2  # column ^ _OTHER_SIDE is the same column of the other interval

# The columns of `_Walk.path`. The tree edge into the vertex comes first in both passes.
_EDGE = 0
_PAIRS_BELOW, _LOWEST_EDGE = 1, 2  # choosing: pairs from before that edge; its lowest back edge
_BEFORE_CHILD, _LAST_DART = 1, 2  # embedding: the dart before the current child's; the list's end

_PAUSED, _DONE, _CONFLICT = 0, 1, 2


class _Walk(NamedTuple):
    """A pass over the tree. An edge is on the side of its `ref`, or the other if `flipped`."""

    edges: IdArray
    ref: IdArray  # per edge; with none, `flipped` means left
    flipped: ByteArray
    path: IdArray  # per height
    state: IntArray  # height, next edge, top conflict pair


def planar_rotation(n: int, tail: IdArray) -> IdArray | None:
    """For each dart the next one around its tail in a plane embedding, or None if there is none.

    The graph is simple, and need not be connected. Dart ``d ^ 1`` reverses dart d.
    """
    if n >= 3 and tail.size > 6 * n - 12:
        return None
    edges = search_tree(n, tail)
    walk = _Walk(
        edges,
        ref=np.zeros(len(edges), np.int32),
        flipped=np.zeros(len(edges), np.uint8),
        path=np.zeros((n + 1, 3), np.int32),
        state=np.array([0, edges[0, CHILD], 0], np.int64),
    )
    pairs = np.zeros((len(edges), 4), np.int32)  # a stack, on top of an empty pair
    while (outcome := _choose_sides(walk, pairs, SLICE)) == _PAUSED:
        checkpoint("planarity")
    if outcome == _CONFLICT:
        return None
    del pairs
    succ = np.empty(tail.size + 2, np.int32)
    walk.state[:2] = 0, edges[0, CHILD]
    walk.path[0, _LAST_DART] = tail.size
    while not _embed(walk, succ, SLICE):
        checkpoint("planarity")
    return succ[: tail.size]


@bare_kernel
def _choose_sides(walk: _Walk, pairs: IdArray, steps: int) -> int:
    """Advance the search for sides by `steps` edges.

    The pairs hold every back edge that was passed and returns above the current vertex, apart
    from those tied by `ref` to a lowest one.
    """
    edges, ref, _, path, state = walk
    h, e, top = state[0], state[1], state[2]
    for _step in range(steps):
        if e == 0:  # no out-edge is left: go back up the tree edge
            if h <= 1:
                if h == 0:
                    return _DONE
                h, e = 0, edges[path[1, _EDGE], SIBLING]
                continue
            e, below, lowest = path[h, _EDGE], path[h, _PAIRS_BELOW], path[h, _LOWEST_EDGE]
            h -= 1
            top = _drop_returns(walk, pairs, top, h)
            if edges[e, LOW] < h:  # a tree edge takes the side of its highest return
                left, right = pairs[top, _LEFT_TOP], pairs[top, _RIGHT_TOP]
                ref[e] = left if edges[left, LOW] > edges[right, LOW] else right
        elif edges[e, CHILD] == BACK:
            below, lowest = top, e
            top += 1
            pairs[top, _LEFT_TOP] = pairs[top, _LEFT_END] = 0
            pairs[top, _RIGHT_TOP] = pairs[top, _RIGHT_END] = e
        else:
            h += 1
            path[h, _EDGE], path[h, _PAIRS_BELOW] = e, top
            e = edges[e, CHILD]
            continue
        if edges[e, LOW] < h:
            if e == edges[path[h, _EDGE], CHILD]:
                path[h, _LOWEST_EDGE] = lowest
            else:
                top = _merge_pairs(walk, pairs, top, below, edges[e, LOW], path[h, _LOWEST_EDGE])
                if top < 0:
                    return _CONFLICT
        e = edges[e, SIBLING]
    state[0], state[1], state[2] = h, e, top
    return _PAUSED


@bare_kernel
def _merge_pairs(walk: _Walk, pairs: IdArray, top: int, below: int, low: int, lowest: int) -> int:
    """Add the constraints of an out-edge that is not the first. Returns the new top, or -1.

    The edge owns the pairs above `below` and returns down to `low`; `lowest` is the lowest back
    edge of its first sibling. Its own back edges must share a side, and those of earlier siblings
    that return above `low` must take the other.
    """
    edges, ref = walk.edges, walk.ref
    left_top = left_end = right_top = right_end = 0
    while top > below:
        if pairs[top, _LEFT_TOP] and pairs[top, _RIGHT_TOP]:
            return -1
        side = _LEFT_TOP if pairs[top, _LEFT_TOP] else _RIGHT_TOP
        first, end = pairs[top, side], pairs[top, side + 1]
        if edges[end, LOW] == edges[lowest, LOW]:
            ref[end] = lowest
        else:
            if right_top:
                ref[right_end] = first
            else:
                right_top = first
            right_end = end
        top -= 1
    while True:
        left_clashes = edges[pairs[top, _LEFT_TOP], LOW] > low
        right_clashes = edges[pairs[top, _RIGHT_TOP], LOW] > low
        if left_clashes and right_clashes:
            return -1
        if not (left_clashes or right_clashes):
            break
        side = _LEFT_TOP if left_clashes else _RIGHT_TOP
        if left_top:
            ref[left_end] = pairs[top, side]
        else:
            left_top = pairs[top, side]
        left_end = pairs[top, side + 1]
        side ^= _OTHER_SIDE
        if pairs[top, side]:
            ref[right_end] = pairs[top, side]
            right_end = pairs[top, side + 1]
        top -= 1
    if right_top:
        top += 1
        pairs[top, _LEFT_TOP], pairs[top, _LEFT_END] = left_top, left_end
        pairs[top, _RIGHT_TOP], pairs[top, _RIGHT_END] = right_top, right_end
    return top


@bare_kernel
def _drop_returns(walk: _Walk, pairs: IdArray, top: int, height: int) -> int:
    """Remove the back edges that end at `height`, and fix their sides. Returns the new top."""
    edges, ref, flipped, _, _ = walk
    while top:
        left, right = pairs[top, _LEFT_END], pairs[top, _RIGHT_END]
        if (left and edges[left, LOW] < height) or (right and edges[right, LOW] < height):
            break
        flipped[left] = 1
        top -= 1
    for side in (_LEFT_TOP, _RIGHT_TOP):
        while edges[pairs[top, side], LOW] == height:
            pairs[top, side] = ref[pairs[top, side]]
        end = pairs[top, side + 1]
        if end and not pairs[top, side]:
            ref[end], flipped[end] = pairs[top, (side ^ _OTHER_SIDE) + 1], 1
            pairs[top, side + 1] = 0
    return top


@bare_kernel
def _embed(walk: _Walk, succ: IdArray, steps: int) -> bool:
    """Advance the building of `succ` by `steps` edges; True once it is complete.

    Each vertex of the path has an open list of darts, which starts with the one to its parent.
    A back edge joins its head's list just left or just right of the tree edge that it came by.
    """
    edges, _, flipped, path, state = walk
    h, e = state[0], state[1]
    for _step in range(steps):
        if e == 0:
            if h == 0:
                return True
            e = path[h, _EDGE]
            up = edges[e, DART] ^ 1
            succ[path[h, _LAST_DART]] = up if h > 1 else succ[up]  # a root's parent is virtual
            h -= 1
        else:
            dart = edges[e, DART]
            path[h, _BEFORE_CHILD] = path[h, _LAST_DART]
            succ[path[h, _LAST_DART]] = dart
            path[h, _LAST_DART] = dart
            if edges[e, CHILD] != BACK:
                h += 1
                path[h, _EDGE], path[h, _LAST_DART] = e, dart ^ 1
                e = _order_left_to_right(walk, edges[e, CHILD])
                continue
            low = edges[e, LOW]
            before = path[low, _BEFORE_CHILD] if flipped[e] else edges[path[low + 1, _EDGE], DART]
            succ[dart ^ 1] = succ[before]
            succ[before] = dart ^ 1
            if path[low, _LAST_DART] == before:
                path[low, _LAST_DART] = dart ^ 1
        e = edges[e, SIBLING]
    state[0], state[1] = h, e
    return False


@bare_kernel
def _order_left_to_right(walk: _Walk, e: int) -> int:
    """Relink e and its siblings: the left ones from the inside out, then the right ones inwards.

    Returns the first. Each `ref` is followed twice and then cleared, so all calls take linear time.
    """
    edges, ref, flipped, _, _ = walk
    first = last = 0
    while e:
        left, link = 0, e
        while link:
            left ^= flipped[link]
            link = ref[link]
        link = e
        while link:
            flipped[link], left = left, left ^ flipped[link]
            ref[link], link = 0, ref[link]
        following, edges[e, SIBLING] = edges[e, SIBLING], 0
        if not first:
            first = last = e
        elif flipped[e]:
            edges[e, SIBLING], first = first, e
        else:
            edges[last, SIBLING], last = e, e
        e = following
    return first
