"""From a final pseudoflow to an acyclic flow. Only the inflows of the darts are kept true."""

from numba.extending import register_jitable

from nbflow._base.types import IntArray
from nbflow.general.push_relabel.residual import INNER, NO_DART, Graph

FRESH, OPEN, CLOSED = 0, 1, 2


@register_jitable
def begin_ordering(graph: Graph) -> None:
    """Give the records new uses, for the rest of the solve.

    A node's `entry` is its status in the walk, and its `exit` the current dart. A load's `entry` is
    the excess of both halves, and its `exit` the size of the deficit.
    """
    nodes, loads, roles, state = graph.nodes, graph.loads, graph.roles, graph.state[0]
    for v in range(roles.size):
        node, load = nodes[v], loads[v]
        idle = roles[v] != INNER or (load.flow | load.entry | load.exit) == 0
        node.entry, node.exit = CLOSED if idle else FRESH, node.first
        load.entry, load.exit = load.entry + max(load.exit, 0), max(-load.exit, 0)
    state.front = state.back = state.level = 0


@register_jitable
def order_vertices(graph: Graph, deadline: int) -> bool:
    """Cancel the cycles of flow by a walk against it; return False if `deadline` came first.

    The first half of the queue lists the closed vertices, each after all that send it flow. The
    second half is the stack. Each cycle empties an arc, so the time is O(nm) at worst.
    """
    nodes, darts, amounts, state = graph.nodes, graph.darts, graph.amounts, graph.state[0]
    n = graph.roles.size
    order, stack = graph.queue[:n], graph.queue[n:]
    root, closed, depth, work = state.front, state.back, state.level, state.work
    while root < n and work < deadline:
        work += 1
        if depth == 0:
            if nodes[root].entry == FRESH:
                nodes[root].entry, stack[0], depth = OPEN, root, 1
            else:
                root += 1
            continue
        v = stack[depth - 1]
        d, end = nodes[v].exit, nodes[v + 1].first
        while d < end and (amounts[d].inflow == 0 or nodes[darts[d].head].entry == CLOSED):
            d += 1
        work += d - nodes[v].exit
        nodes[v].exit = d
        if d == end:
            nodes[v].entry, order[closed] = CLOSED, v
            closed, depth = closed + 1, depth - 1
            continue
        w = darts[d].head
        if nodes[w].entry == FRESH:
            nodes[w].entry, stack[depth] = OPEN, w
            depth += 1
            continue
        base, amount = depth - 1, amounts[d].inflow
        while stack[base] != w:
            base -= 1
            amount = min(amount, amounts[nodes[stack[base]].exit].inflow)
        top = depth
        for i in range(base, top):  # the walk goes on from the first arc that empties
            node = nodes[stack[i]]
            amounts[node.exit].inflow -= amount
            if i >= depth:
                node.entry = FRESH
            elif amounts[node.exit].inflow == 0:
                depth = i + 1
        work += 2 * (top - base)
    state.front, state.back, state.level, state.work = root, closed, depth, work
    return root == n


@register_jitable
def settle(graph: Graph, flow: IntArray) -> None:
    """Return each excess upstream and each deficit downstream, and write the flow of the arcs."""
    nodes, loads, darts, amounts, arc_dart, roles, order, _, _, _ = graph
    closed = graph.state[0].back
    for i in range(2 * closed):
        upstream = i < closed
        v = order[closed - 1 - i if upstream else i - closed]
        surplus = loads[v].entry if upstream else loads[v].exit
        d = nodes[v].first
        while surplus > 0 and d < nodes[v + 1].first:
            arcs, w = amounts[d if upstream else darts[d].mate], darts[d].head
            amount = min(surplus, arcs.inflow)
            if amount:
                arcs.inflow -= amount
                surplus -= amount
                if roles[w] == INNER and upstream:
                    loads[w].entry += amount
                elif roles[w] == INNER:
                    loads[w].exit += amount
            d += 1
    for a in range(flow.size):
        flow[a] = 0 if arc_dart[a] == NO_DART else amounts[arc_dart[a]].inflow
