"""The ring graph G° (paper, section 4.1): a plane graph whose only capacities are on darts.

Each vertex that can bind becomes a ring with one node for each of its darts. A flow of G fits the
ring of v when its running sums around v span at most c(v). Every feasible flow does, so G° is a
relaxation of G; a flow that fits can overfill only a saddle, where it goes in, out, in, out.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.embedding.plane import PlaneGraph
from nbflow.planar.plane_problem import PlaneProblem


class Rings(NamedTuple):
    """The darts of G keep their ids, so a flow restricts to G as ``flow[:darts]``.

    The ring edges follow. Their even darts run counter-clockwise, from one node to the next.
    """

    graph: PlaneGraph  # a ring of two nodes has parallel edges
    capacity: IntArray  # per dart; around v, ceil(c / 2) counter-clockwise and floor(c / 2) back
    sources: IntArray
    sinks: IntArray
    node: IntArray  # vertex v of G became the nodes node[v]:node[v + 1], just one if it has no ring
    darts: int  # how many darts G has


def ring_graph(problem: PlaneProblem) -> Rings:
    """Build G° in linear time. Terminals, leaves and vertices that cannot bind get no ring."""
    graph = problem.graph
    degree = np.bincount(graph.tail, minlength=graph.first.size)
    ringed = (problem.vertex_capacity < problem.limit) & (degree > 1)
    node = np.zeros(degree.size + 1, np.int64)
    np.cumsum(np.where(ringed, degree, 1), out=node[1:])
    darts = graph.tail.size
    size = darts + 2 * int(degree[ringed].sum())
    rings = PlaneGraph(
        np.empty(size, np.int64), np.empty(size, np.int64), np.empty(node[-1], np.int64)
    )
    capacity = np.empty(size, np.int64)
    capacity[:darts] = problem.capacity
    _draw_rings(graph, problem.vertex_capacity, ringed, rings, capacity)
    return Rings(rings, capacity, node[problem.sources], node[problem.sinks], node, darts)


def lift(rings: Rings, flow: IntArray) -> IntArray:
    """Extend a flow of G to G°. It is feasible there if the flow fits the rings."""
    lifted = np.empty(rings.capacity.size, np.int64)
    lifted[: rings.darts] = flow
    _fill_rings(rings.graph, rings.node, lifted)
    return lifted


@kernel
def _draw_rings(
    graph: PlaneGraph,
    vertex_capacity: IntArray,
    ringed: BoolArray,
    rings: PlaneGraph,
    capacity: IntArray,
) -> None:
    """Fill in `rings`. Around a ring node come its dart of G, the next node, and the last one."""
    tail, succ, first = rings
    node, forward = 0, graph.tail.size
    for v in range(graph.first.size):
        start = d = first[node] = graph.first[v]
        first_node, first_forward = node, forward
        while d >= 0:
            following = graph.succ[d] if graph.succ[d] != start else -1
            tail[d] = node
            if ringed[v]:
                first[node] = d
                succ[d] = forward
                succ[forward] = forward - 1
                tail[forward] = node
                if following >= 0:
                    node += 1
                    tail[forward + 1] = node
                    succ[forward + 1] = following
                else:
                    tail[forward + 1] = first_node
                    succ[forward + 1] = start
                    succ[first_forward] = forward + 1
                capacity[forward] = (vertex_capacity[v] + 1) // 2
                capacity[forward + 1] = vertex_capacity[v] // 2
                forward += 2
            else:
                succ[d] = graph.succ[d]
            d = following
        node += 1


@kernel
def _fill_rings(rings: PlaneGraph, node: IntArray, flow: IntArray) -> None:
    """Give each ring the running sums of the flow around it, centred on zero."""
    for v in range(node.size - 1):
        if node[v + 1] - node[v] > 1:
            total = low = high = 0
            for u in range(node[v], node[v + 1]):
                total += flow[rings.first[u]]
                low, high = min(low, total), max(high, total)
            carried = high - (high - low) // 2
            for u in range(node[v], node[v + 1]):
                d = rings.first[u]
                carried -= flow[d]
                flow[rings.succ[d]] = carried
                flow[rings.succ[d] ^ 1] = -carried
