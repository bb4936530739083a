"""Decomposition of an integer flow into simple paths."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import kernel
from nbflow._base.types import IntArray

SLICE_STEPS = 2**20  # arcs walked between two checkpoints
_CHOICES = 8  # arcs compared at each step; a bound, so that a hub costs no more than other vertices


class _Remainder(NamedTuple):
    """The flow that no path has taken yet, with its arcs grouped by tail."""

    cursor: IntArray  # per vertex: the arcs of its group before this one are empty
    stop: IntArray  # per vertex: the end of its group
    head: IntArray
    flow: IntArray
    balance: IntArray  # per vertex: what is yet to start (> 0) or end (< 0) there


class _Walk(NamedTuple):
    depth: IntArray  # per vertex: the number of arcs before it on the walk, or -1
    arcs: IntArray  # the finished paths of a slice, one after another, and then the walk
    ends: IntArray  # per finished path: its end in `arcs`
    amounts: IntArray


@kernel
def _peel(rest: _Remainder, walk: _Walk, starts: IntArray, budget: int) -> tuple[int, int]:
    """Take paths from `starts` in turn, for about `budget` steps; count (starts spent, paths).

    A walk follows wide arcs until it can end, meets itself or is stuck. It then yields a path,
    cancels the cycle or drops its last arc, and each of these empties an arc or a balance. Only a
    flow that is not conserved, as after rounding, gets stuck.
    """
    cursor, stop, head, flow, balance = rest
    depth, arcs, ends, amounts = walk
    spent = paths = base = steps = 0
    while spent < starts.size and steps < budget:
        v = start = starts[spent]
        top = base
        depth[start] = 0
        while balance[start] > 0 and balance[v] >= 0:
            steps += 1
            while cursor[v] < stop[v] and flow[cursor[v]] == 0:
                cursor[v] += 1
            widest = cursor[v]
            if widest == stop[v]:
                if v == start:
                    balance[start] = 0
                else:
                    flow[arcs[top - 1]] = 0
                break
            for arc in range(widest + 1, min(widest + _CHOICES, stop[v])):
                if flow[arc] > flow[widest]:
                    widest = arc
            arcs[top] = widest
            top += 1
            v = head[widest]
            if depth[v] == -1:
                depth[v] = top - base
                continue
            first = base + depth[v]
            amount = flow[widest]
            for i in range(first, top - 1):
                amount = min(amount, flow[arcs[i]])
                depth[head[arcs[i]]] = -1
            for i in range(first, top):
                flow[arcs[i]] -= amount
            top = first
            if steps >= budget:
                break
        depth[start] = -1
        for i in range(base, top):
            depth[head[arcs[i]]] = -1
        if balance[v] < 0:
            amount = min(balance[start], -balance[v])
            for i in range(base, top):
                amount = min(amount, flow[arcs[i]])
            for i in range(base, top):
                flow[arcs[i]] -= amount
            balance[start] -= amount
            balance[v] += amount
            ends[paths], amounts[paths] = top, amount
            paths += 1
            base = top
        if balance[start] == 0:
            spent += 1
    return spent, paths


def decompose(
    tail: IntArray, head: IntArray, flow: IntArray, balance: IntArray
) -> Iterator[tuple[IntArray, int]]:
    """Yield simple paths, as (arcs, amount), that carry the flow less some of its cycles.

    `balance` says how much starts (> 0) or ends (< 0) at each vertex. There are at most as many
    paths as arcs with flow and vertices with a balance.
    """
    n = balance.size
    used = np.flatnonzero(flow)
    used = used[np.argsort(tail[used], kind="stable")]
    degree = np.bincount(tail[used], minlength=n).astype(np.int64)
    stop = np.cumsum(degree)
    rest = _Remainder(stop - degree, stop, head[used].astype(np.int64), flow[used], balance.copy())
    starts = np.flatnonzero(balance > 0).astype(np.int64)
    # A walk begins with fewer than SLICE_STEPS arcs written, and adds at most n.
    sizes = (SLICE_STEPS + n, SLICE_STEPS, SLICE_STEPS)
    walk = _Walk(np.full(n, -1, np.int64), *(np.empty(size, np.int64) for size in sizes))
    total = starts.size
    while starts.size:
        checkpoint("paths", 1 - starts.size / total)
        spent, count = _peel(rest, walk, starts, SLICE_STEPS)
        starts = starts[spent:]
        begin = 0
        for end, amount in zip(walk.ends[:count], walk.amounts[:count].tolist(), strict=True):
            yield used[walk.arcs[begin:end]], amount
            begin = end
