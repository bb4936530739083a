"""From a maximal pseudoflow on the junctions to a maximum flow of the network."""

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray
from nbflow.core.flow_graph import Indices
from nbflow.core.settle import Settled, settle_flow
from nbflow.reduce.contract import Core, entry_of, exit_of
from nbflow.reduce.loads import FREE_SINK, FREE_SOURCE, PLAIN, Loads, load_of, offers
from nbflow.reduce.shrink import Reduced
from nbflow.reduce.skeleton import Skeleton


def lift_flow(reduced: Reduced, capacity: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """The flow of each arc, and what each vertex sends and receives as a terminal."""
    skeleton, widths, loads, core, graph = reduced[:5]
    edges = core.edges[: graph.darts.size // 2]
    settled = settle_flow(graph, edges["head"].copy(), edges["forward"].copy())
    dart_flow = np.zeros(widths.dart.size, np.int64)
    sent, received = np.zeros(loads.kind.size, np.int64), np.zeros(loads.kind.size, np.int64)
    _lift(skeleton, widths.dart, loads, core, settled, dart_flow, sent, received)
    flow = np.empty(capacity.size, np.int64)
    share_among_arcs(skeleton.arc_dart, capacity, dart_flow, flow)
    return flow, sent, received


@bare_kernel
def share_among_arcs(
    arc_dart: Indices, capacity: IntArray, dart_flow: IntArray, flow: IntArray
) -> None:
    """Fill parallel arcs in order. A negative flow counts as none. This empties `dart_flow`."""
    for a in range(arc_dart.size):
        flow[a] = min(capacity[a], max(dart_flow[arc_dart[a]], 0))
        dart_flow[arc_dart[a]] -= flow[a]


@bare_kernel
def _lift(
    skeleton: Skeleton,
    width: IntArray,
    loads: Loads,
    core: Core,
    settled: Settled,
    dart_flow: IntArray,
    sent: IntArray,
    received: IntArray,
) -> None:
    """A vertex first stands for the dead ends on it, which then take their shares from it."""
    for k in range(settled.edges.size):
        edge = core.edges[settled.edges[k]]
        amount = settled.flow[k] if edge.begin < edge.end else -settled.flow[k]
        for i in range(min(edge.begin, edge.end), max(edge.begin, edge.end)):
            dart_flow[unsigned(skeleton.links[i] ^ (amount < 0))] += abs(amount)
    for i in range(core.tally[0].vertices):
        v = core.vertices[i]
        if loads.kind[v] != PLAIN:
            served = offers(load_of(loads, v), signed(0), signed(0))[0]
            sent[v] = served + max(settled.outflow[entry_of(core, v)], 0)
            received[v] = served - min(settled.outflow[exit_of(core, v)], 0)
    twigs = skeleton.twigs
    for i in range(twigs.shape[0] - 1, -1, -1):
        v, stem, d = twigs[i, 0], twigs[i, 1], twigs[i, 2]
        if loads.kind[v] != PLAIN:
            served, supply, demand = offers(load_of(loads, v), width[d], width[d ^ 1])
            out = 0 if loads.kind[stem] == FREE_SOURCE else min(supply, sent[stem])
            back = 0 if loads.kind[stem] == FREE_SINK else min(demand, received[stem])
            sent[stem] -= out
            received[stem] -= back
            sent[v], received[v] = served + out, served + back
            dart_flow[d], dart_flow[d ^ 1] = out, back
