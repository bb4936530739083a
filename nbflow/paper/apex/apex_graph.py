"""Graphs that are planar without their apices, and the residual arcs of K× (paper, section 3.4).

K× is the complete graph on the apices. It is never built: its arc (u, v) is residual when a
residual path leads from u to v through no other apex, which takes a search.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.core.darts import DartGraph
from nbflow.embedding.plane import PlaneGraph

NO_SITE = -1
FORWARD, BACKWARD = 0, 1


class ApexGraph(NamedTuple):
    """Vertices below `core` form a plane graph, and list their darts counter-clockwise.

    Apex i is the vertex ``core + i``. It may have a site: a place in the plane where it can be put
    back, with its darts in their order, if no other apex takes that site at the same time.
    """

    graph: DartGraph
    core: int
    site: IntArray  # per apex: the id of its site, or NO_SITE


def reach(
    apex_graph: ApexGraph, residual: IntArray, apices: list[int], direction: int
) -> BoolArray:
    """Mark the vertices that residual paths join to `apices`, through no apex."""
    graph, core, _ = apex_graph
    seen = np.zeros(graph.start.size - 1, np.bool_)
    queue = np.empty(core + len(apices), np.int64)
    queue[: len(apices)] = [core + u for u in apices]
    _search(graph, core, residual, direction, queue, len(apices), seen)
    return seen


@kernel
def _search(
    graph: DartGraph,
    core: int,
    residual: IntArray,
    direction: int,
    queue: IntArray,
    queued: int,
    seen: BoolArray,
) -> None:
    """Breadth-first search that marks apices but does not go on from them."""
    tail, start, darts = graph
    done = 0
    while done < queued:
        v = queue[done]
        done += 1
        for i in range(start[v], start[v + 1]):
            w = tail[darts[i] ^ 1]
            if not seen[w] and residual[darts[i] ^ direction] > 0:
                seen[w] = True
                if w < core:
                    queue[queued] = w
                    queued += 1


@kernel
def raise_labels(
    graph: DartGraph, core: int, residual: IntArray, source: int, sink: int, label: IntArray
) -> int:
    """Label each apex with its distance to `sink` in K× less `source`; count those that rose.

    One without a path gets the number of apices. The core that leads to one level of apices is
    searched before the next level, and no vertex twice.
    """
    tail, start, darts = graph
    seen = np.zeros(core + label.size, np.bool_)
    stack, apices = np.empty(core + 1, np.int64), np.empty(label.size, np.int64)
    exact = np.full(label.size, label.size, np.int64)
    seen[core + source] = seen[core + sink] = True
    apices[0], exact[sink], done, queued = sink, 0, 0, 1
    while done < queued < label.size - 1:
        distance = exact[apices[done]] + 1
        stack[0], top = core + apices[done], 1
        done += 1
        while top:
            top -= 1
            v = stack[top]
            for i in range(start[v], start[v + 1]):
                entering = np.uint64(darts[np.uint64(i)] ^ 1)
                w = tail[entering]
                if residual[entering] > 0 and not seen[np.uint64(w)]:
                    seen[np.uint64(w)] = True
                    if w < core:
                        stack[top] = w
                        top += 1
                    else:
                        apices[queued], exact[w - core] = w - core, distance
                        queued += 1
    risen = 0
    for u in range(label.size):
        risen += exact[u] > label[u]
        label[u] = exact[u]
    return risen


@kernel
def rotation_order(graph: PlaneGraph) -> IntArray:
    """All darts, vertex by vertex, and counter-clockwise around each."""
    order = np.empty(graph.tail.size, np.int64)
    count = 0
    for first in graph.first:
        d = first
        while d >= 0:
            order[count] = d
            count += 1
            d = graph.succ[d] if graph.succ[d] != first else -1
    return order
