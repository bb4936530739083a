"""A question on a network, as a pseudoflow on its junctions."""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.types import IntArray
from nbflow.core.flow_graph import AMPLE, DART, FlowGraph
from nbflow.core.problem import Bounds, Problem
from nbflow.reduce.contract import EDGE, TALLY, Core, contract_chains, lay_out_darts
from nbflow.reduce.loads import FREE_SINK, FREE_SOURCE, LOAD, Loads, fold_dead_ends, place_terminals
from nbflow.reduce.skeleton import Skeleton
from nbflow.reduce.widths import Widths


class Reduced(NamedTuple):
    """The value is `served`, plus all the excess that can be brought to a deficit."""

    skeleton: Skeleton
    widths: Widths
    loads: Loads
    core: Core
    graph: FlowGraph
    served: int
    excess: int  # in all, up to AMPLE
    deficit: int


def shrink(
    problem: Problem, bounds: Bounds, skeleton: Skeleton, widths: Widths, want_flow: bool
) -> Reduced:
    _, _, _, vertex_capacity, sources, sinks = problem
    n, chains = vertex_capacity.size, len(skeleton.chains)
    kept = min(n, skeleton.junctions.size + sources.size + sinks.size)  # each opens one at most
    edges = 2 * (chains + kept - skeleton.junctions.size) + kept
    kind, opened = np.zeros(n, np.uint8), np.zeros(chains, np.uint8)
    loads = Loads(kind, np.empty(n, LOAD), vertex_capacity, opened)
    vertices, node_of = np.empty(kept, np.uint32), np.empty(n, np.uint32)
    core = Core(vertices, node_of, np.empty(edges, EDGE), np.zeros(1, TALLY))
    first, excess = np.empty(2 * kept + 1, np.uint32), np.empty(2 * kept, np.int64)
    darts = np.empty(2 * edges, DART)
    graph = FlowGraph(first, darts, excess)
    totals = _fill(skeleton, widths, loads, core, graph, sources, sinks, *bounds, not want_flow)
    _, nodes, edges, served = core.tally.item()
    graph = FlowGraph(first[: nodes + 1], darts[: 2 * edges], excess[:nodes])
    return Reduced(skeleton, widths, loads, core, graph, served, *totals)


@bare_kernel
def _fill(
    skeleton: Skeleton,
    widths: Widths,
    loads: Loads,
    core: Core,
    graph: FlowGraph,
    sources: IntArray,
    sinks: IntArray,
    supply: IntArray,
    demand: IntArray,
    fold: bool,
) -> tuple[int, int]:
    place_terminals(skeleton, loads, sources, supply, signed(FREE_SOURCE))
    place_terminals(skeleton, loads, sinks, demand, signed(FREE_SINK))
    core.tally[0].value = fold_dead_ends(skeleton, widths.dart, loads)
    contract_chains(skeleton, widths, loads, core, fold)
    lay_out_darts(loads, core, graph)
    return _trim_excess(graph, core.tally[0].nodes)


@inner_kernel
def _trim_excess(graph: FlowGraph, nodes: int) -> tuple[int, int]:
    """Leave a node one unit more than its darts can pass, which holds it on its side just as well.

    Returns the sums of what can pass: of the excesses, and of the deficits.
    """
    (first, darts, excess), leaving, arriving = graph, 0, 0
    for v in range(nodes):
        if excess[v]:
            out, room = excess[v] > 0, 0
            for d in range(first[v], first[v + 1]):
                room = min(room + darts[unsigned(d) if out else darts[d].mate].room, AMPLE)
            excess[v] = max(min(excess[v], room + 1), -room - 1)
            passing = min(abs(excess[v]), room)
            leaving = min(leaving + passing * out, AMPLE)
            arriving = min(arriving + passing * (not out), AMPLE)
    return leaving, arriving
