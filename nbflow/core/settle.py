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
    edges, tail, flow = np.empty(m + 1, np.int64), *np.empty((2, 2 * m + 2), np.int64)
    count = _list_flows(graph, edge_dart, width, edges, tail, flow)
    used, flow = dart_graph(n, tail[: 2 * count]), flow[: 2 * count]
    sweep(used, flow, cancel_cycles(used, flow), graph.excess.copy())
    outflow = np.zeros(n, np.int64)
    _add_outflow(used.tail, flow, outflow)
    return Settled(edges[:count], flow[::2].copy(), outflow)


@bare_kernel
def _list_flows(
    graph: FlowGraph,
    edge_dart: Indices,
    width: IntArray,
    edges: IntArray,
    tail: IntArray,
    flow: IntArray,
) -> int:
    count = 0
    for e in range(edge_dart.size):
        dart = graph.darts[edge_dart[e]]
        if dart.room != width[e]:
            edges[count] = e
            tail[2 * count], tail[2 * count + 1] = graph.darts[dart.mate].head, dart.head
            flow[2 * count], flow[2 * count + 1] = width[e] - dart.room, dart.room - width[e]
            count += 1
    return count


@bare_kernel
def _add_outflow(tail: IntArray, flow: IntArray, outflow: IntArray) -> None:
    for d in range(tail.size):
        outflow[tail[d]] += flow[d]
