"""A piece of the recursion, and the solver for one of constant size."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from nbflow._base.types import INF, ByteArray, IntArray, Stats
from nbflow.core.problem import Problem
from nbflow.embedding.plane import PlaneGraph
from nbflow.general.engine import solve_general
from nbflow.planar.graphs import opposite

# The role of a vertex. A free one stands for a contracted separator, and need not balance.
ORDINARY, SOURCE, SINK, FREE = 0, 1, 2, 4


class Piece(NamedTuple):
    """Its solution leaves no residual path from a source to a sink or a free vertex, nor from a
    free vertex to a sink."""

    graph: PlaneGraph  # connected
    capacity: IntArray  # per dart; 0 into a source and out of a sink
    role: ByteArray  # per vertex


def solve_small(piece: Piece, stats: Stats) -> IntArray:
    """The flow on each dart, by the general engine with each dart as an arc."""
    graph, capacity, role = piece
    tail, unbounded = graph.tail.astype(np.int32), np.full(role.size, INF, np.int64)
    head, flow = opposite(tail), np.zeros_like(capacity)
    work: Stats = Counter()
    for starts, ends in (SOURCE, SINK | FREE), (FREE, SINK):
        sources, sinks = np.flatnonzero(role & starts), np.flatnonzero(role & ends)
        if sources.size and sinks.size:
            problem = Problem(tail, head, capacity - flow, unbounded, sources, sinks)
            sent = solve_general(problem, stats=work).flow
            assert sent is not None
            flow += sent - opposite(sent)
    stats["small_scans"] += work.total()
    return flow
