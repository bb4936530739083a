"""The counter-clockwise order of the darts around each vertex, from each kind of input."""

from typing import NamedTuple

import numpy as np

from nbflow._jit import bare_kernel, kernel
from nbflow._prefetch import prefetch
from nbflow._types import FloatArray, IdArray
from nbflow.embedding.edges import AHEAD, Edges

_RANKED_DEGREE = 32  # up to here, counting smaller angles beats sorting


class Order(NamedTuple):
    start: IdArray  # vertex v owns dart[start[v]:start[v + 1]]
    dart: IdArray


@bare_kernel
def _group_by_tail(tail: IdArray, start: IdArray, dart: IdArray) -> None:
    for d in range(tail.size):
        start[np.uint32(tail[d])] += 1
    for v in range(1, start.size):
        start[v] += start[v - 1]
    for d in range(tail.size - 1, -1, -1):
        if d >= AHEAD:
            prefetch(dart, start[np.uint32(tail[d - AHEAD])])
        v = np.uint32(tail[d])
        start[v] -= 1
        dart[np.uint32(start[v])] = d


@bare_kernel
def _sort_by_angle(tail: IdArray, xy: FloatArray, order: Order, scratch: FloatArray) -> int:
    """Sort the darts of each vertex of small degree, and count the other vertices."""
    start, dart = order
    skipped = 0
    for v in range(start.size - 1):
        first = np.uint32(start[v])
        degree = start[v + 1] - start[v]
        if degree > _RANKED_DEGREE:
            skipped += 1
            continue
        for i in range(degree):
            if first + i + 2 * AHEAD < dart.size:
                prefetch(tail, dart[first + i + 2 * AHEAD])
                prefetch(xy, tail[np.uint32(dart[first + i + AHEAD] ^ 1)])
            d = dart[np.uint32(first + i)]
            w = np.uint32(tail[np.uint32(d ^ 1)])
            dx, dy = xy[w, 0] - xy[v, 0], xy[w, 1] - xy[v, 1]
            cosine = dx / (abs(dx) + abs(dy))  # not the cosine itself, but ordered like it
            angle = 1 - cosine if dy >= 0 else 3 + cosine
            scratch[0, i] = angle if angle == angle else 0.0
            scratch[1, i] = d
        for i in range(degree):
            angle = scratch[0, i]
            rank = 0
            for j in range(degree):
                rank += (scratch[0, j] < angle) | ((scratch[0, j] == angle) & (j < i))
            dart[np.uint32(first + rank)] = np.int32(scratch[1, i])
    return skipped


def order_by_angle(edges: Edges, xy: FloatArray) -> Order:
    """The order of a straight-line drawing. Bad coordinates give some order, never an error."""
    order = Order(np.zeros(len(xy) + 1, np.int32), np.empty(edges.tail.size, np.int32))
    _group_by_tail(edges.tail, order.start, order.dart)
    if _sort_by_angle(edges.tail, xy, order, np.empty((2, _RANKED_DEGREE))):
        degree = np.diff(order.start)
        slots = np.flatnonzero(np.repeat(degree > _RANKED_DEGREE, degree))
        darts = order.dart[slots]
        with np.errstate(all="ignore"):
            dx, dy = (xy[edges.tail[darts ^ 1]] - xy[edges.tail[darts]]).T
            order.dart[slots] = darts[np.lexsort((np.arctan2(dy, dx), edges.tail[darts]))]
    return order


@bare_kernel
def _follow_successors(succ: IdArray, order: Order) -> None:
    start, dart = order
    for v in range(start.size - 1):
        for slot in range(start[v] + 1, start[v + 1]):
            dart[slot] = succ[dart[slot - 1]]


def order_by_successor(n: int, tail: IdArray, succ: IdArray) -> Order:
    """The order in which succ[d] follows d."""
    order = Order(np.zeros(n + 1, np.int32), np.empty(tail.size, np.int32))
    _group_by_tail(tail, order.start, order.dart)
    _follow_successors(succ, order)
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
