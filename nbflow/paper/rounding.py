"""A step part of the way from one flow to another, rounded to integers in G° (section 4.1)."""

from fractions import Fraction

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray
from nbflow.core.darts import pair
from nbflow.planar.rings import Rings, lift
from nbflow.structures.linkcut import Forest, augment, evert, find_root, flush, link, new_forest

FINEST = 2**30  # the largest denominator of a step: the product of two such numbers is safe
SLICE_EDGES = 2**17  # edges rounded between two checkpoints


def step_towards(rings: Rings, flow: IntArray, goal: IntArray, share: Fraction) -> IntArray:
    """``flow + share * (goal - flow)``, with each dart of G° rounded up or down.

    Both are flows of G of one value that fit the rings, and so is the result.
    """
    stepped = lift(rings, flow)[0::2]
    change = lift(rings, goal)[0::2] - stepped
    edges = np.flatnonzero(change)
    whole, rest = np.divmod(change[edges], share.denominator)
    carry, rest = np.divmod(rest * share.numerator, share.denominator)
    stepped[edges] += whole * share.numerator + carry
    edges, rest = edges[rest > 0], rest[rest > 0]

    # With the sources as one vertex and the sinks as another, the change is a circulation.
    merged = np.arange(rings.graph.first.size)
    merged[rings.sources], merged[rings.sinks] = rings.sources[0], rings.sinks[0]
    tail = merged[rings.graph.tail[pair(2 * edges, 2 * edges + 1)]]
    room = pair(share.denominator - rest, rest)
    forest = new_forest(merged.size, edges.size)
    for first in range(0, edges.size, SLICE_EDGES):
        checkpoint("rounding", first / edges.size)
        _cancel_fractions(tail, room, forest, first, min(first + SLICE_EDGES, edges.size))
    flush(forest, room)
    stepped[edges] += room[0::2] == 0
    return pair(stepped, -stepped)[: rings.darts]


@bare_kernel
def _cancel_fractions(
    tail: IntArray, room: IntArray, forest: Forest, first: int, stop: int
) -> None:
    """Add edges to the forest, pushing around each cycle that closes until an edge is whole.

    `room` is the way to the next integer along each dart. Edges outside the forest are whole, and
    every vertex has a whole excess; so, from the leaves inwards, those of the last forest are too.
    """
    for d in range(2 * first, 2 * stop, 2):
        u, v = tail[d], tail[d + 1]
        evert(forest, u)
        if find_root(forest, v) == u:
            amount, _ = augment(forest, room, v, room[d])
            room[d] -= amount
            room[d + 1] += amount
        if room[d] > 0:
            link(forest, room, u, v, d)
