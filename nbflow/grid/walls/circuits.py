"""Laps until no label falls: the cheapest wall of a field, and the labels that prove it.

A flow of `value` is that much along the seam plus a circulation. It is feasible exactly when no
dual cycle is negative, where a link across the seam costs ``-value * winding``. A negative cycle is
a cheaper wall, and the value drops to its cost.
"""

from dataclasses import dataclass, field

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import INF, IntArray, Stats
from nbflow.grid.walls import room
from nbflow.grid.walls.cell_dual import COST_SHIFT, CellDual
from nbflow.grid.walls.wave import (
    BATCH_ROOM,
    Trails,
    cross_seam,
    exit_label,
    new_trails,
    run_wave,
    walk_back,
)
from nbflow.structures.batch_queue import BatchQueue, count

BASE = 2**62  # the label that the first lap starts from
LOWEST = 2**61  # labels stay above this, and a value is at most 2**55, so no sum of them wraps
_FAR_DROP = 2  # labels made for a value this many times too large are not worth keeping


@bare_kernel
def _best_links(
    dual: CellDual,
    via: IntArray,
    seam: IntArray,
    bounds: tuple[int, int, int],
    best: IntArray,
    offers: IntArray,
) -> None:
    """Per head of a link across the seam: the link that offers least, and that offer.

    A tie keeps the link that last lowered it, or a negative cycle could stay hidden.
    """
    gates, (ceiling, limit, value) = dual.gates, bounds
    for link in seam:
        offers[gates.head[link]] = INF
    for link in seam:
        gate = gates.head[link]
        offer = exit_label(dual, gates.node[gates.tail[link]], ceiling, limit)
        offer -= value * gates.winding[link]
        if offer < offers[gate] or (offer == offers[gate] and link == via[gate]):
            offers[gate], best[gate] = offer, link


@bare_kernel
def _cheapest_cycle(
    dual: CellDual, trails: Trails, heads: IntArray, best: IntArray, value: int, visit: IntArray
) -> int:
    """A gate on the cheapest cycle of best links that winds once and costs under `value`, or -1."""
    gates, found = dual.gates, -1
    for gate in heads:
        visit[gate] = -1
    for first in heads:
        gate = first
        while gate >= 0 and visit[gate] < 0:
            visit[gate], gate = first, trails.origin[gates.tail[best[gate]]]
        if gate < 0 or visit[gate] != first:
            continue
        cost, winding, other = 0, 0, gate
        while cost < value:
            tail = gates.tail[best[other]]
            cost, winding = cost + trails.since[tail], winding + gates.winding[best[other]]
            other = trails.origin[tail]
            if other == gate:
                break
        if cost < value and winding == 1:
            found, value = gate, cost
    return found


@dataclass
class WallSearch:
    dual: CellDual
    value: int  # the cost of `wall`; until there is one, more than any that is wanted
    budget: float  # nodes that may still be settled
    stats: Stats
    wall: IntArray | None = None  # its nodes, from last to first
    ceiling: int = 0
    limit: int = 0  # no cost counts as more than this
    trails: Trails = field(init=False)
    queue: BatchQueue = field(init=False)

    @property
    def dropped_late(self) -> bool:
        """Whether some labels were made for a larger value."""
        return self.ceiling != BASE + self.value

    def run(self, cells: int) -> bool:
        """Search from fresh labels. False if it gave up."""
        gates = self.dual.gates
        seam = np.flatnonzero(gates.winding)
        heads = np.unique(gates.head[seam])
        best, offers, visit = np.empty((3, gates.node.size), np.int64)
        self._start()
        laps = 0
        while True:
            self._choose(seam, best, offers)
            if (
                gate := _cheapest_cycle(self.dual, self.trails, heads, best, self.value, visit)
            ) >= 0:
                self._take_cycle(best, gate)
                self._choose(seam, best, offers)
            if self.ceiling - BASE > _FAR_DROP * self.value:
                self._start()
                laps = 0
                continue
            entries = self.dual.nodes["entry"][gates.node[heads]].clip(max=self.ceiling)
            if not (falling := heads[offers[heads] < entries]).size:
                return True
            self.budget -= seam.size
            if offers[falling].min() < LOWEST or self.budget < 0:
                return False
            cross_seam(
                self.dual, self.trails, self.queue, best[falling], offers[falling], self.limit
            )
            laps += 1
            self._finish_lap(laps, cells)

    def _choose(self, seam: IntArray, best: IntArray, offers: IntArray) -> None:
        bounds = self.ceiling, self.limit, self.value
        _best_links(self.dual, self.trails.via, seam, bounds, best, offers)

    def _start(self) -> None:
        if self.ceiling:
            entry = self.dual.nodes["entry"]
            np.copyto(entry, INF, where=entry > 0)
        self.ceiling, self.limit = BASE + self.value, self.value
        self.trails = new_trails(self.dual.gates.node.size)
        self.queue = room.queue_with_room(self.dual.gates.head.size)

    def _finish_lap(self, number: int, cells: int) -> None:
        self.stats["laps"] += 1
        dual, done = self.dual, 0
        while count(self.queue):
            checkpoint(f"searching for the wall, lap {number}", min(done / cells, 1))
            self.queue = room.queue_with_room(BATCH_ROOM + dual.gates.head.size, self.queue)
            settled, closing = run_wave(
                dual, self.trails, self.queue, self.ceiling, self.limit, self.value, room.SLICE
            )
            done += settled
            self.stats["settled"] += settled
            if closing >= 0:
                self._take_wall([closing])
                if number == 1:  # every label counts up from BASE, so this raises them all
                    self.ceiling = BASE + self.value
        self.budget -= done

    def _take_cycle(self, best: IntArray, first: int) -> None:
        links, tail = [best[first]], self.dual.gates.tail
        while (gate := self.trails.origin[tail[links[-1]]]) != first:
            links.append(best[gate])
        self._take_wall(links)

    def _take_wall(self, links: list[int]) -> None:
        """Keep the cycle through these links, unless one of its paths has changed since."""
        pieces = []
        for link, before in zip(links, links[1:] + links[:1], strict=True):
            path = np.empty(4 * self.dual.steps[2], np.int64)
            size, start = walk_back(self.dual, self.trails, int(link), path)
            if start != self.dual.gates.head[before]:
                return
            if size > path.size:
                walk_back(self.dual, self.trails, int(link), path := np.empty(size, np.int64))
            pieces.append(path[:size])
        wall = np.concatenate(pieces)
        costs = self.dual.nodes["word"][wall] >> COST_SHIFT
        if costs.sum(dtype=float) < 2**60 and (cost := int(costs.sum())) < self.value:
            self.wall, self.value = wall, cost
