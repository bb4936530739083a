"""The residual graph of a problem, with its bounded vertices split in two."""

from typing import NamedTuple

import numpy as np

from nbflow._jit import kernel
from nbflow._types import INF, VALUE_LIMIT, IdArray, IntArray
from nbflow.general.problem import Problem

SOURCE, SINK = 0, 1  # the nodes that stand for all the sources, and all the sinks


class Graph(NamedTuple):
    """Darts grouped by the node that they leave, and a pseudoflow on them."""

    ends: IdArray  # per vertex: the node that its arcs enter, and the node that they leave
    first: IdArray  # per node, and one more: its first dart
    head: IdArray
    mate: IdArray
    room: IntArray
    dart: IdArray  # per arc: its backward dart, whose room is the flow, or -1
    excess: IntArray


@kernel
def build_graph(problem: Problem, start: IntArray) -> Graph:
    """The residual graph of `start`, which is empty for the zero flow."""
    tail, head, capacity, vertex_capacity, sources, sinks = problem
    n, m = vertex_capacity.size, tail.size
    ends = np.full((n, 2), -1, np.int32)
    for v in sources:
        ends[v, 0] = ends[v, 1] = SOURCE
    for v in sinks:
        ends[v, 0] = ends[v, 1] = SINK
    nodes = 2
    for v in range(n):
        if ends[v, 0] < 0:
            ends[v, 0] = nodes
            nodes += vertex_capacity[v] != INF
            ends[v, 1] = nodes
            nodes += 1
    first = np.zeros(nodes + 1, np.int32)
    dart = np.full(m, -1, np.int32)
    for a in range(m + n):
        x = ends[tail[a], 1] if a < m else ends[a - m, 0]
        y = ends[head[a], 0] if a < m else ends[a - m, 1]
        if x != y and x != SINK and y != SOURCE and (a >= m or tail[a] != head[a]):
            first[x] += 1
            first[y] += 1
    for x in range(nodes):
        first[x + 1] += first[x]
    to, mate = np.empty(first[nodes], np.int32), np.empty(first[nodes], np.int32)
    room, excess = np.empty(first[nodes], np.int64), np.zeros(nodes, np.int64)
    for a in range(m + n):
        x = ends[tail[a], 1] if a < m else ends[a - m, 0]
        y = ends[head[a], 0] if a < m else ends[a - m, 1]
        if x != y and x != SINK and y != SOURCE and (a >= m or tail[a] != head[a]):
            first[x] -= 1
            first[y] -= 1
            d, e = first[x], first[y]
            to[d], to[e], mate[d], mate[e] = y, x, e, d
            if a < m:
                dart[a] = e
                limit, flow = capacity[a], start[a] if start.size else 0
            else:
                limit = vertex_capacity[a - m]
                flow = min(limit, excess[x]) if excess[x] >= 0 else limit
            room[d], room[e] = limit - flow, flow
            excess[x] -= flow
            excess[y] += flow
    return Graph(ends, first, to, mate, room, dart, excess)


@kernel
def is_tame(graph: Graph) -> bool:
    """Whether the imbalances are so small that no sum of them overflows."""
    total = 0.0
    for x in range(SINK, graph.excess.size):
        total += abs(float(graph.excess[x]))
    return total <= 1.5 * VALUE_LIMIT
