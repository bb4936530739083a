"""Bring excess to one node along shortest paths, and look no further than that takes.

With sign -1 it is deficits that are brought, so flow leaves the node. The paths of one search are
all shortest, which gives Edmonds and Karp's bound.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import inline_kernel, inner_kernel
from nbflow._base.types import IdArray
from nbflow.core.flow_graph import FlowGraph, Records, record

_VISIT = record(seen="u4", zone="i4")
_STEP = record(node="u4", dart="u4", before="u4")  # flow runs along `dart`; `before` is a step
_TALLY = record(searches="i8", found="i8", work="i8")
_SEARCHES = 2**32 - 1  # that a node's `seen` can tell apart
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
def _bring(graph: FlowGraph, gatherer: Gatherer, last: int, most: int) -> int:
    """Push up to `most` along the search's path between a step and the root. Returns how much."""
    darts, queue, i, amount = graph.darts, gatherer.queue, unsigned(last), most
    while i and amount:
        i, amount = queue[i].before, min(amount, darts[queue[i].dart].room)
        gatherer.tally[0].work += 1
    i = unsigned(last)
    while i and amount:
        dart, i = darts[queue[i].dart], queue[i].before
        dart.room -= amount
        darts[dart.mate].room += amount
    return amount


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
        if tally.searches == _SEARCHES:
            tally.searches = 0
            for v in range(visits.size):
                visits[v].seen = 0
        tally.searches += 1
        search, before = unsigned(tally.searches), left
        queue[0].node, visits[root].seen = root, search
        done, size, stop = 0, 1, signed(queue.size)
        while done < min(size, stop) and left:
            v = queue[unsigned(done)].node
            if done and sign * excess[v] > 0:
                most = min(left, sign * excess[v])
                amount = _bring(graph, gatherer, done, most)
                excess[v] -= sign * amount
                left -= amount
                if amount < most:  # the tree has a full dart: search a little on, then afresh
                    stop = min(stop, done + done // 2 + 4)
            for d in range(first[v], first[v + 1]):  # without a branch, which would be a coin toss
                w, along = darts[d].head, darts[d].mate if sign > 0 else unsigned(d)
                visit, step = visits[w], queue[unsigned(size)]
                fresh = (darts[along].room > 0) & (visit.seen != search) & (visit.zone == zone)
                step.node, step.dart, step.before = w, along, done
                visit.seen = max(visit.seen, search * fresh)
                size += fresh
            done += 1
            tally.work += 1 + first[v + 1] - first[v]
            if tally.work > deadline and left:
                return wanted - left, TOO_LONG
        if left == before:
            tally.found = size
            return wanted - left, EXHAUSTED
    return wanted, GATHERED
