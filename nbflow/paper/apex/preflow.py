"""The state of push-relabel on K×, and Relabel (paper, sections 3.1 and 3.4)."""

import numpy as np

from nbflow._base.types import IntArray, Stats
from nbflow.core.shortcuts import Shortcuts
from nbflow.paper.apex.apex_graph import FORWARD, ApexGraph, raise_labels, reach


class Preflow:
    """A preflow of an apex graph with excess at apices only, and a valid label for each apex.

    Apices are named by their number, not their vertex. Excesses are Python integers, since their
    sum can pass 2**63. The source has edges to apices only; they start saturated.

    As published, excess that cannot reach the sink climbs back to the source. With `exact_labels`,
    labels are distances to the sink, and such excess stays where it is, for a sweep to return.
    """

    def __init__(
        self,
        apex_graph: ApexGraph,
        capacity: IntArray,
        source: int,
        sink: int,
        *,
        shortcuts: Shortcuts,
        stats: Stats,
    ) -> None:
        self.apex_graph = apex_graph
        self.residual = capacity.copy()
        self.source, self.sink = source, sink
        self.shortcuts, self.stats = shortcuts, stats
        self.size = apex_graph.site.size
        self.excess = [0] * self.size
        self.label = np.zeros(self.size, np.int64)
        self.label[source] = self.size
        for d, v in self.direct_darts(source):
            self.send(d, source, v, int(capacity[d]))

    def is_active(self, u: int) -> bool:
        if self.excess[u] <= 0 or u == self.sink:
            return False
        return not self.shortcuts.exact_labels or bool(self.label[u] < self.size)

    def active(self) -> list[int]:
        return [u for u in range(self.size) if self.is_active(u)]

    def direct_darts(self, u: int) -> list[tuple[int, int]]:
        """The residual darts from u straight to another apex, each with that apex."""
        (tail, start, darts), core, _ = self.apex_graph
        leaving = darts[start[core + u] : start[core + u + 1]]
        direct = leaving[(tail[leaving ^ 1] >= core) & (self.residual[leaving] > 0)]
        return list(zip(direct.tolist(), (tail[direct ^ 1] - core).tolist(), strict=True))

    def send(self, d: int, u: int, v: int, amount: int) -> None:
        """Move excess along the dart d, which leads from apex u to apex v."""
        self.residual[d] -= amount
        self.residual[d ^ 1] += amount
        self.excess[u] -= amount
        self.excess[v] += amount

    def residual_heads(self, u: int) -> IntArray:
        """Each v for which the arc (u, v) of K× is residual."""
        reached = reach(self.apex_graph, self.residual, [u], FORWARD)[self.apex_graph.core :]
        reached[u] = False
        return np.flatnonzero(reached)

    def relabel(self, u: int) -> None:
        """Relabel(u), for an active u with no admissible arc."""
        self.label[u] = self.label[self.residual_heads(u)].min() + 1
        self.stats["relabels"] += 1

    def tighten_labels(self) -> None:
        """With `exact_labels`, raise each label to the distance to the sink, in one search in all.

        Valid labels never exceed these distances, so no label falls.
        """
        if not self.shortcuts.exact_labels:
            return
        graph, core, _ = self.apex_graph
        ends = self.source, self.sink
        self.stats["relabels"] += raise_labels(graph, core, self.residual, *ends, self.label)
