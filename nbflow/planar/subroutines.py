"""The planar flows that the paper calls, behind one signature."""

import math
from typing import Literal

import numpy as np

from nbflow._base.types import IntArray, Stats
from nbflow.core.shortcuts import Shortcuts
from nbflow.embedding.plane import PlaneGraph
from nbflow.planar.borradaile_klein import borradaile_klein
from nbflow.planar.graphs import both_ends, minor, opposite, reachable
from nbflow.planar.miller_naor import miller_naor
from nbflow.planar.msms.recursion import msms
from nbflow.planar.plane_problem import DartFlow
from nbflow.planar.pseudoflow import usable_capacity

Routine = Literal["msms", "borradaile_klein", "miller_naor"]

_NO_DARTS = np.empty(0, np.int64)


def log_squared(n: int) -> float:
    """How many single-pair flows cost as much as one many-source flow, on n vertices."""
    return math.log2(n) ** 2


def planar_flow(
    routine: Routine,
    graph: PlaneGraph,
    capacity: IntArray,
    sources: IntArray,
    sinks: IntArray,
    *,
    limit: int,
    shortcuts: Shortcuts,
    stats: Stats,
) -> DartFlow:
    """A flow of value min(maximum, limit), of which none enters a source or leaves a sink.

    Borradaile-Klein takes several terminals pair by pair. As a shortcut, that also stands in
    for msms while the pairs are few enough to keep its bound.
    """
    if routine == "miller_naor":
        return miller_naor(
            graph, capacity, sources, sinks, limit=limit, shortcuts=shortcuts, stats=stats
        )
    if routine == "msms":
        stats["msms_calls"] += 1
        if not shortcuts.pairs or sources.size * sinks.size > log_squared(graph.first.size):
            return msms(
                graph, capacity, sources, sinks, limit=limit, shortcuts=shortcuts, stats=stats
            )
    capacity = usable_capacity(graph, capacity, sources, sinks, limit)
    residual, value = capacity.copy(), 0
    # In this order no pair reopens an earlier one: what a finished source reaches stays closed.
    for source in sources.tolist():
        reached = None
        for sink in sinks.tolist():
            if reached is None:
                reached = reachable(graph, residual > 0, np.array([source], np.int64))
            if value == limit or not reached[sink]:
                continue
            if shortcuts.trimming:
                reached &= reachable(graph, opposite(residual > 0), np.array([sink], np.int64))
            else:
                reached[:] = True
            part, darts, image = minor(graph, both_ends(graph, reached), _NO_DARTS)
            sent, flow = borradaile_klein(
                part,
                residual[darts],
                int(image[source]),
                int(image[sink]),
                limit=limit - value,
                stats=stats,
            )
            residual[darts] -= flow
            value, reached = value + sent, None
    return DartFlow(value, capacity - residual)
