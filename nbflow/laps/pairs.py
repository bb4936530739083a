"""A maximum flow of the ring graph, one pair of regions at a time.

Each source in turn goes to every sink. What it reaches after that holds no sink, and no later flow
can enter or leave that set, so this order is exact; an arbitrary order of pairs is not.
"""

from collections.abc import Iterator

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import INF, BoolArray, ByteArray, FloatArray, IdArray, IntArray, Stats
from nbflow.core.problem import SOURCE_SIDE, Problem
from nbflow.embedding.packed import Embedding
from nbflow.embedding.topology import Topology
from nbflow.laps.flood import find_cut
from nbflow.laps.lap import NO_ARC, UNFINISHED, commit, new_scratch, relax_seam, spread
from nbflow.laps.meeting import Lap, can_meet, spread_from_both_ends
from nbflow.laps.outline import fill_outline, trace_outline
from nbflow.laps.regions import Regions
from nbflow.laps.ring_dual import (
    Dual,
    Values,
    add_along,
    all_listed,
    clear_inside,
    label_flow,
    open_terminals,
    restore,
)
from nbflow.laps.seam import Seam, close_seam, least_cycle_ratio, open_seam
from nbflow.laps.seam_path import find_path, nearest

_PLAIN_LAPS = 2  # these find the value as a rule; later ones look ahead along the seam
_LAP_OVERHEAD = 1000  # what starting a lap costs, in scanned arcs


class OutOfRange(Exception):
    """The value or a label does not fit the dual's integers."""


class RingFlow:
    """The flow held in a dual, which grows pair by pair."""

    def __init__(self, embedding: Embedding, dual: Dual, regions: Regions, stats: Stats) -> None:
        self.embedding, self.dual, self.regions, self.stats = embedding, dual, regions, stats
        self.value = 0
        self._cut_place = 0.5  # where the last cut found crosses its seam, from 0 at the source
        self._outline: IdArray | None = None  # of the cut between two regions, if it was traced
        self._pushed: list[tuple[IdArray, int]] = []
        self._scratch = new_scratch(dual.nodes.size)
        for i, members in enumerate(regions.members):
            open_terminals(embedding, dual, regions.of, members, i < regions.sources)

    def maximise(self, topology: Topology, budget: int) -> list[tuple[int, int]]:
        """Saturate pairs until one takes more than `budget` work. Returns the pairs left.

        If any are left, the labels are those of an unfinished pair: see `replay`.
        """
        members = self.regions.members
        leaders = np.array([region[0] for region in members])
        pairs = list(self._nested_order(topology.xy))
        closed: list[BoolArray] = []  # sets of regions that no residual path leaves
        for done, (s, t) in enumerate(pairs):
            if any(inside[s] and not inside[t] for inside in closed):
                continue
            before = self.value
            path = find_path(topology, self.regions.of, members[s], members[t])
            if not self._saturate(path, budget, done / len(pairs)):
                return pairs[done:]
            if self.value > before:
                closed = [inside for inside in closed if inside[s] or not inside[t]]
            if done + 1 < len(pairs):
                if cut := self.cut(members[s], members[t]):
                    closed.append(cut[0][leaders] == SOURCE_SIDE)
        return []

    def cut(self, sources: IntArray, sinks: IntArray) -> tuple[ByteArray, IntArray] | None:
        """As `find_cut`. The side that holds less of the last seam is likely the smaller."""
        near_sources = self._cut_place <= 0.5
        if self._outline is not None:
            terminals = sources if near_sources else sinks
            return fill_outline(self.embedding, self._outline, terminals, near_sources)
        return find_cut(self.embedding, self.dual, sources, sinks, near_sources)

    def replay(self, dual: Dual) -> "RingFlow":
        """The flow of the finished pairs alone, found again in a fresh dual."""
        again = RingFlow(self.embedding, dual, self.regions, self.stats)
        for path, _ in self._pushed:
            again._saturate(path, INF, 0.0)
        return again

    def _nested_order(self, xy: FloatArray | None) -> Iterator[tuple[int, int]]:
        """Near sinks first: a short way for the flow lowers fewer labels."""
        leaders = np.array([region[0] for region in self.regions.members])
        part = self.embedding.component[leaders].tolist()
        for s in range(self.regions.sources):
            sinks = [t for t in range(self.regions.sources, len(part)) if part[t] == part[s]]
            while sinks:
                yield s, sinks.pop(0 if xy is None else nearest(xy, leaders[sinks], leaders[s]))

    def _saturate(self, path: IdArray, budget: int, fraction: float) -> bool:
        """Push all that can go between the ends of `path`, unless that takes too long."""
        seam = open_seam(self.embedding, self.dual, path)
        value = self._run_laps(seam, budget, fraction)
        if value is None:
            return False
        close_seam(self.embedding, self.dual, seam, value)
        self._pushed.append((path, value))
        self.value += value
        self.stats["pairs"] += 1
        return True

    def _run_laps(self, seam: Seam, budget: int, fraction: float) -> int | None:
        dual, deepest = self.dual, self.dual.unbounded // 8
        limit = deepest // 4  # laps that close no cut can each lower a label by this much
        value, laps, closed, outline = limit - self.value, 0, NO_ARC, None
        while relax_seam(dual, seam, self._scratch, value, laps >= _PLAIN_LAPS):
            checkpoint("laps", fraction or None)
            laps += 1
            if laps == 1 and not self._pushed and can_meet(self.embedding, seam):
                lap = spread_from_both_ends(
                    self.embedding, dual, seam, self._scratch, value, budget
                )
            else:
                lap = Lap(*spread(self.embedding, dual, seam, self._scratch, budget))
            excess, closing, work, outline = lap
            self.stats["laps"] += 1
            self.stats["dual_arcs"] += work
            budget -= work + seam.size + _LAP_OVERHEAD
            if budget < 0:
                return None
            if excess == UNFINISHED:
                commit(dual, seam, dual.unbounded)  # undoes the lap
                self._scratch = new_scratch(4 * len(self._scratch.queue.rows))
                continue
            if closing != NO_ARC:
                closed, self._cut_place = closing, closing / seam.size
            lowest = commit(dual, seam, excess)
            value = least_cycle_ratio(seam, value - excess)
            if lowest <= -deepest:
                raise OutOfRange
        if self.value + value >= limit:
            raise OutOfRange
        # A local query keeps to a local search, and further pairs need the sides within the rings.
        if closed != NO_ARC and len(self.regions.members) == 2 and not all_listed(dual.changed):
            if outline is None:
                outline = trace_outline(self.embedding, dual, seam, closed, value)
            self._outline = outline
        return value

    def dart_flow(self) -> Values:
        flow = label_flow(self.embedding, self.dual)
        for path, value in self._pushed:
            add_along(self.embedding, path, value, flow)
        for members in self.regions.members:
            clear_inside(self.embedding, self.regions.of, members, flow)
        return flow

    def release(self, problem: Problem) -> Dual | None:
        """The dual, back at the zero flow, unless building another would be as quick."""
        if not all_listed(self.dual.changed):
            return None
        seams = [self.embedding.darts["head"][path] for path, _ in self._pushed]
        edited = np.concatenate(self.regions.members + seams)
        restore(self.embedding, self.dual, problem.capacity, problem.vertex_capacity, edited)
        return self.dual
