"""An integer flow problem on a plane graph, and its answer."""

from typing import NamedTuple

from nbflow._base.types import IntArray
from nbflow.embedding.plane import PlaneGraph


class PlaneProblem(NamedTuple):
    """No capacity exceeds `limit`, which is positive and at most VALUE_LIMIT; sums may overflow."""

    graph: PlaneGraph  # without parallel edges
    capacity: IntArray  # per dart; 0 into a source and out of a sink
    vertex_capacity: IntArray  # `limit` where it cannot bind, as at every terminal
    sources: IntArray  # distinct, not empty, disjoint from the sinks
    sinks: IntArray
    limit: int  # the caller wants a flow of value min(maximum, limit)


class DartFlow(NamedTuple):
    value: int
    flow: IntArray  # per dart, with flow[d ^ 1] == -flow[d]
