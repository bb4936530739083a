"""Augmenting paths from some apices to others, through no third one."""

from typing import NamedTuple

import numpy as np

from nbflow._jit import kernel
from nbflow._types import BoolArray, IntArray
from nbflow.general.darts import DartGraph

_UNSEEN, _START = -1, -2


class Ends(NamedTuple):
    """Where paths start and end. The apices are the last vertices of the graph."""

    excess: IntArray  # per apex: what it has to send or, at a receiver, what it has received
    receives: BoolArray  # per apex


class Progress(NamedTuple):
    sent: int
    paths: int
    scanned: int  # darts. The budget is checked between searches, so it may be passed


def augment_paths(
    graph: DartGraph, residual: IntArray, ends: Ends, *, width: int, limit: int, budget: int
) -> Progress:
    """Send up to `limit` along shortest paths of darts with at least `width` of room."""
    n = graph.start.size - 1
    entered_by, queue = np.full(n, _UNSEEN, np.int64), np.empty(n, np.int64)
    return Progress(*_augment(graph, residual, ends, width, limit, budget, entered_by, queue))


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
    """One breadth-first search a path. A search costs only what it scans."""
    tail, start, darts = graph
    core = queue.size - ends.excess.size
    sent = paths = scanned = 0
    while sent < limit and scanned <= budget:
        done, queued, end = 0, 0, -1
        for u in range(ends.excess.size):
            if ends.excess[u] > 0 and not ends.receives[u]:
                entered_by[core + u], queue[queued] = _START, core + u
                queued += 1
        while done < queued and end < 0:
            v = queue[done]
            done += 1
            scanned += start[v + 1] - start[v]
            for i in range(start[v], start[v + 1]):
                d = darts[i]
                w = tail[d ^ 1]
                if residual[d] >= width and entered_by[w] == _UNSEEN:
                    if w < core:
                        entered_by[w], queue[queued] = d, w
                        queued += 1
                    elif ends.receives[w - core]:
                        end = d
        if end < 0:
            break
        amount, d = limit - sent, end
        while d != _START:
            amount, v = min(amount, residual[d]), tail[d]
            d = entered_by[v]
        amount, d = min(amount, ends.excess[v - core]), end
        while d != _START:
            residual[d] -= amount
            residual[d ^ 1] += amount
            d = entered_by[tail[d]]
        ends.excess[v - core] -= amount
        ends.excess[tail[end ^ 1] - core] += amount
        sent += amount
        paths += 1
        for i in range(queued):
            entered_by[queue[i]] = _UNSEEN
    return sent, paths, scanned
