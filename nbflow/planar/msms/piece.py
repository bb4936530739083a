"""A piece of the recursion, and the solver for one of constant size."""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import INF, ByteArray, IntArray, Stats
from nbflow.embedding.plane import PlaneGraph

# The role of a vertex. A free one stands for a contracted separator, and need not balance.
ORDINARY, SOURCE, SINK, FREE = 0, 1, 2, 4


class Piece(NamedTuple):
    """Its solution leaves no residual path from a source to a sink or a free vertex, nor from a
    free vertex to a sink."""

    graph: PlaneGraph  # connected
    capacity: IntArray  # per dart; 0 into a source and out of a sink
    role: ByteArray  # per vertex


def solve_small(piece: Piece, stats: Stats) -> IntArray:
    """The flow on each dart, by shortest augmenting paths."""
    residual = piece.capacity.copy()
    entry, queue = np.empty((2, piece.role.size), np.int64)
    for starts, ends in (SOURCE, SINK | FREE), (FREE, SINK):
        stats["small_scans"] += _saturate(
            piece.graph, residual, piece.role, starts, ends, entry, queue
        )
    return piece.capacity - residual


@bare_kernel
def _saturate(
    graph: PlaneGraph,
    residual: IntArray,
    role: ByteArray,
    starts: int,
    ends: int,
    entry: IntArray,
    queue: IntArray,
) -> int:
    """Push a maximum flow between two sets of roles. Returns the number of vertices scanned.

    Each round grows a breadth-first forest from the starts, and augments wherever it meets an end.
    """
    tail, succ, first = graph
    unseen, root = -2, -1
    scans, met = 0, True
    while met:
        size, position, met = 0, 0, False
        for v in range(role.size):
            entry[v] = root if role[v] & starts else unseen
            if entry[v] == root:
                queue[size] = v
                size += 1
        while position < size:
            d = start = first[queue[position]]
            position += 1
            while True:
                w = tail[d ^ 1]
                if residual[d] and entry[w] == unseen:
                    if role[w] & ends:
                        met, amount, step = True, INF, d
                        while step != root and amount:
                            amount, step = min(amount, residual[step]), entry[tail[step]]
                        step = d
                        while step != root and amount:
                            residual[step] -= amount
                            residual[step ^ 1] += amount
                            step = entry[tail[step]]
                    else:
                        entry[w], queue[size] = d, w
                        size += 1
                d = succ[d]
                if d == start:
                    break
        scans += size
    return scans
