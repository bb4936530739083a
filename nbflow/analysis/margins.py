"""What each edge of a model loses if it is closed, and gains if it is unbounded."""

from collections.abc import Callable
from functools import partial

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.threads import both
from nbflow._base.types import VALUE_LIMIT, IdArray, IntArray
from nbflow.analysis.gather import Gatherer, gather, new_gatherer, undo
from nbflow.analysis.segments import Model, reached_nodes
from nbflow.core.darts import join_arcs
from nbflow.core.flow_graph import AMPLE, FlowGraph, Indices

SLICE = 2**22  # the work between two checkpoints
_TASK_WORK = 256  # a guess, which only decides whether a second thread starts


@inner_kernel
def _available(graph: FlowGraph, gatherer: Gatherer, root: int, sign: int, wanted: int) -> int:
    own = min(wanted, max(sign * graph.excess[root], 0))
    return own + gather(graph, gatherer, root, sign, wanted - own, signed(AMPLE))[0]


@bare_kernel
def _try_edges(
    original: FlowGraph,
    graph: FlowGraph,
    gatherer: Gatherer,
    tasks: Indices,
    amounts: IntArray,
    draining_zone: int,
    done: int,
    budget: int,
) -> int:
    """From task `done` on, until `budget` is spent. Returns how many are then done.

    A task is a dart. Within a zone, its amount becomes the part of its flow that can go another
    way. Between two zones, the amount falls to what can both reach the dart and go on from it.
    """
    darts, deadline = graph.darts, gatherer.tally[0].work + budget
    while done < tasks.size and gatherer.tally[0].work < deadline:
        dart = darts[tasks[done]]
        mate = darts[dart.mate]
        u, v, amount = signed(mate.head), signed(dart.head), amounts[done]
        zone = gatherer.visits[u].zone
        if zone == gatherer.visits[v].zone:
            root, other, sign = (u, v, -1) if zone == draining_zone else (v, u, 1)
            room, dart.room, mate.room = dart.room, 0, 0
            graph.excess[other] += sign * amount
            amounts[done] = _available(graph, gatherer, root, sign, amount)
            dart.room, mate.room, graph.excess[other] = room, amount, original.excess[other]
        else:
            for root, sign in ((u, 1), (v, -1)):
                amount = _available(graph, gatherer, root, sign, amount)
            amounts[done] = amount
        undo(graph, gatherer, original)
        done += 1
    return done


def _try_on_two_threads(
    graph: FlowGraph, zone: IdArray, tasks: Indices, amounts: IntArray, draining: int, stage: str
) -> IntArray:
    """The amounts as `_try_edges` leaves them. No task sees another's pushes."""
    halves = amounts[::2].copy(), amounts[1::2].copy()
    jobs: list[Callable[[int, int], int]] = []
    for i in range(2):
        own = FlowGraph(graph.first, graph.darts.copy(), graph.excess.copy())
        gatherer = new_gatherer(zone, graph.darts.size)
        jobs.append(
            partial(_try_edges, graph, own, gatherer, tasks[i::2].copy(), halves[i], draining)
        )
    done = 0, 0
    while sum(done) < tasks.size:
        checkpoint(stage, sum(done) / tasks.size)
        work = tasks.size * _TASK_WORK + graph.darts.size * 16
        done = both(work, partial(jobs[0], done[0], SLICE), partial(jobs[1], done[1], SLICE))
    found = np.empty_like(amounts)
    found[::2], found[1::2] = halves
    return found


def _strong_components(model: Model, supply: IntArray, demand: IntArray) -> IdArray:
    """Of the residual graph, with one more node for all sources and, last, one for all sinks."""
    from scipy.sparse import csgraph, csr_matrix

    (_, darts, excess), n = model.graph, model.graph.excess.size
    entry, has_room = np.arange(0, n, 2), darts["room"] > 0
    spare, unmet = excess[::2], -excess[1::2]
    groups = [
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
    within = np.flatnonzero((loss > 0) & (zone[mates["head"]] == zone[darts["head"][edge_dart]]))
    tasks, draining = edge_dart[within], int(zone[-1])
    loss[within] -= _try_on_two_threads(graph, zone[:-2], tasks, loss[within], draining, "losses")
    return loss


def edge_gains(model: Model, most: IntArray) -> IntArray:
    """Up to `most` and VALUE_LIMIT. Only an edge from the sources' reach to the sinks' can gain."""
    (_, graph, edge_dart, _), darts = model, model.graph.darts
    zone = reached_nodes(graph, 1).astype(np.int32) - reached_nodes(graph, -1)
    tail, head = darts["head"][darts["mate"][edge_dart]], darts["head"][edge_dart]
    across = np.flatnonzero((zone[tail] - zone[head] == 2) & (most > 0))
    gain, wanted = np.zeros_like(most), np.minimum(most[across], VALUE_LIMIT)
    gain[across] = _try_on_two_threads(graph, zone, edge_dart[across], wanted, -1, "gains")
    return gain
