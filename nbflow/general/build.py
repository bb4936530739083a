"""From a problem's arcs to the engine's graph, in three linear passes."""

import numpy as np

from nbflow._jit import bare_kernel
from nbflow._prefetch import prefetch
from nbflow._types import VALUE_LIMIT, IdArray, IntArray
from nbflow.general.graph import DEAD, INNER, NO_DART, SINK, SOURCE, Graph, send
from nbflow.general.problem import Problem


@bare_kernel
def sort_arcs(
    problem: Problem, graph: Graph, listed: IdArray, may_keep: bool, may_mirror: bool
) -> None:
    """Choose the direction, set up the vertices, and list the useful arcs by their lower end.

    Given the choice, flow starts from the terminals that can pass less, so that less has to return.
    A row of `listed` is (higher end, 2 * arc + 1 if the arc leads down, else 2 * arc). The rows of
    vertex v end at `graph.queue[v]`.
    """
    tail, head, capacity, vertex_capacity, sources, sinks = problem
    nodes, loads, _, _, arc_dart, roles, ends, _, _, _ = graph
    for i in range(sources.size):
        roles[sources[i]] = SOURCE
    for i in range(sinks.size):
        roles[sinks[i]] = SINK
    surplus = 0.0
    for a in range(tail.size):
        u, v = tail[a], head[a]
        if u == v or capacity[a] == 0 or roles[u] == SINK or roles[v] == SOURCE:
            arc_dart[a] = NO_DART
            continue
        arc_dart[a] = 0
        ends[min(u, v) + 1] += 1
        if roles[u] == SOURCE and roles[v] == INNER:
            surplus += min(capacity[a], vertex_capacity[v])
        elif roles[u] == INNER and roles[v] == SINK:
            surplus -= min(capacity[a], vertex_capacity[u])
    mirrored = may_mirror and (surplus > 0 or not may_keep)
    graph.state[0].mirrored = mirrored
    for v in range(roles.size):
        ends[v + 1] += ends[v]
        loads[v].room = vertex_capacity[v]
        nodes[v].has_room = vertex_capacity[v] > 0
        if mirrored and roles[v] != INNER:
            roles[v] = SOURCE + SINK - roles[v]
        if roles[v] == SOURCE:
            nodes[v].entry = nodes[v].exit = DEAD
    for a in range(tail.size):
        if arc_dart[a] != NO_DART:
            u, v = tail[a], head[a]
            row = ends[min(u, v)]
            ends[min(u, v)] = row + 1
            listed[row, 0], listed[row, 1] = max(u, v), 2 * a + ((u > v) != mirrored)


@bare_kernel
def pair_arcs(graph: Graph, listed: IdArray) -> None:
    """Join opposite arcs into edges, and leave in `first` the end of each vertex's darts.

    The later row of a pair gets the complement of the earlier one in place of its higher end.
    """
    nodes, ends, n = graph.nodes, graph.queue, graph.roles.size
    single = graph.queue[n + 1 :]  # per higher end: 1 + the last row that still lacks a partner
    begin = 0
    for u in range(n):
        for row in range(begin, ends[u]):
            v = listed[row, 0]
            other = np.int64(single[v]) - 1
            if other >= begin and (listed[other, 1] ^ listed[row, 1]) & 1:
                listed[row, 0], single[v] = ~other, 0
            else:
                single[v] = row + 1
                nodes[u].first += 1
                nodes[v].first += 1
        begin = ends[u]
    for v in range(n):
        nodes[v + 1].first += nodes[v].first


@bare_kernel
def place_darts(capacity: IntArray, graph: Graph, listed: IdArray) -> None:
    """Write the darts of the zero flow."""
    nodes, _, darts, amounts, arc_dart, roles, ends, _, _, _ = graph
    begin, rows = 0, ends[roles.size]
    for u in range(roles.size):
        for row in range(begin, ends[u]):
            if row + 16 < rows:
                prefetch(capacity, listed[row + 16, 1] >> 1)
                prefetch(nodes, listed[row + 16, 0])
            v, code = listed[row, 0], listed[row, 1]
            if v < 0:
                up = listed[~v, 0]
                down = darts[up].mate
            else:
                up, down = nodes[u].first - 1, nodes[v].first - 1
                nodes[u].first, nodes[v].first = up, down
                listed[row, 0] = up
                for d, head, mate in ((up, np.int64(v), down), (down, u, up)):
                    darts[d].head, darts[d].mate = head, mate
                    darts[d].can_receive = darts[d].sends = False
                    amounts[d].room = amounts[d].inflow = 0
            along, against = (down, up) if code & 1 else (up, down)
            amounts[along].room = capacity[code >> 1]
            darts[against].can_receive = True
            arc_dart[code >> 1] = against
        begin = ends[u]


@bare_kernel
def load_flow(problem: Problem, flow: IntArray, graph: Graph) -> bool:
    """Put a flow on a new graph; what overfills a vertex is an excess before a deficit.

    Changes nothing and returns False if the flow enters a source, leaves a sink, or is so large
    that sums might overflow.
    """
    nodes, loads, darts, amounts, arc_dart, roles, _, _, _, _ = graph
    head = problem.tail if graph.state[0].mirrored else problem.head
    usable, imbalance = True, 0
    for a in range(flow.size):
        if flow[a] and problem.tail[a] != problem.head[a]:
            load = loads[head[a]]
            if arc_dart[a] == NO_DART or flow[a] > VALUE_LIMIT - load.entry:
                usable = False
                break
            load.entry += flow[a]
    for v in range(roles.size):
        passing = min(loads[v].entry, loads[v].room) if roles[v] == INNER else 0
        imbalance = min(imbalance + loads[v].entry - passing, 2 * VALUE_LIMIT)
    if not usable or imbalance == 2 * VALUE_LIMIT:
        for v in range(roles.size):
            loads[v].entry = 0
        return False
    for v in range(roles.size):
        node, load = nodes[v], loads[v]
        if roles[v] == INNER:
            load.flow = min(load.entry, load.room)
            load.room -= load.flow
            load.entry -= load.flow
            load.exit = -load.entry
            node.has_room, node.has_flow, node.active = load.room > 0, load.flow > 0, load.entry > 0
    for a in range(flow.size):
        if flow[a] and arc_dart[a] != NO_DART:
            send(darts, amounts, darts[arc_dart[a]].mate, flow[a])
    return True
