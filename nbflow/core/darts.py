"""Any graph as lists of darts. Edge e has darts 2e and 2e + 1; d ^ 1 reverses d."""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import kernel
from nbflow._base.types import IntArray


class DartGraph(NamedTuple):
    tail: IntArray  # per dart; its head is tail[d ^ 1]
    start: IntArray  # the darts that leave v are darts[start[v]:start[v + 1]]
    darts: IntArray


def dart_graph(n: int, tail: IntArray, order: IntArray | None = None) -> DartGraph:
    """List the darts by tail. Those of one vertex stand as they do in `order`, or else by id."""
    start = np.zeros(n + 1, np.int64)
    np.cumsum(np.bincount(tail, minlength=n), out=start[1:])
    graph = DartGraph(tail, start, np.empty_like(tail))
    _distribute(graph, np.arange(tail.size) if order is None else order, start.copy())
    return graph


def pair(forward: IntArray, backward: IntArray | int) -> IntArray:
    """One array per dart from two per edge."""
    both = np.empty(2 * forward.size, np.int64)
    both[0::2], both[1::2] = forward, backward
    return both


def join_arcs(*groups: tuple[IntArray | int, ...]) -> list[IntArray]:
    """Concatenate groups of arcs, column by column. A number stands for a whole group's column."""
    columns = zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
    return [np.concatenate(column, dtype=np.int64) for column in columns]


@kernel
def _distribute(graph: DartGraph, order: IntArray, free: IntArray) -> None:
    for d in order:
        graph.darts[free[graph.tail[d]]] = d
        free[graph.tail[d]] += 1
