"""From a problem's arcs to the engine's graph, in linear passes that can stop and resume.

The useful arcs are first listed by their lower end. A row of `listed` is (higher end, 2 * arc + 1
if the arc leads down, else 2 * arc), and the rows of vertex v end at `graph.queue[v]`.
"""

import numpy as np
from numba.extending import register_jitable

from nbflow._base.intrinsics import prefetch
from nbflow._base.jit import bare_kernel
from nbflow._base.types import VALUE_LIMIT, IdArray, IntArray
from nbflow.core.problem import Problem
from nbflow.general.push_relabel.residual import DEAD, INNER, NO_DART, SINK, SOURCE, Graph, send

COUNT, ORIENT, LIST, PAIR, SUM, PLACE, BUILT = range(7)

# The last search finds the cut nearest to the graph's sinks, so a wanted side sets the direction.
LEAN = {None: 0.0, "source": np.inf, "sink": -np.inf}


@bare_kernel
def build(problem: Problem, graph: Graph, listed: IdArray, lean: float, budget: int) -> bool:
    """Handle about `budget` more arcs and vertices, and return whether the graph is built.

    It holds the zero flow, and is mirrored if the sinks' arcs can pass less than the sources' plus
    `lean`: flow that starts from the narrower side has less to return.
    """
    state = graph.state[0]
    while state.step != BUILT and budget > 0:
        size = problem.tail.size if state.step == COUNT or state.step == LIST else graph.roles.size
        begin = state.front
        end = begin + min(size - begin, budget)
        if state.step == COUNT:
            _count_arcs(problem, graph, begin, end)
            state.mirrored = state.surplus + lean > 0
        elif state.step == ORIENT:
            _set_vertices(problem, graph, begin, end)
        elif state.step == LIST:
            _list_arcs(problem, graph, listed, begin, end)
        elif state.step == PAIR:
            _pair_arcs(graph, listed, begin, end)
        elif state.step == SUM:
            for v in range(begin, end):  # `first` is now the end of each vertex's darts
                graph.nodes[v + 1].first += graph.nodes[v].first
        else:
            _place_darts(problem.capacity, graph, listed, begin, end)
        budget -= end - begin
        state.front = end
        if end == size:
            state.step, state.front = state.step + 1, 0
    return state.step == BUILT


@register_jitable
def _count_arcs(problem: Problem, graph: Graph, begin: int, end: int) -> None:
    """Drop the arcs that no flow needs, count the others, and weigh the two sides' terminals."""
    tail, head, capacity, vertex_capacity, sources, sinks = problem
    arc_dart, roles, counts, surplus = graph.arc_dart, graph.roles, graph.queue, 0.0
    if begin == 0:
        for i in range(sources.size):
            roles[sources[i]] = SOURCE
        for i in range(sinks.size):
            roles[sinks[i]] = SINK
    for a in range(begin, end):
        u, v = tail[a], head[a]
        if u == v or capacity[a] == 0 or roles[u] == SINK or roles[v] == SOURCE:
            arc_dart[a] = NO_DART
            continue
        arc_dart[a] = 0
        counts[min(u, v) + 1] += 1
        if roles[u] == SOURCE and roles[v] == INNER:
            surplus += min(capacity[a], vertex_capacity[v])
        elif roles[u] == INNER and roles[v] == SINK:
            surplus -= min(capacity[a], vertex_capacity[u])
    graph.state[0].surplus += surplus


@register_jitable
def _set_vertices(problem: Problem, graph: Graph, begin: int, end: int) -> None:
    """Give each vertex its capacity, its final role, and the start of its rows."""
    nodes, roles = graph.nodes, graph.roles
    for v in range(begin, end):
        graph.queue[v + 1] += graph.queue[v]
        graph.loads[v].room = problem.vertex_capacity[v]
        nodes[v].has_room = problem.vertex_capacity[v] > 0
        if roles[v] != INNER and graph.state[0].mirrored:
            roles[v] = SOURCE + SINK - roles[v]
        if roles[v] == SOURCE:
            nodes[v].entry = nodes[v].exit = DEAD


@register_jitable
def _list_arcs(problem: Problem, graph: Graph, listed: IdArray, begin: int, end: int) -> None:
    """Write the rows, which moves each vertex's start to its end."""
    ends, mirrored = graph.queue, graph.state[0].mirrored
    for a in range(begin, end):
        if graph.arc_dart[a] != NO_DART:
            u, v = problem.tail[a], problem.head[a]
            row = ends[min(u, v)]
            ends[min(u, v)] = row + 1
            listed[row, 0], listed[row, 1] = max(u, v), 2 * a + ((u > v) != mirrored)


@register_jitable
def _pair_arcs(graph: Graph, listed: IdArray, begin: int, end: int) -> None:
    """Join opposite arcs into edges, and count each vertex's darts in `first`.

    The later row of a pair gets the complement of the earlier one in place of its higher end.
    """
    nodes, ends = graph.nodes, graph.queue
    single = ends[graph.roles.size + 1 :]  # per higher end: 1 + the last row without a partner
    for u in range(begin, end):
        first_row = ends[u - 1] if u else 0
        for row in range(first_row, ends[u]):
            v = listed[row, 0]
            other = np.int64(single[v]) - 1
            if other >= first_row and (listed[other, 1] ^ listed[row, 1]) & 1:
                listed[row, 0], single[v] = ~other, 0
            else:
                single[v] = row + 1
                nodes[u].first += 1
                nodes[v].first += 1


@register_jitable
def _place_darts(capacity: IntArray, graph: Graph, listed: IdArray, begin: int, end: int) -> None:
    """Write each vertex's darts from last to first. An edge's first row gets its upward dart."""
    nodes, _, darts, amounts, arc_dart, roles, ends, _, _, _ = graph
    rows = ends[roles.size]
    for u in range(begin, end):
        for row in range(ends[u - 1] if u else 0, ends[u]):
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
