"""The engine's memory: a residual graph whose vertices are split implicitly.

A vertex has an entry, where its arcs arrive, and an exit, where they leave; its capacity joins the
two. An arc and at most one opposite arc form an edge, which has a dart at each end. So an exit
pushes along the `room` of its darts, and an entry pushes back along their `inflow`.

What a search reads (`NODE`, `DART`) is kept apart from the amounts, so that it stays in the cache.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from nbflow._base.types import ByteArray

Records = NDArray[Any]
Indices = NDArray[np.uint32]  # unsigned, so that subscripts need no test for negative values

DEAD = 2**30  # this label, or a larger one, marks a half that can never reach a sink
NO_DART = 2**32 - 1
BATCH = 256  # the vertices taken from the queue at once
FOLLOWERS = 3  # how many more may join them for each that is active


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


NODE = _record(
    entry="i4",  # the labels of the two halves
    exit="i4",
    first="u4",  # the darts of vertex v run from nodes[v].first to nodes[v + 1].first
    has_room="u1",  # the signs of its LOAD's room and flow
    has_flow="u1",
    active="u1",  # set if either half has excess
    queued="u1",
)
LOAD = _record(
    entry="i8",  # the excess of the two halves; only a full vertex's exit can be negative
    exit="i8",
    room="i8",  # room + flow is the vertex capacity
    flow="i8",
)
DART = _record(
    head="u4",
    mate="u4",
    can_receive="u1",  # the signs of the mate's AMOUNT
    sends="u1",
)
AMOUNT = _record(
    room="i8",  # on the arc to the dart's head
    inflow="i8",  # on the arc from the dart's head
)
STATE = _record(
    value="i8",
    pushes="i8",
    relabels="i8",
    searches="i8",
    work="i8",  # vertices and darts looked at
    step="i8",  # of the build
    stage="i8",  # of the solve
    front="i8",  # the place in the queue, or in the build's pass
    back="i8",
    level_end="i8",
    level="i8",
    live_excess="i8",  # whether the last search met any
    due="i8",  # the work at which the next search begins, or the running one began
    surplus="f8",  # what the sources' arcs can pass, less what the sinks' can
    mirrored="i8",  # whether the arcs are reversed, and the sources and sinks exchanged
)


class Graph(NamedTuple):
    """A pseudoflow, and all that is needed to resume work on it."""

    nodes: Records  # per vertex, and one more
    loads: Records  # per vertex
    darts: Records
    amounts: Records  # per dart
    arc_dart: Indices  # per arc: the dart whose inflow it carries, or NO_DART
    roles: ByteArray  # per vertex: INNER, SOURCE or SINK
    queue: Indices  # has space for each vertex twice
    batch: Indices  # the vertices being discharged
    cursors: Indices  # per half of a vertex with many darts: how many its next scan skips
    state: Records  # one STATE


INNER, SOURCE, SINK = 0, 1, 2


@register_jitable
def empty_graph(n: int, m: int) -> Graph:
    """Space for n vertices and m arcs. Darts that pairing saves are never touched."""
    return Graph(
        np.zeros(n + 1, NODE),
        np.zeros(n, LOAD),
        np.empty(2 * m, DART),
        np.empty(2 * m, AMOUNT),
        np.empty(m, np.uint32),
        np.zeros(n, np.uint8),
        np.zeros(2 * n + 2, np.uint32),
        np.empty(BATCH * (1 + FOLLOWERS), np.uint32),
        np.zeros(2 * n, np.uint32),
        np.zeros(1, STATE),
    )


@register_jitable
def send(darts: Records, amounts: Records, d: int | np.int64, amount: int) -> None:
    """Add a positive amount to the flow on the arc to the head of dart d."""
    mate = darts[d].mate
    amounts[d].room -= amount
    amounts[mate].inflow += amount
    darts[d].sends = True
    darts[mate].can_receive = amounts[d].room > 0


@register_jitable
def send_back(darts: Records, amounts: Records, d: int | np.int64, amount: int) -> None:
    """Take a positive amount from the flow on the arc from the head of dart d."""
    mate = darts[d].mate
    amounts[d].inflow -= amount
    amounts[mate].room += amount
    darts[d].can_receive = True
    darts[mate].sends = amounts[d].inflow > 0
