"""Global relabelling: a breadth-first search back from the sinks and the deficits.

A label counts arcs; the step between the halves of a vertex is free. So a vertex that is neither
empty nor full has one label, and the search meets it once.
"""

import numpy as np
from numba.extending import register_jitable

from nbflow._base.intrinsics import prefetch
from nbflow.general.push_relabel.residual import DEAD, SINK, Graph

UNSEEN = DEAD + 1


@register_jitable
def begin_search(graph: Graph) -> None:
    """Forget the labels that are not dead, and queue the halves at distance 0.

    The value becomes what the sinks hold, less the deficits: never more than the maximum.
    """
    nodes, loads, roles, queue = graph.nodes, graph.loads, graph.roles, graph.queue
    state, back, value = graph.state[0], 0, 0
    for v in range(roles.size):
        node = nodes[v]
        is_target = node.exit == 0 and (roles[v] == SINK or loads[v].exit < 0)
        node.entry = UNSEEN if node.entry < DEAD else DEAD
        node.exit = UNSEEN if node.exit < DEAD else DEAD
        if is_target:
            node.exit = 0
            if roles[v] == SINK:
                node.entry = 0
            value += loads[v].entry if roles[v] == SINK else loads[v].exit
            queue[back] = v
            back += 1
    state.front, state.back, state.level_end, state.level = 0, back, back, 0
    state.value, state.live_excess = value, 0
    state.searches += 1
    state.work += roles.size
    state.due = state.work


@register_jitable
def search(graph: Graph, deadline: int) -> bool:
    """Give each half its exact distance; return False if the work reached `deadline` first.

    The queue ends up with every vertex that has a live half, nearest first, once for each label.
    """
    nodes, loads, darts, queue = graph.nodes, graph.loads, graph.darts, graph.queue
    state = graph.state[0]
    front, back, level_end, level = state.front, state.back, state.level_end, state.level
    work = state.work
    while front < back and work < deadline:
        if front == level_end:
            level, level_end = level + 1, back
        if front + 16 < back:
            prefetch(nodes, queue[front + 16])
            ahead = nodes[queue[front + 10]].first
            prefetch(darts, ahead)
            prefetch(darts, ahead + 5)
            v = queue[front + 4]
            for d in range(nodes[v].first, nodes[v + 1].first):
                prefetch(nodes, darts[d].head)
        v = queue[front]
        front += 1
        node = nodes[v]
        at_entry, at_exit = node.entry == level, node.exit == level
        node.queued = True
        if node.active and level:  # at level 0 are sinks, and exits that lack flow
            state.live_excess |= at_entry & (loads[v].entry > 0) | at_exit & (loads[v].exit > 0)
        first, end = np.int64(node.first), np.int64(nodes[v + 1].first)
        work += 1 + end - first
        for d in range(first, end):
            dart = darts[d]
            other = nodes[dart.head]
            new_entry, new_exit = other.entry == UNSEEN, other.exit == UNSEEN
            to_entry = new_entry & at_exit & dart.sends
            to_exit = new_exit & at_entry & dart.can_receive
            if to_entry | to_exit:
                queue[back] = dart.head
                back += (other.entry != level + 1) & (other.exit != level + 1)
                other.entry = level + 1 if to_entry | new_entry & other.has_room else other.entry
                other.exit = level + 1 if to_exit | new_exit & other.has_flow else other.exit
    state.front, state.back, state.level_end, state.level = front, back, level_end, level
    state.work = work
    return front == back
