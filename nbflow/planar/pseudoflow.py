"""Pseudoflows: antisymmetric values on darts that keep to the capacities, but need not balance."""

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray
from nbflow.embedding.plane import PlaneGraph
from nbflow.planar.graphs import opposite


def usable_capacity(
    graph: PlaneGraph, capacity: IntArray, sources: IntArray, sinks: IntArray, limit: int
) -> IntArray:
    """What an acyclic flow of value `limit` can use: nothing into a source or out of a sink."""
    is_source, is_sink = np.zeros((2, graph.first.size), np.bool_)
    is_source[sources] = is_sink[sinks] = True
    usable = np.minimum(capacity, limit)
    usable[is_sink[graph.tail] | opposite(is_source[graph.tail])] = 0
    return usable


def sum_by_tail(graph: PlaneGraph, values: IntArray) -> IntArray:
    """For each vertex, the sum over the darts that leave it."""
    total = np.zeros(graph.first.size, np.int64)
    _accumulate(graph.tail, values, total)
    return total


@bare_kernel
def _accumulate(tail: IntArray, values: IntArray, total: IntArray) -> None:
    for d in range(tail.size):
        total[tail[d]] += values[d]


def excesses(graph: PlaneGraph, flow: IntArray) -> IntArray:
    """For each vertex, its inflow less its outflow."""
    return -sum_by_tail(graph, flow)


def return_excess(graph: PlaneGraph, flow: IntArray, excess: IntArray) -> None:
    """Hand each positive excess back along an acyclic flow, changing both arrays.

    It comes to rest at a negative excess, or where no flow enters. To pass deficits forward,
    negate both arrays.
    """
    _sweep_back(graph, flow, excess, np.zeros_like(excess), np.empty_like(excess))


@bare_kernel
def _sweep_back(
    graph: PlaneGraph, flow: IntArray, excess: IntArray, waiting: IntArray, stack: IntArray
) -> None:
    """Visit each vertex once all those that it sends flow to are done."""
    for d in range(flow.size):
        waiting[graph.tail[d]] += flow[d] > 0
    top = 0
    for v in range(excess.size):
        if waiting[v] == 0 and graph.first[v] >= 0:
            stack[top] = v
            top += 1
    while top:
        top -= 1
        v = stack[top]
        d = graph.first[v]
        while True:
            if flow[d] < 0:
                sender = graph.tail[d ^ 1]
                amount = min(-flow[d], max(excess[v], 0))
                flow[d] += amount
                flow[d ^ 1] -= amount
                excess[v] -= amount
                excess[sender] += amount
                waiting[sender] -= 1
                if waiting[sender] == 0:
                    stack[top] = sender
                    top += 1
            d = graph.succ[d]
            if d == graph.first[v]:
                break
