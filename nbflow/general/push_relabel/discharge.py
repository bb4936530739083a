"""First-in first-out push-relabel, which discharges both halves of a vertex in one scan.

Labels stay valid: along a residual arc they drop by at most 1, and along a residual step between
the halves of a vertex not at all. Excess takes that step only as it leaves, if the labels agree.
"""

import numpy as np
from numba.extending import register_jitable

from nbflow._base.intrinsics import prefetch
from nbflow._base.types import VALUE_LIMIT
from nbflow.general.push_relabel.residual import (
    BATCH,
    DEAD,
    FOLLOWERS,
    SINK,
    SOURCE,
    Graph,
    send,
    send_back,
)

FEW_DARTS = 32  # a vertex with more remembers where its last scan stopped


@register_jitable
def feed(graph: Graph) -> bool:
    """Fill the arcs from the sources to live entries; return whether there were any.

    They share 2**62 equally, so that no excess overflows. An arc whose head stays live has
    delivered its whole share, so each call halves their number or proves the value too large.
    """
    nodes, loads, darts, amounts, _, roles, _, _, _, _ = graph
    count = share = 0
    for filling in range(2):
        for v in range(roles.size):
            if roles[v] == SOURCE:
                for d in range(nodes[v].first, nodes[v + 1].first):
                    w = darts[d].head
                    if amounts[d].room == 0 or nodes[w].entry >= DEAD:
                        continue
                    if filling:
                        amount = min(amounts[d].room, share)
                        send(darts, amounts, d, amount)
                        loads[w].entry += amount
                        nodes[w].active = True
                    else:
                        count += 1
        if count == 0:
            return False
        share = 4 * VALUE_LIMIT // count
    return True


@register_jitable
def begin_discharge(graph: Graph) -> None:
    """Turn the search's queue round, so that the first pass gathers excess from far to near."""
    queue, state = graph.queue, graph.state[0]
    last = state.back - 1
    for i in range(state.back // 2):
        queue[i], queue[last - i] = queue[last - i], queue[i]
    state.front = 0
    # Pushing gets half the work that the search had, and n more.
    state.due = state.work + (state.work - state.due) // 2 + graph.roles.size


@register_jitable
def discharge(graph: Graph, deadline: int) -> bool:
    """Push and relabel until a search is due; return False if `deadline` came first.

    The queue is a ring. Its vertices are taken a batch at a time, and the first that they
    activate join the batch, while their memory is still in the cache.
    """
    nodes, queue, batch = graph.nodes, graph.queue, graph.batch
    state = graph.state[0]
    stop = min(state.due, deadline)
    while state.front != state.back and state.work < stop:
        front, count = state.front, 0
        while front != state.back and count < BATCH:
            v = queue[front]
            prefetch(nodes, v)
            prefetch(nodes, v + 1)
            front = front + 1 if front + 1 < queue.size else 0
            batch[count] = v
            count += 1
        state.front = front
        _discharge_batch(graph, count, stop)
    return state.front == state.back or state.work >= state.due


@register_jitable
def _discharge_batch(graph: Graph, count: int, stop: int) -> None:
    """Empty the live halves of `count` vertices of the batch, and of those that join it."""
    nodes, loads, darts, amounts, _, roles, queue, batch, cursors, _ = graph
    state = graph.state[0]
    back, work, pushes, relabels = state.back, state.work, 0, 0
    i, taken, space = 0, count, count
    while i < count:
        _prefetch_ahead(graph, i, count)
        v = batch[i]
        i += 1
        node = nodes[v]
        if node.entry == 0 and roles[v] == SINK:
            continue  # and it stays marked as queued
        node.queued = False
        if not node.active:
            continue
        if i <= taken:
            space += FOLLOWERS
        load = loads[v]
        entry, exit = min(node.entry, DEAD), min(node.exit, DEAD)
        at_entry, at_exit, room, flow = load.entry, load.exit, load.room, load.flow
        first, end = np.int64(node.first), np.int64(nodes[v + 1].first)
        cursor = 2 * v + (at_exit > 0)
        d = first + cursors[cursor] if end - first > FEW_DARTS else first
        while (at_entry > 0) & (entry < DEAD) | (at_exit > 0) & (exit < DEAD):
            begin = d
            # Ties go to the first dart or the last, by turns. A fixed order sends excess on long
            # runs the wrong way, and crowds it into few of the shortest paths.
            backwards = min(entry, exit) & 1 == 0
            behind = beyond = DEAD - 1  # the lowest labels next to the entry, and to the exit
            while d < end:
                e = first + end - 1 - d if backwards else d
                w, arcs = darts[e].head, amounts[e]
                other = nodes[w]
                returned = sent = 0
                if (arcs.inflow > 0) & (other.exit < entry):
                    crossing = min(at_exit, flow) if entry == exit else 0
                    returned = min(arcs.inflow, at_entry + crossing)
                    if returned:
                        crossing = max(returned - at_entry, 0)
                        at_entry, at_exit = at_entry + crossing - returned, at_exit - crossing
                        room, flow = room + crossing, flow - crossing
                        send_back(darts, amounts, e, returned)
                        loads[w].exit += returned
                if (arcs.room > 0) & (other.entry < exit):
                    crossing = min(at_entry, room) if entry == exit else 0
                    sent = min(arcs.room, at_exit + crossing)
                    if sent:
                        crossing = max(sent - at_exit, 0)
                        at_entry, at_exit = at_entry - crossing, at_exit + crossing - sent
                        room, flow = room - crossing, flow + crossing
                        send(darts, amounts, e, sent)
                        loads[w].entry += sent
                if returned | sent:
                    pushes += 1
                    if not other.queued and count < space and work < stop:
                        batch[count] = w
                        count += 1
                    elif not other.queued:
                        queue[back] = w
                        back = back + 1 if back + 1 < queue.size else 0
                    other.active = other.queued = True
                    if (at_entry == 0) & (at_exit <= 0):
                        break
                behind = min(behind, other.exit if arcs.inflow else DEAD)
                beyond = min(beyond, other.entry if arcs.room else DEAD)
                d += 1
            work += 2 + d - begin
            if d == end:
                d = first
                if begin == first:
                    relabels += 1
                    entry = 1 + (min(behind, beyond) if room else behind)
                    exit = 1 + (min(behind, beyond) if flow else beyond) if at_exit >= 0 else 0
                    leapt = False
                    if end - first > FEW_DARTS and at_exit >= 0:
                        held = at_entry, at_exit, room, flow
                        entry, exit, passes = _leap(graph, v, entry, exit, held)
                        work += passes * (end - first)
                        leapt = passes > 1  # the next scan must make its labels valid
                    if end - first > FEW_DARTS and work >= stop and not leapt:
                        queue[back], node.queued = v, True  # a hub may relabel very often
                        back = back + 1 if back + 1 < queue.size else 0
                        break
        if end - first > FEW_DARTS:
            cursors[cursor] = d - first
        load.entry, load.exit, load.room, load.flow = at_entry, at_exit, room, flow
        node.entry, node.exit, node.has_room, node.has_flow = entry, exit, room > 0, flow > 0
        node.active = (at_entry > 0) | (at_exit > 0)
    state.back, state.work = back, work
    state.pushes += pushes
    state.relabels += relabels


@register_jitable
def _leap(
    graph: Graph, v: int, entry: int, exit: int, held: tuple[int, int, int, int]
) -> tuple[int, int, int]:
    """Raise a hub past all the neighbours that its excess can fill, not one label for each scan.

    Returns the labels of its halves, and how many scans that took: more than 1 if they rose.
    """
    nodes, _, darts, amounts, _, _, _, _, _, _ = graph
    at_entry, at_exit, room, flow = held
    from_entry = (at_entry > 0) & (entry < DEAD)
    amount, across = (at_entry, room) if from_entry else (at_exit, flow)
    returns, sends = from_entry | (across > 0), (not from_entry) | (across > 0)
    amount = min(amount, across) if across else amount
    label = max(entry if returns else 0, exit if sends else 0)
    lowest, step, growing, passes = label, 1, True, 0
    while step and label < DEAD - 1:  # a dead half would not push
        trial, left, passes = min(label + step, DEAD - 1), amount, passes + 1
        for d in range(nodes[v].first, nodes[v + 1].first):
            other = nodes[darts[d].head]
            if left >= 0 and returns and other.exit < trial:
                left -= amounts[d].inflow
            if left >= 0 and sends and other.entry < trial:
                left -= amounts[d].room
        label, growing = trial if left >= 0 else label, growing and left >= 0
        step = 2 * step if growing else step // 2
    if label == lowest:
        return entry, exit, 1
    return label if returns else entry, label if sends else exit, passes + 1


@register_jitable(forceinline=True)
def _prefetch_ahead(graph: Graph, i: int, count: int) -> None:
    """Start loading what later vertices of the batch need, each step a few vertices apart."""
    nodes, loads, darts, amounts, _, _, _, batch, _, _ = graph
    if i + 10 < count and nodes[batch[i + 10]].active:
        v = batch[i + 10]
        first, last = nodes[v].first, np.int64(nodes[v + 1].first) - 1
        prefetch(loads, v)
        prefetch(darts, first)
        prefetch(darts, last)
        prefetch(amounts, first)
        prefetch(amounts, (first + last) >> 1)
        prefetch(amounts, last)
    if i + 4 < count and nodes[batch[i + 4]].active:
        v = batch[i + 4]
        for d in range(nodes[v].first, min(nodes[v + 1].first, nodes[v].first + FEW_DARTS)):
            prefetch(nodes, darts[d].head)
            prefetch(loads, darts[d].head)
            prefetch(darts, darts[d].mate)
            prefetch(amounts, darts[d].mate)
