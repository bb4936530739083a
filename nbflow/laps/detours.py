"""Relieve overfull vertices by short detours, which leave the value as it is.

Split each vertex v into an entry 2v and an exit 2v + 1. A detour is a residual path from the entry
of an overfull vertex to its exit. It cancels a cycle through the vertex, or leads flow round it,
and fills no vertex past its capacity. The flow may no longer fit the rings.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, inner_kernel
from nbflow._base.types import ByteArray, IdArray, IntArray
from nbflow.embedding.packed import Embedding, twin
from nbflow.laps.ring_dual import Values
from nbflow.planar.arcs import merged_capacity

_SEARCH_SHARE = 16  # one vertex may take this part of the whole budget

# A half of a vertex, the row and the dart (or -1) that led to it, and what the way there can take.
_STEP = np.dtype([("half", "i4"), ("before", "i4"), ("dart", "i4"), ("amount", "i8")], True)


class Limits(NamedTuple):
    per_arc: IntArray
    per_vertex: IntArray
    terminal: ByteArray
    most: int  # for any arc or vertex, so that no sum wraps


class DetourSearch(NamedTuple):
    steps: NDArray[Any]  # in breadth-first order
    row: IdArray  # per half: its place in `steps`; any other number if it has none


@inline_kernel
def _throughput(start: IdArray, flow: Values, v: int, most: int) -> int:
    """What leaves v, up to twice `most`."""
    total = 0
    for d in range(start[v], start[v + 1]):
        total = min(total + max(flow[unsigned(d)], 0), 2 * most)
    return total


@inline_kernel
def _excess(start: IdArray, flow: Values, limits: Limits, v: int) -> int:
    """What v carries above its capacity; negative if it has room, and 0 for a terminal."""
    if limits.terminal[v]:
        return 0
    return _throughput(start, flow, v, limits.most) - min(limits.per_vertex[v], limits.most)


@bare_kernel
def count_overfull(start: IdArray, flow: Values, limits: Limits) -> int:
    overfull = 0
    for v in range(limits.terminal.size):
        overfull += _excess(start, flow, limits, v) > 0
    return overfull


@inline_kernel
def _has(search: DetourSearch, size: int, half: int) -> bool:
    row = search.row[unsigned(half)]
    return row < size and search.steps[unsigned(row)]["half"] == half


@inline_kernel
def _visit(search: DetourSearch, size: int, half: int, before: int, dart: int, amount: int) -> int:
    """Queue a half that is new, if anything can get there. Returns the new size."""
    if amount <= 0 or _has(search, size, half):
        return size
    step = search.steps[unsigned(size)]
    step["half"], step["before"], step["dart"], step["amount"] = half, before, dart, amount
    search.row[unsigned(half)] = size
    return size + 1


@inner_kernel
def _find_detour(
    embedding: Embedding, flow: Values, limits: Limits, search: DetourSearch, v: int, budget: int
) -> tuple[int, int]:
    """The row of v's exit, or -1 if `budget` is too small to get there; and the work."""
    start, darts, most = embedding.start, embedding.darts, limits.most
    size, front, work = _visit(search, signed(0), 2 * v, signed(-1), signed(-1), most), 0, 0
    while front < size:
        half, amount = signed(search.steps[front]["half"]), search.steps[front]["amount"]
        u = half >> 1
        work += 1 + start[u + 1] - start[u]
        if work > budget:
            break
        if not limits.terminal[u]:
            across = _throughput(start, flow, u, most)
            if not half & 1:
                across = min(limits.per_vertex[u], most) - across
            size = _visit(search, size, half ^ 1, front, signed(-1), min(amount, across))
        for d in range(start[u], start[u + 1]):
            w, carried = signed(darts[unsigned(d)]["head"]), signed(flow[unsigned(d)])
            if half & 1:
                arc = signed(embedding.arc[unsigned(d)])
                room = merged_capacity(arc, embedding.parallel, limits.per_arc, most)
                size = _visit(search, size, 2 * w, front, d, min(amount, room - max(carried, 0)))
            elif carried < 0:
                size = _visit(search, size, 2 * w + 1, front, d, min(amount, -carried))
        for d in range(start[v], start[v + 1]):
            last = 2 * signed(darts[unsigned(d)]["head"])
            if flow[unsigned(d)] > 0 and _has(search, size, last):
                row, back = signed(search.row[last]), twin(start, darts, signed(d))
                amount = min(search.steps[row]["amount"], flow[unsigned(d)])
                return _visit(search, size, 2 * v + 1, row, back, amount) - 1, work
        work += start[v + 1] - start[v]
        front += 1
    return -1, work


@bare_kernel
def _sweep(
    embedding: Embedding,
    flow: Values,
    limits: Limits,
    search: DetourSearch,
    spared: int,
    budget: int,
) -> tuple[int, int]:
    start, steps = embedding.start, search.steps
    resisting = work = 0
    for v in range(limits.terminal.size):
        allowed = steps.size - 2  # each unit of work queues at most one half
        excess = _excess(start, flow, limits, v)
        while excess > 0:
            row, spent = _find_detour(embedding, flow, limits, search, v, allowed)
            work, allowed = work + spent, allowed - spent
            resisting += row < 0
            if resisting > spared or work > budget:
                return -1, work
            if row < 0:
                break
            amount = min(excess, steps[row]["amount"])
            while row > 0:
                d, row = signed(steps[row]["dart"]), signed(steps[row]["before"])
                if d >= 0:
                    flow[d] += amount
                    flow[twin(start, embedding.darts, d)] -= amount
            excess = _excess(start, flow, limits, v)
    return resisting, work


def take_detours(
    embedding: Embedding, flow: Values, limits: Limits, spared: int, budget: int
) -> tuple[int, int]:
    """How many vertices resisted, or -1 if more than `spared` did or `budget` ran out; the work."""
    steps = np.empty(budget // _SEARCH_SHARE + 2, _STEP)
    search = DetourSearch(steps, np.zeros(2 * limits.terminal.size, np.int32))
    return _sweep(embedding, flow, limits, search, spared, budget)
