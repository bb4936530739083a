"""Which vertices a flow overfills, and the cycle cancelling that leaves at most k - 2 of them."""

import numpy as np

from nbflow._base.jit import kernel
from nbflow._base.types import VALUE_LIMIT, IntArray, Stats
from nbflow.embedding.plane import PlaneGraph, trace_faces
from nbflow.planar.dual import circulation, dual_tree
from nbflow.planar.graphs import components, opposite
from nbflow.planar.plane_problem import PlaneProblem
from nbflow.planar.rings import Rings, lift

_HUGE = 4 * VALUE_LIMIT


def violations(problem: PlaneProblem, flow: IntArray) -> IntArray:
    """vio(f, v) for each vertex; exact up to 2**61, and at least that beyond."""
    through = throughput(problem.graph, flow)
    through[problem.vertex_capacity == problem.limit] = 0
    return np.maximum(through - problem.vertex_capacity, 0)


def throughput(graph: PlaneGraph, flow: IntArray) -> IntArray:
    """What leaves each vertex, up to 2**62."""
    total = np.zeros_like(graph.first)
    _add_outflow(graph.tail, flow, total)
    return total


@kernel
def _add_outflow(tail: IntArray, flow: IntArray, total: IntArray) -> None:
    for d in range(tail.size):
        total[tail[d]] = min(total[tail[d]] + max(flow[d], 0), _HUGE)


def cancel_ring_cycles(rings: Rings, flow: IntArray, stats: Stats) -> IntArray:
    """Lower a flow of G around its cycles as far as it still fits the rings (Kaplan and Nussbaum).

    A cycle may stay, but only around terminals; then Euler's formula allows k - 2 saddles.
    """
    graph = rings.graph
    faces = trace_faces(graph.succ)
    roots = faces.right[graph.first[_outer_terminals(rings)]]
    lifted = lift(rings, flow)
    for mirrored in (False, True):
        # Darts of G may only lose flow; those of a ring may carry whatever fits.
        length = rings.capacity - lifted
        length[: rings.darts] = np.maximum(-lifted[: rings.darts], 0)
        tree = dual_tree(graph.succ, faces, opposite(length) if mirrored else length, roots, stats)
        lifted += circulation(faces, -tree.distance if mirrored else tree.distance)
    return lifted[: rings.darts]


def _outer_terminals(rings: Rings) -> IntArray:
    """For each component, a terminal on its outer face: its only source, or else a sink."""
    component = components(rings.graph)
    _, place, count = np.unique(component[rings.sources], return_index=True, return_counts=True)
    choices = np.concatenate([rings.sources[place[count == 1]], rings.sinks])
    choices = choices[rings.graph.first[choices] >= 0]
    return choices[np.unique(component[choices], return_index=True)[1]]
