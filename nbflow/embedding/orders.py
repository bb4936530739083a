"""The counter-clockwise order of the darts around each vertex, from each kind of input."""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import AHEAD, prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, kernel
from nbflow._base.threads import in_parts
from nbflow._base.types import INF, FloatArray, IdArray, IntArray
from nbflow.embedding.edges import Edges

_RANKED_DEGREE = 32  # up to here, counting smaller angles beats sorting
_DART_BITS = 29  # what the size limit needs; the other 34 bits of a key hold the angle
_DART_MASK, _TURN = 2**_DART_BITS - 1, 2**34


class Order(NamedTuple):
    start: IdArray  # vertex v owns dart[start[v]:start[v + 1]]
    dart: IdArray


@bare_kernel
def _sum_degrees(tail: IdArray, start: IdArray) -> None:
    """Leave start[v] at the end of v's darts."""
    for d in range(tail.size):
        start[unsigned(tail[d])] += 1
    for v in range(1, start.size):
        start[v] += start[v - 1]


@bare_kernel
def _group_by_tail(
    tail: IdArray, xy: FloatArray, cursor: IdArray, step: int, keys: IntArray, low: int, high: int
) -> None:
    """Give the darts of these edges to their tails, as keys with the angle on top.

    cursor[v] is the slot that v filled last, and moves by `step`.
    """
    for d in range(2 * low, 2 * high, 2):
        if d + 2 * AHEAD < tail.size:
            prefetch(xy, tail[unsigned(d + 2 * AHEAD + 1)])
            prefetch(cursor, tail[unsigned(d + 2 * AHEAD + 1)])
            prefetch(keys, cursor[unsigned(tail[unsigned(d + AHEAD + 1)])])
        u, v = unsigned(tail[unsigned(d)]), unsigned(tail[unsigned(d + 1)])
        dx, dy = xy[v, 0] - xy[u, 0], xy[v, 1] - xy[u, 1]
        cosine = dx / (abs(dx) + abs(dy))  # not the cosine itself, but ordered like it
        quarters = np.copysign(1 - cosine, dy) if cosine == cosine else 0.0
        angle = signed(quarters * (_TURN // 4))
        cursor[u] += step
        cursor[v] += step
        keys[unsigned(cursor[u])] = (angle & _TURN - 1) << _DART_BITS | d
        keys[unsigned(cursor[v])] = (angle + _TURN // 2 & _TURN - 1) << _DART_BITS | d + 1


@inline_kernel
def _pair(keys: IntArray, slot: int, end: int) -> tuple[int, int]:
    """Two keys in order. Those from `end` on count as INF."""
    x = keys[unsigned(slot)] | (end - 1 - slot >> 63 & INF)
    y = keys[unsigned(slot + 1)] | (end - 2 - slot >> 63 & INF)
    return min(x, y), max(x, y)


@bare_kernel
def _sort_keys(keys: IntArray, order: Order, low: int, high: int) -> int:
    """Sort the darts of each vertex of small degree, and count the other vertices.

    The usual degrees go through Batcher's sorting network, which writes 8 slots.
    """
    start, dart = order
    skipped, last_slot = 0, start[high] - 1
    for v in range(low, high):
        first, end = signed(start[unsigned(v)]), signed(start[unsigned(v + 1)])
        if end - first <= 8 and first + 7 <= last_slot:
            a, b = _pair(keys, first, end)
            c, d = _pair(keys, first + 2, end)
            e, f = _pair(keys, first + 4, end)
            g, h = _pair(keys, first + 6, end)
            a, c, b, d = min(a, c), max(a, c), min(b, d), max(b, d)
            e, g, f, h = min(e, g), max(e, g), min(f, h), max(f, h)
            b, c, f, g = min(b, c), max(b, c), min(f, g), max(f, g)
            a, e, b, f = min(a, e), max(a, e), min(b, f), max(b, f)
            c, g, d, h = min(c, g), max(c, g), min(d, h), max(d, h)
            c, e, d, f = min(c, e), max(c, e), min(d, f), max(d, f)
            b, c, d, e, f, g = min(b, c), max(b, c), min(d, e), max(d, e), min(f, g), max(f, g)
            ranked = a, b, c, d, e, f, g, h
            for i in range(8):
                dart[unsigned(first + i)] = ranked[i] & _DART_MASK
        elif end - first <= _RANKED_DEGREE:
            for slot in range(first, end):
                rank = first
                for other in range(first, end):
                    rank += keys[unsigned(other)] < keys[unsigned(slot)]
                dart[rank] = keys[slot] & _DART_MASK
        else:
            skipped += 1
    return skipped


def order_by_angle(edges: Edges, xy: FloatArray) -> Order:
    """The order of a straight-line drawing. Bad coordinates give some order, never an error."""
    size = edges.tail.size
    order = start, dart = Order(np.zeros(len(xy) + 1, np.int32), np.empty(size, np.int32))
    keys = np.empty(size, np.int64)
    _sum_degrees(edges.tail, start[1:])

    def group(low: int, high: int) -> None:
        # Two parts fill a vertex's slots from opposite ends, so neither needs a count of its own.
        cursor, step = (start[1:].copy(), -1) if low else (start[:-1] - 1, 1)
        _group_by_tail(edges.tail, xy, cursor, step, keys, low, high)

    in_parts(size, size // 2, group)
    if any(in_parts(size, len(xy), _sort_keys, keys, order)):
        degree = np.diff(start)
        slots = np.flatnonzero(np.repeat(degree > _RANKED_DEGREE, degree))
        darts = keys[slots] & _DART_MASK
        dart[slots] = darts[np.lexsort((keys[slots], edges.tail[darts]))]
    return order


@bare_kernel
def _follow_successors(tail: IdArray, succ: IdArray, order: Order) -> None:
    """Fill each vertex's slots, whose end `start` marks, and move `start` to their starts."""
    start, dart = order
    for d in range(tail.size):
        dart[unsigned(start[unsigned(tail[d])] - 1)] = d
    for v in range(start.size - 1, 0, -1):
        start[v] = start[v - 1]
    start[0] = 0
    for v in range(start.size - 1):
        before = start[v + 1] - 1
        for slot in range(start[v], start[v + 1] - 1):
            dart[slot], before = succ[dart[before]], slot


def order_by_successor(n: int, tail: IdArray, succ: IdArray) -> Order:
    """The order in which succ[d] follows d."""
    order = Order(np.zeros(n + 1, np.int32), np.empty(tail.size, np.int32))
    _sum_degrees(tail, order.start)
    _follow_successors(tail, succ, order)
    return order


@kernel
def _keep_one_arc_an_edge(edges: Edges, halves: Order) -> Order:
    dart_of = np.full(2 * edges.parallel.size, -1, np.int32)
    for even in range(0, edges.arc.size, 2):
        d = even if edges.arc[even] >= 0 else even + 1
        dart_of[2 * edges.arc[d]], dart_of[2 * edges.arc[d] + 1] = d, d ^ 1
    start, dart = np.zeros(halves.start.size, np.int32), np.empty(edges.arc.size, np.int32)
    count = 0
    for v in range(start.size - 1):
        for slot in range(halves.start[v], halves.start[v + 1]):
            if dart_of[halves.dart[slot]] >= 0:
                dart[count] = dart_of[halves.dart[slot]]
                count += 1
        start[v + 1] = count
    return Order(start, dart)


def order_by_arcs(edges: Edges, halves: Order) -> Order:
    """From an order of half-arcs, 2i at the tail of arc i and 2i + 1 at its head.

    Each edge takes the place of one of its arcs: deleting the others keeps the drawing plane.
    """
    return _keep_one_arc_an_edge(edges, halves)
