"""Augmenting paths from some apices to others, through no third one."""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import bare_kernel, kernel
from nbflow._base.types import INF, BoolArray, IntArray
from nbflow.core.darts import DartGraph

_UNSEEN, _START = -1, -2


class Ends(NamedTuple):
    """Where paths start and end. The apices are the last vertices of the graph."""

    excess: IntArray  # per apex: what it has to send or, at a receiver, what it has received
    receives: BoolArray  # per apex


class Augmenting(NamedTuple):
    sent: int
    paths: int
    scanned: int  # darts. The budget is checked between searches, so it may be passed


def augment_paths(
    graph: DartGraph, residual: IntArray, ends: Ends, *, width: int, limit: int, budget: int
) -> Augmenting:
    """Send up to `limit` along short paths whose darts have `width` of room, within a budget."""
    n = graph.start.size - 1
    entered_by, queue = np.full(n, _UNSEEN, np.int64), np.empty(n, np.int64)
    return Augmenting(*_augment(graph, residual, ends, width, limit, budget, entered_by, queue))


@kernel
def _augment(
    graph: DartGraph,
    residual: IntArray,
    ends: Ends,
    width: int,
    limit: int,
    budget: int,
    entered_by: IntArray,
    queue: IntArray,
) -> tuple[int, int, int]:
    """Breadth-first searches, each of which costs only what it scans.

    One that has found a path goes on for as long again, since its tree often holds more. Those
    too only lead away from the senders, so no distance falls and Edmonds and Karp's bound holds.
    """
    tail, start, darts = graph
    core = queue.size - ends.excess.size
    sent = paths = scanned = 0
    while sent < limit and scanned <= budget:
        done, queued, began, stop = 0, 0, scanned, INF
        for u in range(ends.excess.size):
            if ends.excess[u] > 0 and not ends.receives[u]:
                entered_by[core + u], queue[queued] = _START, core + u
                queued += 1
        while done < queued and scanned < stop and sent < limit:
            v = queue[done]
            done += 1
            scanned += start[v + 1] - start[v]
            for i in range(start[v], start[v + 1]):
                d = darts[i]
                w = tail[d ^ 1]
                if residual[d] < width or entered_by[w] != _UNSEEN:
                    continue
                if w < core:
                    entered_by[w], queue[queued] = d, w
                    queued += 1
                elif ends.receives[w - core]:
                    stop = min(stop, 2 * scanned - began)
                    amount, length = _send(tail, residual, ends.excess, entered_by, d, limit - sent)
                    sent, paths, scanned = sent + amount, paths + (amount > 0), scanned + length
        if stop == INF:
            break
        for i in range(queued):
            entered_by[queue[i]] = _UNSEEN
    return sent, paths, scanned


@bare_kernel
def _send(
    tail: IntArray,
    residual: IntArray,
    excess: IntArray,
    entered_by: IntArray,
    last: int,
    limit: int,
) -> tuple[int, int]:
    """Fill the tree path that ends with the dart `last`. Returns the amount and its length."""
    core = entered_by.size - excess.size
    amount, d, sender, length = limit, last, 0, 0
    while d != _START:
        amount, sender, length = min(amount, residual[d]), tail[d], length + 1
        d = entered_by[sender]
    amount, d = min(amount, excess[sender - core]), last
    while d != _START:
        residual[d] -= amount
        residual[d ^ 1] += amount
        d = entered_by[tail[d]]
    excess[sender - core] -= amount
    excess[tail[last ^ 1] - core] += amount
    return amount, length
