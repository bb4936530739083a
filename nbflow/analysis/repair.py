"""Keep a pseudoflow maximal through edits (after Kohli and Torr, 2007).

Each node is in the zone FED or DRAINED. The first holds every excess, the second every deficit, and
no dart with room leads from the first to the second. So the zones are a minimum cut, and its cost
is the supply less the excess. An edit breaks this at one or two nodes, and the repair starts there.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.types import IntArray
from nbflow.analysis.gathering import (
    EXHAUSTED,
    FIRST_LOOK,
    GATHERED,
    TOO_LONG,
    Gatherer,
    gather,
    new_gatherer,
)
from nbflow.analysis.segments import NOTHING, Model, Segments, narrowest, reached_nodes
from nbflow.core.flow_graph import AMPLE, FlowGraph, Indices

FED, DRAINED = 1, -1  # also the sign of what each holds
ARC, VERTEX, SUPPLY, DEMAND = range(4)
_SAFE = AMPLE + AMPLE // 2  # an excess or a value below it survives one more edit


class Live(NamedTuple):
    graph: FlowGraph
    edge_dart: Indices
    gatherer: Gatherer
    bounds: IntArray  # per node: the supply of an entry, or the demand of an exit
    state: IntArray  # the value, and whether some amount has grown past _SAFE


def go_live(model: Model) -> Live:
    segments, graph, edge_dart, answer = model
    assert answer.flows is not None
    zone = np.where(reached_nodes(graph, FED), FED, DRAINED).astype(np.int32)
    bounds = np.abs(graph.excess)
    bounds[::2] += answer.flows.sent[segments.vertices]
    bounds[1::2] += answer.flows.received[segments.vertices]
    return Live(graph, edge_dart, new_gatherer(zone), bounds, np.array([answer.value, 0]))


@inner_kernel
def _add_excess(live: Live, v: int, amount: int) -> None:
    excess = live.graph.excess
    live.state[0] -= max(excess[v] + amount, 0) - max(excess[v], 0)
    excess[v] += amount
    live.state[1] |= max(abs(excess[v]), abs(live.state[0])) > _SAFE


@inner_kernel
def _fill(live: Live, v: int, level: int, budget: int) -> int:
    """Bring v to `level` of what its zone holds. If that fails, all that feeds v moves over."""
    visits, queue, tally = live.gatherer
    sign = signed(visits[v].zone)
    wanted = max(level - sign * live.graph.excess[v], 0)
    amount, outcome = gather(live.graph, live.gatherer, v, sign, wanted, budget)
    live.state[0] += amount if sign == FED else 0
    _add_excess(live, v, sign * amount)
    if outcome == EXHAUSTED:
        for i in range(tally[0].found):
            visits[queue[i].node].zone = -sign
    return outcome


@inner_kernel
def _set_width(live: Live, e: int, width: int) -> None:
    darts, visits = live.graph.darts, live.gatherer.visits
    dart = darts[live.edge_dart[e]]
    mate = darts[dart.mate]
    u, v, change = signed(mate.head), signed(dart.head), min(width - mate.room, 0)
    dart.room = width - mate.room
    if dart.room > 0 and visits[u].zone == FED and visits[v].zone == DRAINED:
        # Either end may prove the edge full, or not the limit. Try both, for the cheaper proof.
        end, budget = u, signed(FIRST_LOOK)
        outcome = _fill(live, end, dart.room, budget)
        while outcome == TOO_LONG:
            end, budget = u + v - end, min(budget + budget // 2, AMPLE)
            outcome = _fill(live, end, dart.room, budget)
        change = dart.room if outcome == GATHERED else 0
    dart.room -= change
    mate.room += change
    _add_excess(live, u, -change)
    _add_excess(live, v, change)
    for end in (u, v):
        _fill(live, end, signed(0), signed(AMPLE))


@bare_kernel
def apply_edits(
    segments: Segments,
    live: Live,
    kind: int,
    ids: IntArray,
    amounts: IntArray,
    done: int,
    budget: int,
) -> int:
    """From edit `done` on, until `budget` is spent or an amount is unsafe. Returns how far."""
    first_own, deadline = 2 * (segments.link_start.size - 1), live.gatherer.tally[0].work + budget
    while done < ids.size and live.gatherer.tally[0].work < deadline and not live.state[1]:
        i, amount = ids[done], min(amounts[done], AMPLE)
        e = segments.dart_edge[segments.arc_dart[i]] if kind == ARC else segments.vertex_edge[i]
        done += 1
        if kind >= SUPPLY:
            v = 2 * (e - first_own) + (kind == DEMAND)
            change, live.bounds[v] = amount - live.bounds[v], amount
            live.state[0] += change if kind == SUPPLY else 0
            _add_excess(live, v, change if kind == SUPPLY else -change)
            _fill(live, v, signed(0), signed(AMPLE))
            continue
        (segments.capacity if kind == ARC else segments.limit)[i] = amount
        count = 0 if e == NOTHING else 2 if kind == VERTEX and e < first_own else 1
        for edge in range(e, e + count):
            if not live.state[1]:
                _set_width(live, edge, narrowest(segments, edge)[0])
    return done
