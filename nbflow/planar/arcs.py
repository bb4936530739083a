"""Between a network's arcs and the darts of its plane graph."""

import numpy as np

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.types import IdArray, IntArray
from nbflow.core.problem import Problem
from nbflow.embedding.plane import PlaneGraph
from nbflow.planar.plane_problem import PlaneProblem


@inner_kernel
def merged_capacity(arc: int, parallel: IdArray, capacity: IntArray, limit: int) -> int:
    """The capacity of `arc` (-1 for none) and the arcs parallel to it, up to `limit`."""
    total = 0
    while arc >= 0:
        total = min(total + min(capacity[arc], limit), limit)
        arc = parallel[arc] - 1
    return total


@bare_kernel
def _merge_capacities(
    arc: IdArray, parallel: IdArray, capacity: IntArray, limit: int, merged: IntArray
) -> None:
    for d in range(arc.size):
        merged[d] = merged_capacity(signed(arc[d]), parallel, capacity, limit)


def dart_capacity(arc: IdArray, parallel: IdArray, capacity: IntArray, limit: int) -> IntArray:
    """Per dart, the sum over its arcs, up to `limit`."""
    merged = np.empty(arc.size, np.int64)
    _merge_capacities(arc, parallel, capacity, limit, merged)
    return merged


@bare_kernel
def _share_flow(
    arc: IdArray, parallel: IdArray, capacity: IntArray, dart_flow: IntArray, flow: IntArray
) -> None:
    for d in range(arc.size):
        a, left = signed(arc[d]), signed(dart_flow[d])
        while left > 0 and a >= 0:
            flow[a] = min(left, capacity[a])
            left -= flow[a]
            a = parallel[a] - 1


def arc_flow(arc: IdArray, parallel: IdArray, capacity: IntArray, dart_flow: IntArray) -> IntArray:
    """Each dart's flow, where it is positive, shared among its arcs."""
    flow = np.zeros(capacity.size, np.int64)
    _share_flow(arc, parallel, capacity, dart_flow, flow)
    return flow


def plane_problem(
    problem: Problem, graph: PlaneGraph, arc: IdArray, parallel: IdArray, limit: int
) -> PlaneProblem:
    capacity = dart_capacity(arc, parallel, problem.capacity, limit)
    capacity[np.flatnonzero(np.isin(graph.tail, problem.sources)) ^ 1] = 0
    capacity[np.isin(graph.tail, problem.sinks)] = 0
    vertex_capacity = np.minimum(problem.vertex_capacity, limit)
    vertex_capacity[problem.sources] = vertex_capacity[problem.sinks] = limit
    return PlaneProblem(graph, capacity, vertex_capacity, problem.sources, problem.sinks, limit)
