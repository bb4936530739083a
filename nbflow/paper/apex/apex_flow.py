"""Maximum flow in a network that is planar without some vertices (paper, sections 3.3 and 3.4)."""

from typing import NamedTuple

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, IntArray, Stats
from nbflow._errors import NotPlanarError
from nbflow.core.darts import dart_graph, join_arcs
from nbflow.core.problem import Problem
from nbflow.core.shortcuts import Shortcuts
from nbflow.embedding.edges import Edges, merge_arcs
from nbflow.embedding.orders import order_by_successor
from nbflow.embedding.planarity import planar_rotation
from nbflow.paper.apex.apex_graph import NO_SITE, ApexGraph
from nbflow.paper.apex.policies import COUNTERS, apex_flow
from nbflow.planar.arcs import arc_flow, dart_capacity

# The first apices. FEED has one arc, to the super source, so no excess is above VALUE_LIMIT.
FEED, SUPER_SOURCE, SUPER_SINK = range(3)


class _Layout(NamedTuple):
    """The network with its apices renumbered. Its arcs come first, and (FEED, s) is the last."""

    edges: Edges
    capacity: IntArray  # per arc
    apices: int


def solve_apex(
    problem: Problem, apices: IntArray, *, policy: str, shortcuts: Shortcuts, stats: Stats
) -> tuple[int, IntArray]:
    """The value, or VALUE_LIMIT if that is less, and the flow on each arc."""
    stats.update(dict.fromkeys(COUNTERS, 0))
    _check_vertex_capacities(problem, apices)
    n = problem.vertex_capacity.size
    # Terminals that stay in the plane make fewer copies than their edges would.
    for lifted in (apices, np.concatenate([apices, problem.sources, problem.sinks])):
        layout = _lay_out(problem, lifted)
        if (order := _plane_order(n, layout.edges)) is not None:
            break
    else:
        raise NotPlanarError(
            f"the network is not planar without its {apices.size} apices and its terminals"
        )
    tail, arc, parallel = layout.edges
    graph = dart_graph(n + layout.apices, tail.astype(np.int64), order)
    dart_flow = apex_flow(
        ApexGraph(graph, n, np.full(layout.apices, NO_SITE, np.int64)),
        dart_capacity(arc, parallel, layout.capacity, VALUE_LIMIT),
        FEED,
        SUPER_SINK,
        policy="fifo" if policy == "fifo" else "batch",
        shortcuts=shortcuts,
        stats=stats,
    )
    flow = arc_flow(arc, parallel, layout.capacity, dart_flow)
    return int(flow[-1]), flow[: problem.tail.size]


def _check_vertex_capacities(problem: Problem, apices: IntArray) -> None:
    bounded = problem.vertex_capacity < INF
    bounded[apices] = bounded[problem.sources] = bounded[problem.sinks] = False
    if bounded.any():
        raise ValueError(
            f"vertex_capacity[{bounded.argmax()}] is finite, but apex_max_flow takes vertex "
            "capacities only at apices: list that vertex among them, or call max_flow"
        )


def _lay_out(problem: Problem, lifted: IntArray) -> _Layout:
    """Make apices of the vertices `lifted`: a terminal joins s or t, and a bounded one is split."""
    n = problem.vertex_capacity.size
    is_source, is_sink, is_lifted = np.zeros((3, n), np.bool_)
    is_source[problem.sources] = is_sink[problem.sinks] = is_lifted[lifted] = True
    inner = np.flatnonzero(is_lifted & ~is_source & ~is_sink)
    bounded = inner[problem.vertex_capacity[inner] < INF]
    entry = np.arange(n)
    entry[is_lifted & is_source], entry[is_lifted & is_sink] = n + SUPER_SOURCE, n + SUPER_SINK
    entry[inner] = n + SUPER_SINK + 1 + np.arange(inner.size)
    exit_ = entry.copy()
    exit_[bounded] = n + SUPER_SINK + 1 + inner.size + np.arange(bounded.size)
    apices = SUPER_SINK + 1 + inner.size + bounded.size

    usable = ~is_source[problem.head] & ~is_sink[problem.tail] & (problem.tail != problem.head)
    # The arc between a lifted terminal and s or t is a loop, which gets no edge.
    tail, head, capacity = join_arcs(
        (exit_[problem.tail], entry[problem.head], problem.capacity * usable),
        (entry[bounded], exit_[bounded], problem.vertex_capacity[bounded]),
        (n + SUPER_SOURCE, entry[problem.sources], INF),
        (entry[problem.sinks], n + SUPER_SINK, INF),
        (np.array([n + FEED]), n + SUPER_SOURCE, INF),
    )
    edges = merge_arcs(n + apices, tail.astype(np.int32), head.astype(np.int32))
    return _Layout(edges, capacity, apices)


def _plane_order(core: int, edges: Edges) -> IntArray | None:
    """All darts, with those inside the core in a plane order; None if there is no such order."""
    in_core = np.repeat(edges.tail.reshape(-1, 2).max(axis=1) < core, 2)
    darts = np.flatnonzero(in_core)
    tail = edges.tail[darts]
    if (succ := planar_rotation(core, tail)) is None:
        return None
    return np.concatenate(
        [darts[order_by_successor(core, tail, succ).dart], np.flatnonzero(~in_core)]
    )
