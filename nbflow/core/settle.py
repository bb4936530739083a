"""From a maximal pseudoflow to a maximum flow without cycles."""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray
from nbflow.core.cycles import cancel_cycles, sweep
from nbflow.core.darts import dart_graph
from nbflow.core.flow_graph import FlowGraph, Indices


class Settled(NamedTuple):
    edges: IntArray  # those that may carry flow
    flow: IntArray  # for each of them; negative against the edge
    outflow: IntArray  # per node: what leaves it less what enters it


def settle_flow(graph: FlowGraph, edge_dart: Indices, width: IntArray) -> Settled:
    """Edge e runs along `edge_dart[e]`, whose room is `width[e]` without flow.

    The graph stays as it is.
    """
    n, m = graph.excess.size, edge_dart.size
    edges, (tail, flow) = np.empty(m + 1, np.int64), np.empty((2, 2 * m), np.int64)
    place, nodes = np.zeros(n, np.uint32), np.empty(n + 1, np.int64)
    count, size = _list_flows(graph, edge_dart, width, edges, tail, flow, place, nodes)
    used, flow = dart_graph(size, tail[: 2 * count]), flow[: 2 * count]
    sweep(used, flow, cancel_cycles(used, flow), graph.excess[nodes[:size]])
    outflow = np.zeros(n, np.int64)
    _add_outflow(nodes, used.tail, flow, outflow)
    return Settled(edges[:count], flow[::2].copy(), outflow)


@bare_kernel
def _list_flows(
    graph: FlowGraph,
    edge_dart: Indices,
    width: IntArray,
    edges: IntArray,
    tail: IntArray,
    flow: IntArray,
    place: Indices,
    nodes: IntArray,
) -> tuple[int, int]:
    """List the edges with flow and their nodes, and count both. `tail` holds places in `nodes`."""
    darts, count, size = graph.darts, 0, 0
    for e in range(edge_dart.size):
        edges[count] = e
        count += darts[edge_dart[e]].room != width[e]
    for k in range(count):
        dart = darts[edge_dart[edges[k]]]
        amount = width[edges[k]] - dart.room
        for d, v in ((2 * k, darts[dart.mate].head), (2 * k + 1, dart.head)):
            fresh, nodes[size] = place[v] == 0, v
            size += fresh
            place[v] += size * fresh  # one more than its place
            tail[d], flow[d], amount = place[v] - 1, amount, -amount
    return count, size


@bare_kernel
def _add_outflow(nodes: IntArray, tail: IntArray, flow: IntArray, outflow: IntArray) -> None:
    for d in range(tail.size):
        outflow[nodes[tail[d]]] += flow[d]
