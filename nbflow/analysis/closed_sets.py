"""The sets of nodes that no arc leaves, listed with linear work between two."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, IntArray


def _matrix(n: int, tail: IntArray, head: IntArray) -> Any:
    from scipy.sparse import csr_matrix

    return csr_matrix((np.ones(tail.size, bool), (tail, head)), shape=(n, n))


def reached_from(root: int, n: int, tail: IntArray, head: IntArray) -> BoolArray:
    from scipy.sparse.csgraph import breadth_first_order

    reached = np.zeros(n, bool)
    reached[breadth_first_order(_matrix(n, tail, head), root, return_predecessors=False)] = True
    return reached


@bare_kernel
def _sort_topologically(
    start: IntArray, heads: IntArray, waiting: IntArray, order: IntArray
) -> None:
    count = 0
    for c in range(order.size):
        if waiting[c] == 0:
            order[count] = c
            count += 1
    for i in range(order.size):
        for k in range(start[order[i]], start[order[i] + 1]):
            waiting[heads[k]] -= 1
            if waiting[heads[k]] == 0:
                order[count] = heads[k]
                count += 1


@bare_kernel
def _advance(
    start: IntArray,
    heads: IntArray,
    order: IntArray,
    counts: BoolArray,
    inside: BoolArray,
    allowed: BoolArray,
) -> bool:
    """Step `inside` to the next closed set, as a binary counter whose lowest digit is `order[0]`.

    A component may join once all that count among its descendants are inside. Of those that do not
    count, only the ones that closure needs are inside.
    """
    lowest = -1
    for i in range(order.size - 1, -1, -1):
        c, may_join = order[i], True
        for k in range(start[c], start[c + 1]):
            may_join = may_join and allowed[heads[k]]
        allowed[c] = inside[c] if counts[c] else may_join
        if may_join and counts[c] and not inside[c]:
            lowest = i
    if lowest < 0:
        return False
    for i in range(order.size):
        c = order[i]
        inside[c] = counts[c] and (i == lowest or (i > lowest and inside[c]))
    for c in order:
        if inside[c]:
            for k in range(start[c], start[c + 1]):
                inside[heads[k]] = True
    return True


def closed_sets(
    tail: IntArray, head: IntArray, source: int, sink: int, counts: BoolArray
) -> Iterator[BoolArray]:
    """The closed sets that hold `source` but not `sink`, the least first.

    Of those that agree on the nodes that `counts` marks, only the least is listed.
    """
    from scipy.sparse.csgraph import connected_components

    n = counts.size
    least, barred = reached_from(source, n, tail, head), reached_from(sink, n, head, tail)
    if least[sink]:
        raise RuntimeError("a fault in nbflow: the flow is not maximum")
    yield least.copy()
    is_open = ~(least | barred)
    nodes, number = np.flatnonzero(is_open), np.cumsum(is_open) - 1
    if not counts[nodes].any():
        return
    keep = is_open[tail] & is_open[head]
    tail, head = number[tail[keep]], number[head[keep]]
    size, component = connected_components(_matrix(nodes.size, tail, head), connection="strong")
    tail, head = component[tail], component[head]
    between = _matrix(size, tail[tail != head], head[tail != head])
    start, heads = between.indptr.astype(np.int64), between.indices.astype(np.int64)
    order = np.empty(size, np.int64)
    _sort_topologically(start, heads, np.bincount(heads, minlength=size), order)
    counted, inside, allowed = np.zeros((3, size), bool)
    counted[component[counts[nodes]]] = True
    while _advance(start, heads, order, counted, inside, allowed):
        closed = least.copy()
        closed[nodes] = inside[component]
        yield closed
