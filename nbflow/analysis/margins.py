"""What each edge of a model loses if it is closed, and gains if it is unbounded.

No trial is taken back. Each leaves a maximal pseudoflow, and the room and excess that it brought
from afar serve the trials next to it.
"""

import threading
from collections import deque
from functools import partial
from typing import Any

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.threads import both
from nbflow._base.types import VALUE_LIMIT, IdArray, IntArray
from nbflow.analysis.gathering import (
    EXHAUSTED,
    FIRST_LOOK,
    GATHERED,
    Gatherer,
    gather,
    new_gatherer,
)
from nbflow.analysis.segments import Model, reached_nodes
from nbflow.core.cycles import cancel_cycles
from nbflow.core.darts import dart_graph, join_arcs, pair
from nbflow.core.flow_graph import AMPLE, FlowGraph

SLICE = 2**20  # the work between two checkpoints
_CHUNKS = 64  # enough for two threads to end together
_TASK_WORK = 256  # a guess, which only decides whether a second thread starts


@inner_kernel
def _top_up(
    graph: FlowGraph, gatherer: Gatherer, v: int, sign: int, level: int, budget: int
) -> tuple[int, int]:
    """Gather until v holds `level`. Returns how much of that it holds, and the outcome."""
    held = sign * graph.excess[v]
    amount, outcome = gather(graph, gatherer, v, sign, max(level - held, 0), budget)
    graph.excess[v] += sign * amount
    return min(held + amount, level), outcome


@inner_kernel
def _loss(graph: FlowGraph, gatherer: Gatherer, d: int, sign: int) -> int:
    """Take the flow off dart d as far as its far end can be served otherwise; the rest stays."""
    dart = graph.darts[d]
    mate = graph.darts[dart.mate]
    near, far = (mate.head, dart.head) if sign > 0 else (dart.head, mate.head)
    flow, room, dart.room, mate.room = mate.room, dart.room, 0, 0
    graph.excess[near] += sign * flow
    needed = flow - _top_up(graph, gatherer, signed(far), sign, flow, signed(AMPLE))[0]
    graph.excess[near] -= sign * needed
    graph.excess[far] -= sign * (flow - needed)
    dart.room, mate.room = room + flow - needed, needed
    return needed


@inner_kernel
def _gain(graph: FlowGraph, gatherer: Gatherer, d: int, most: int) -> int:
    """What can both reach dart d and go on from it. The end that proves a limit first sets it."""
    end, other = signed(graph.darts[graph.darts[d].mate].head), signed(graph.darts[d].head)
    sign, budget = signed(1), signed(FIRST_LOOK)
    held, outcome = _top_up(graph, gatherer, end, sign, most, budget)
    while outcome != GATHERED and outcome != EXHAUSTED:
        end, other, sign, budget = other, end, -sign, min(budget + budget // 2, AMPLE)
        held, outcome = _top_up(graph, gatherer, end, sign, most, budget)
    return _top_up(graph, gatherer, other, -sign, held, signed(AMPLE))[0]


@bare_kernel
def _try_darts(
    original: FlowGraph,
    graph: FlowGraph,
    gatherer: Gatherer,
    tasks: IntArray,
    budget: int,
) -> int:
    """Do tasks until `budget` is spent, and count them.

    A task is a row (dart, sign, amount). With sign 0 the amount falls to the dart's gain. Else it
    becomes its loss, where excess of that sign would make up for the dart.
    """
    darts, done, deadline = graph.darts, 0, gatherer.tally[0].work + budget
    while done < tasks.shape[0] and gatherer.tally[0].work < deadline:
        d, sign, most = tasks[done, 0], tasks[done, 1], tasks[done, 2]
        mate = darts[darts[d].mate]
        piled = max(abs(graph.excess[mate.head]), abs(graph.excess[darts[d].head]))
        if piled > AMPLE:  # one more flow on top could overflow
            for i in range(darts.size):
                darts[i].room = original.darts[i].room
            for v in range(graph.excess.size):
                graph.excess[v] = original.excess[v]
        tasks[done, 2] = (
            _loss(graph, gatherer, d, sign) if sign else _gain(graph, gatherer, d, most)
        )
        done += 1
    return done


def _try_on_two_threads(graph: FlowGraph, zone: IdArray, tasks: IntArray, stage: str) -> IntArray:
    """The amounts as `_try_darts` leaves them. The threads start at opposite ends of the list."""
    chunks = deque(np.array_split(tasks, min(_CHUNKS, len(tasks) + 1)))
    count, stopped = len(chunks), threading.Event()

    def work(backward: bool) -> None:
        own = FlowGraph(graph.first, graph.darts.copy(), graph.excess.copy())
        gatherer = new_gatherer(zone)
        try:
            while True:
                try:
                    chunk = chunks.pop()[::-1] if backward else chunks.popleft()
                except IndexError:
                    return
                rows, done = chunk.copy(), 0
                while done < len(rows) and not stopped.is_set():
                    if not backward:
                        checkpoint(stage, 1 - (len(chunks) + 1) / count)
                    done += _try_darts(graph, own, gatherer, rows[done:], SLICE)
                chunk[:] = rows
        except BaseException:
            stopped.set()
            raise

    size = len(tasks) * _TASK_WORK + graph.darts.size * 16
    both(size, partial(work, False), partial(work, True))
    return tasks[:, 2]


def _strong_components(model: Model, supply: IntArray, demand: IntArray) -> IdArray:
    """Of the residual graph, with one more node for all sources and, last, one for all sinks."""
    from scipy.sparse import csgraph, csr_matrix

    (_, darts, excess), n = model.graph, model.graph.excess.size
    entry, has_room = np.arange(0, n, 2), darts["room"] > 0
    spare, unmet = excess[::2], -excess[1::2]
    groups: list[Any] = [
        (darts["head"][darts["mate"][has_room]], darts["head"][has_room]),
        (n, entry[spare > 0]),
        (entry[supply > 0], n),
        (entry[unmet > 0] + 1, n + 1),
        (n + 1, entry[demand > 0] + 1),
    ]
    tail, head = join_arcs(*groups)
    matrix = csr_matrix((np.ones(tail.size), (tail, head)), shape=(n + 2, n + 2))
    return csgraph.connected_components(matrix, connection="strong")[1].astype(np.int32)


def edge_losses(model: Model) -> IntArray:
    """An edge loses its flow, less what can go round it: a way that never leaves its component."""
    (segments, graph, edge_dart, answer), darts = model, model.graph.darts
    assert answer.flows is not None
    shares = answer.flows.sent[segments.vertices], answer.flows.received[segments.vertices]
    zone, mates = _strong_components(model, *shares), darts[darts["mate"][edge_dart]]
    loss = np.where(segments.pinned, 0, mates["room"])
    tail, head = mates["head"].astype(np.int64), darts["head"][edge_dart]
    within = np.flatnonzero((loss > 0) & (zone[tail] == zone[head]))
    tail, head, sign = tail[within], head[within], np.where(zone[tail[within]] == zone[-1], -1, 1)
    # What a trial leaves at one end of an edge settles the next edge on that side at once.
    flows, rank = dart_graph(zone.size, pair(tail, head)), np.empty(zone.size, np.int64)
    rank[cancel_cycles(flows, pair(loss[within], -loss[within]))] = np.arange(zone.size)
    order = np.argsort(np.where(sign > 0, rank[head], -rank[tail]))
    tasks = np.column_stack((edge_dart[within].astype(np.int64), sign, loss[within]))[order]
    loss[within[order]] = _try_on_two_threads(graph, zone[:-2], tasks, "losses")
    return loss


def edge_gains(model: Model, most: IntArray) -> IntArray:
    """Up to `most` and VALUE_LIMIT. Only an edge from the sources' reach to the sinks' can gain."""
    (_, graph, edge_dart, _), darts = model, model.graph.darts
    zone = reached_nodes(graph, 1).astype(np.int32) - reached_nodes(graph, -1)
    tail, head = darts["head"][darts["mate"][edge_dart]], darts["head"][edge_dart]
    across = np.flatnonzero((zone[tail] - zone[head] == 2) & (most > 0))
    gain, wanted = np.zeros_like(most), np.minimum(most[across], VALUE_LIMIT)
    tasks = np.column_stack((edge_dart[across].astype(np.int64), 0 * wanted, wanted))
    gain[across] = _try_on_two_threads(graph, zone, tasks, "gains")
    return gain
