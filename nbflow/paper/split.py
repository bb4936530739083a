"""The graphs G× and H (paper, sections 4.1 and 4.2), which share one set of arrays.

G× is G° with each violator x split into x_in and x_out. H is its residual graph, with an arc from
s' to each x_in and one from each x_out to t'; here those arcs exist, with no capacity, throughout.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.types import IntArray
from nbflow.core.darts import dart_graph, join_arcs, pair
from nbflow.paper.apex.apex_graph import NO_SITE, ApexGraph, rotation_order
from nbflow.paper.violators import throughput
from nbflow.planar.plane_problem import PlaneProblem
from nbflow.planar.pseudoflow import excesses
from nbflow.planar.rings import lift, ring_graph

# The first apices: s', t', s and t. Then come every x_in, every x_out, and perhaps the terminals.
FEED, DRAIN, SUPER_SOURCE, SUPER_SINK = range(4)


class SplitGraph(NamedTuple):
    """An edge of G at a violator is two arcs: it keeps its even dart, and a twin takes the odd."""

    apex_graph: ApexGraph
    capacity: IntArray  # per dart
    flow: IntArray  # per dart: f×
    through: IntArray  # per violator: the dart (x_in, x_out)
    feed: IntArray  # per violator: the dart (s', x_in)
    drain: IntArray  # per violator: the dart (x_out, t')
    doubled: IntArray  # the even darts of G that have a twin
    twins: IntArray  # for each, the dart that stands for its reverse


def split_graph(
    problem: PlaneProblem, flow: IntArray, violators: IntArray, *, terminal_apices: bool
) -> SplitGraph:
    """Build G× for a flow of G that fits the rings, and extend the flow to it."""
    unringed = problem.vertex_capacity.copy()
    unringed[violators] = problem.limit
    rings = ring_graph(problem._replace(vertex_capacity=unringed))
    core, count = rings.graph.first.size, violators.size
    terminals = np.concatenate([rings.sources, rings.sinks])
    x_in = core + SUPER_SINK + 1 + np.arange(count)
    x_out = x_in + count
    site = np.concatenate([np.full(SUPER_SINK + 1, NO_SITE), violators, violators])

    # Where an arc that enters, or leaves, each node of G° does so in G×.
    entry = np.arange(core)
    if terminal_apices:
        entry[terminals] = core + site.size + np.arange(terminals.size)
        site = np.concatenate([site, problem.sources, problem.sinks])
    exit_ = entry.copy()
    entry[rings.node[violators]], exit_[rings.node[violators]] = x_in, x_out

    tail = rings.graph.tail
    is_split = (entry != exit_)[tail[: rings.darts]]
    doubled = 2 * np.flatnonzero(is_split[0::2] | is_split[1::2])
    twins = tail.size + 2 * np.arange(doubled.size)
    sent = -excesses(problem.graph, flow)
    inflow = throughput(problem.graph, flow)[violators]
    new_tail, new_head, new_capacity, new_flow = join_arcs(
        (
            exit_[tail[doubled + 1]],
            entry[tail[doubled]],
            rings.capacity[doubled + 1],
            np.maximum(flow[doubled + 1], 0),
        ),
        (x_in, x_out, problem.vertex_capacity[violators], inflow),
        (core + FEED, x_in, 0, 0),
        (x_out, core + DRAIN, 0, 0),
        (core + SUPER_SOURCE, entry[rings.sources], problem.limit, sent[problem.sources]),
        (entry[rings.sinks], core + SUPER_SINK, problem.limit, -sent[problem.sinks]),
    )
    all_tails = np.concatenate([exit_[tail], pair(new_tail, new_head)])
    all_tails[doubled + 1] = entry[tail[doubled + 1]]
    capacity = np.concatenate([rings.capacity, pair(new_capacity, 0)])
    capacity[doubled + 1] = 0
    split_flow = np.concatenate([lift(rings, flow), pair(new_flow, -new_flow)])
    split_flow[doubled] = np.maximum(flow[doubled], 0)
    split_flow[doubled + 1] = -split_flow[doubled]

    order = _with_twins(rotation_order(rings.graph), doubled, twins, all_tails.size)
    graph = dart_graph(core + site.size, all_tails, order)
    through = tail.size + 2 * (doubled.size + np.arange(count))
    return SplitGraph(
        ApexGraph(graph, core, site),
        capacity,
        split_flow,
        through,
        through + 2 * count,
        through + 4 * count,
        doubled,
        twins,
    )


def restrict(split: SplitGraph, darts: int) -> IntArray:
    """The flow of G× as a flow of G, which has `darts` darts."""
    flow = split.flow[:darts].copy()
    flow[split.doubled] -= split.flow[split.twins]
    flow[split.doubled + 1] = -flow[split.doubled]
    return flow


def _with_twins(order: IntArray, doubled: IntArray, twins: IntArray, size: int) -> IntArray:
    """Extend an order of the darts of G° to all `size` darts, each twin beside its edge."""
    beside = np.full(order.size, -1, np.int64)
    beside[doubled], beside[doubled + 1] = twins + 1, twins
    places = np.flatnonzero(beside[order] >= 0)
    rest = np.arange(order.size + 2 * twins.size, size)
    return np.concatenate([np.insert(order, places, beside[order[places]]), rest])
