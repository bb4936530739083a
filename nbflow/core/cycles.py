"""Cancelling the cycles of a flow in any graph, and sweeping excess out of an acyclic one.

A flow here has an entry for each dart, with ``flow[d ^ 1] == -flow[d]``.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel, kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.core.darts import DartGraph
from nbflow.structures.linkcut import Forest, augment, cut, find_root, link, new_forest

WALK_BUDGET = 4  # steps around cycles, for each dart, before the dynamic trees take over
SLICE_STEPS = 2**19  # tree operations between two checkpoints


class _Search(NamedTuple):
    """A depth-first search along the flow. A vertex is finished once all its flow leads to such."""

    cursor: IntArray  # per vertex: its darts before this place are empty or lead to the finished
    finished: BoolArray
    on_path: BoolArray  # the vertex follows the dart at its cursor
    order: IntArray  # the finished vertices


def cancel_cycles(graph: DartGraph, flow: IntArray, *, walk: bool = True) -> IntArray:
    """Lower the flow around cycles until none is left, in O(m log n) time (Sleator and Tarjan).

    Returns the vertices, each after all those that it sends flow to. With `walk`, the
    cycles are first walked dart by dart, which is faster while they are few or short.
    """
    n = graph.start.size - 1
    search = _Search(
        graph.start[:-1].copy(), np.zeros(n, np.bool_), np.zeros(n, np.bool_), np.empty(n, np.int64)
    )
    count = _cancel_by_walking(graph, flow, search, WALK_BUDGET * flow.size) if walk else 0
    if count < n:
        search.on_path[:] = False
        forest, start = new_forest(n, flow.size // 2), 0
        while count < n:
            checkpoint("cancelling cycles", count / n)
            start, count = _cancel_on_trees(graph, flow, search, forest, start, count, SLICE_STEPS)
    return search.order


@bare_kernel
def _next_dart(graph: DartGraph, flow: IntArray, search: _Search, v: int) -> int:
    """Advance the cursor of v to a dart with flow to an unfinished vertex; -1 if there is none."""
    while search.cursor[v] < graph.start[v + 1]:
        d = graph.darts[search.cursor[v]]
        if flow[d] > 0 and not search.finished[graph.tail[d ^ 1]]:
            return d
        search.cursor[v] += 1
    return -1


@kernel
def _cancel_by_walking(graph: DartGraph, flow: IntArray, search: _Search, budget: int) -> int:
    """Search until done, or until `budget` steps went around cycles. Count the finished."""
    tail = graph.tail
    path = np.empty(search.order.size, np.int64)  # darts
    count = 0
    for start in range(search.order.size):
        v, length = start, 0
        while not search.finished[start]:
            d = _next_dart(graph, flow, search, v)
            if d < 0:
                search.finished[v] = True
                search.order[count] = v
                count += 1
                if length > 0:
                    length -= 1
                    v = tail[path[length]]
                continue
            search.on_path[v] = True
            path[length] = d
            length += 1
            v = tail[d ^ 1]
            if search.on_path[v]:
                first = emptied = length - 1
                while tail[path[first]] != v:
                    first -= 1
                    if flow[path[first]] <= flow[path[emptied]]:
                        emptied = first
                amount = flow[path[emptied]]
                for i in range(first, length):
                    flow[path[i]] -= amount
                    flow[path[i] ^ 1] += amount
                    search.on_path[tail[path[i]]] = i < emptied
                budget -= length - first
                if budget < 0:
                    return count
                v, length = tail[path[emptied]], emptied
    return count


@bare_kernel
def _cancel_on_trees(
    graph: DartGraph,
    flow: IntArray,
    search: _Search,
    forest: Forest,
    start: int,
    count: int,
    steps: int,
) -> tuple[int, int]:
    """Go on for some steps, with the paths in dynamic trees. Returns `start` and `count` anew.

    Each dart is linked at most once: it leaves the forest empty, or leading to a finished vertex.
    """
    tail = graph.tail
    while count < search.order.size and steps > 0:
        if search.finished[start]:
            start += 1
            continue
        steps -= 1
        v = find_root(forest, start)
        d = _next_dart(graph, flow, search, v)
        if d < 0:
            search.finished[v] = True
            search.order[count] = v
            count += 1
            for i in range(graph.start[v], graph.start[v + 1]):
                entering = graph.darts[i] ^ 1
                child = tail[entering]
                if search.on_path[child] and graph.darts[search.cursor[child]] == entering:
                    cut(forest, flow, child, entering)
                    search.on_path[child] = False
        elif find_root(forest, tail[d ^ 1]) != v:
            link(forest, flow, v, tail[d ^ 1], d)
            search.on_path[v] = True
        else:
            amount, emptied = augment(forest, flow, tail[d ^ 1], flow[d])
            flow[d] -= amount
            flow[d ^ 1] += amount
            if emptied >= 0:
                search.on_path[tail[emptied]] = False
    return start, count


@kernel
def sweep(graph: DartGraph, flow: IntArray, order: IntArray, excess: IntArray) -> None:
    """Lower an acyclic flow, to hand each excess back and each deficit on as far as it goes.

    `order` is that of `cancel_cycles`. What remains in `excess` is at the flow's sources and sinks.
    """
    tail, start, darts = graph
    for backward in range(1, -1, -1):
        sign = 2 * backward - 1
        for place in range(order.size):
            v = order[place if backward else order.size - 1 - place]
            i = start[v]
            while sign * excess[v] > 0 and i < start[v + 1]:
                d = darts[i] ^ backward
                amount = min(sign * excess[v], flow[d])
                if amount > 0:
                    flow[d] -= amount
                    flow[d ^ 1] += amount
                    excess[v] -= sign * amount
                    excess[tail[darts[i] ^ 1]] += sign * amount
                i += 1
