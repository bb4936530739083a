"""Maximum flow in any directed graph with arc and vertex capacities."""

import numpy as np

from nbflow._control import checkpoint
from nbflow._types import VALUE_LIMIT, IntArray, Side, Stats
from nbflow.general.cut import graph_cut
from nbflow.general.graph import SINK, SOURCE, Graph, build_graph, is_tame
from nbflow.general.problem import Problem, Solution
from nbflow.general.push_relabel import discharge, distances


def _drain(graph: Graph, root: int, stats: Stats) -> None:
    while work := discharge(graph, distances(graph, root, -1, False), root):
        stats["arc_scans"] += work
        checkpoint("general")


def solve_general(
    problem: Problem,
    *,
    stats: Stats,
    start: IntArray | None = None,
    want_flow: bool = True,
    side: Side | None = None,
) -> Solution:
    """A maximum flow and a minimum cut, continuing from `start` if given."""
    cold = np.empty(0, np.int64)
    graph = build_graph(problem, cold if start is None else start)
    if not is_tame(graph):
        graph = build_graph(problem, cold)
    _, first, head, mate, room, dart, excess = graph
    while True:
        value = int(excess[SINK]) + int(np.minimum(excess[SINK + 1 :], 0).sum())
        if value >= VALUE_LIMIT:
            return Solution(value, None, np.zeros(len(graph.ends), np.uint8))
        _drain(graph, SINK, stats)
        live = distances(graph, SINK, -1, False) < excess.size
        feeds = np.flatnonzero((room[: first[1]] > 0) & live[head[: first[1]]])
        if not feeds.size:
            break
        amounts = np.minimum(room[feeds], 4 * VALUE_LIMIT // feeds.size)
        room[feeds] -= amounts
        room[mate[feeds]] += amounts
        np.add.at(excess, head[feeds], amounts)
        _drain(graph, SINK, stats)
    value = int(excess[SINK]) + int(np.minimum(excess[SINK + 1 :], 0).sum())
    sides = graph_cut(graph, side)
    if not want_flow:
        return Solution(value, None, sides)
    _drain(graph, SOURCE, stats)
    if excess[SINK + 1 :].any():
        _drain(graph._replace(room=(back := room[mate]), excess=-excess), SINK, stats)
        room = back[mate]
    return Solution(value, np.append(room, 0)[dart], sides)
