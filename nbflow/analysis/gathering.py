"""Bring excess to one node along shortest paths, and look no further than that takes.

With sign -1 it is deficits that are brought, so flow leaves the node. Flow only moves to nodes that
the search met earlier. So no distance ever shrinks, and each search fills a shortest path, which
gives Edmonds and Karp's bound.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import inline_kernel, inner_kernel
from nbflow._base.types import IdArray
from nbflow.core.flow_graph import FlowGraph, Records, record

_VISIT = record(seen="u4", zone="i4")  # `seen` numbers the steps of all searches in a row
_STEP = record(node="u4", dart="u4", before="u4", after="u4")  # flow runs along `dart`
_TALLY = record(base="i8", found="i8", work="i8")  # `base` is the number of the root's step
_MOST_STEPS = 2**32 - 1
_CUT_OFF = 2**32 - 1  # in place of `before`: no way to the root is left among the earlier steps
GATHERED, EXHAUSTED, TOO_LONG = range(3)
FIRST_LOOK = 64  # the budget to start with, where either of two searches would settle a question


class Gatherer(NamedTuple):
    visits: Records  # per node. A search keeps to the zone of its root
    queue: Records  # starts with the `found` steps of the last search
    tally: Records  # one _TALLY


def new_gatherer(zone: IdArray) -> Gatherer:
    visits = np.zeros(zone.size, _VISIT)
    visits["zone"] = zone
    return Gatherer(visits, np.empty(zone.size + 1, _STEP), np.zeros(1, _TALLY))


@inline_kernel
def _turn(graph: FlowGraph, gatherer: Gatherer, i: int, sign: int) -> None:
    """Point step i to its earliest neighbour that may still lead to the root, or cut it off."""
    (first, darts, _), (visits, queue, tallies) = graph, gatherer
    step = queue[i]
    step.before = _CUT_OFF
    for d in range(first[step.node], first[step.node + 1]):
        along = unsigned(d) if sign > 0 else darts[d].mate
        j = visits[darts[d].head].seen - tallies[0].base
        if (0 <= j) & (j < min(i, step.before)) & (darts[along].room > 0):
            if queue[unsigned(j)].before != _CUT_OFF:
                step.before, step.dart = j, along
    tallies[0].work += first[step.node + 1] - first[step.node]


@inline_kernel
def _bring(graph: FlowGraph, gatherer: Gatherer, last: int, sign: int, most: int) -> int:
    """Push up to `most` between a step and the root, over earlier steps. Returns how much."""
    darts, queue, left, i = graph.darts, gatherer.queue, most, unsigned(last)
    while left and queue[last].before != _CUT_OFF:
        step = queue[i]
        gatherer.tally[0].work += 1
        if i == 0:
            amount = left
            while i != last:
                i = queue[i].after
                amount = min(amount, darts[queue[i].dart].room)
            while i:
                dart, i = darts[queue[i].dart], queue[i].before
                dart.room -= amount
                darts[dart.mate].room += amount
            left, i = left - amount, unsigned(last)
        elif step.before == _CUT_OFF:
            i = step.after
        elif darts[step.dart].room == 0 or queue[step.before].before == _CUT_OFF:
            _turn(graph, gatherer, i, sign)
        else:
            queue[step.before].after, i = i, step.before
    return most - left


@inner_kernel
def gather(
    graph: FlowGraph, gatherer: Gatherer, root: int, sign: int, wanted: int, budget: int
) -> tuple[int, int]:
    """Returns how much of `wanted` came, and why it stopped; the root's own excess is not updated.

    If EXHAUSTED, the last search found all that can still pass anything to the root.
    """
    (first, darts, excess), (visits, queue, tallies) = graph, gatherer
    tally, zone, left = tallies[0], visits[root].zone, wanted
    deadline = tally.work + budget
    while left:
        if tally.base + 2 * queue.size > _MOST_STEPS:
            tally.base = tally.found = 0
            for v in range(visits.size):
                visits[v].seen = 0
        tally.base += tally.found + 1
        base, before = tally.base, left
        queue[0].node, queue[0].before, visits[root].seen = root, 0, base
        done, size, stop = 0, 1, signed(queue.size)
        while done < min(size, stop) and left:
            v = queue[unsigned(done)].node
            if done and sign * excess[v] > 0:
                most = min(left, sign * excess[v])
                amount = _bring(graph, gatherer, done, sign, most)
                excess[v] -= sign * amount
                left -= amount
                if amount < most:  # some cut is full: search a little on, then afresh
                    stop = min(stop, done + done // 4 + 4)
            for d in range(first[v], first[v + 1]):  # without a branch, which would be a coin toss
                w, along = darts[d].head, darts[d].mate if sign > 0 else unsigned(d)
                visit, step = visits[w], queue[unsigned(size)]
                fresh = (darts[along].room > 0) & (visit.seen < base) & (visit.zone == zone)
                step.node, step.dart, step.before = w, along, done
                visit.seen = max(visit.seen, (base + size) * fresh)
                size += fresh
            done, tally.found = done + 1, size
            tally.work += 1 + first[v + 1] - first[v]
            if tally.work > deadline and left:
                return wanted - left, TOO_LONG
        if left == before:
            return wanted - left, EXHAUSTED
    return wanted, GATHERED
