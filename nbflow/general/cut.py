"""Minimum cuts from the residual graph of a maximum flow."""

import numpy as np

from nbflow._types import ByteArray, IntArray, Side
from nbflow.general.graph import SINK, SOURCE, Graph, build_graph
from nbflow.general.problem import Problem
from nbflow.general.push_relabel import distances


def graph_cut(graph: Graph, side: Side | None) -> ByteArray:
    """The sides of the cut, once no excess can reach a deficit."""
    n = graph.excess.size
    if side == "source":
        near = distances(graph, SOURCE, 1, True) < n
    else:
        near = distances(graph, SINK, -1, False) == n
    enter, leave = near[graph.ends[:, 0]], near[graph.ends[:, 1]]
    return np.where(leave, 2, enter).astype(np.uint8)


def nearest_cut(problem: Problem, flow: IntArray, side: Side) -> ByteArray:
    """The sides of the minimum cut nearest to the sources or sinks, from any maximum flow."""
    return graph_cut(build_graph(problem, flow), side)
