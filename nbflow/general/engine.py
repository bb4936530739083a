"""Maximum flow by push-relabel, in any directed graph with arc and vertex capacities."""

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import signed
from nbflow._base.jit import kernel
from nbflow._base.types import INF, ByteArray, IdArray, IntArray, Side, Stats
from nbflow.core.problem import Problem, Solution
from nbflow.general.push_relabel.build import LEAN, build, load_flow
from nbflow.general.push_relabel.residual import Graph, empty_graph
from nbflow.general.push_relabel.stages import advance

SLICE = 2**23  # the work between two checkpoints
_SMALL_SHARE = 2**11  # a network this many times smaller than a slice needs no checkpoint


def solve_general(
    problem: Problem,
    *,
    stats: Stats,
    start: IntArray | None = None,
    want_flow: bool = True,
    side: Side | None = None,
) -> Solution:
    """A minimum cut, the nearest to `side` if that is given, and a maximum flow without cycles.

    `start` is a flow to continue from. It keeps to the arc capacities and is conserved, but may
    overfill vertices.
    """
    sides = np.zeros(problem.vertex_capacity.size, np.uint8)
    flow = np.zeros(problem.tail.size if want_flow else 0, np.int64)
    if start is None and sides.size + problem.tail.size < SLICE // _SMALL_SHARE:
        value, pushes, relabels, searches, work = solve_at_once(*problem, LEAN[side], sides, flow)
    else:
        graph = _build(problem, side)
        if start is not None:
            stats["warm_starts"] += load_flow(problem, start, graph)
        while not advance(graph, sides, flow, SLICE):
            checkpoint("push-relabel")
        value, pushes, relabels, searches, work, *_ = graph.state.item()
    count = stats.get  # far quicker than a Counter's default
    stats["general_pushes"] = count("general_pushes", 0) + pushes
    stats["general_relabels"] = count("general_relabels", 0) + relabels
    stats["general_searches"] = count("general_searches", 0) + searches
    stats["general_work"] = count("general_work", 0) + work
    return Solution(value, flow if want_flow else None, sides)


@kernel
def solve_at_once(
    tail: IdArray,
    head: IdArray,
    capacity: IntArray,
    vertex_capacity: IntArray,
    sources: IntArray,
    sinks: IntArray,
    lean: float,
    sides: ByteArray,
    flow: IntArray,
) -> tuple[int, int, int, int, int]:
    """Fill `sides` and `flow` in one call, and return the value and the counts.

    It takes a `Problem` unpacked: on a small network, passing a named tuple shows in the time.
    """
    problem = Problem(tail, head, capacity, vertex_capacity, sources, sinks)
    graph = empty_graph(sides.size, tail.size)
    build(problem, graph, np.empty((tail.size, 2), np.int32), lean, signed(INF))
    advance(graph, sides, flow, signed(INF))
    state = graph.state[0]
    return state.value, state.pushes, state.relabels, state.searches, state.work


def _build(problem: Problem, side: Side | None) -> Graph:
    graph = empty_graph(problem.vertex_capacity.size, problem.tail.size)
    listed = np.empty((problem.tail.size, 2), np.int32)
    while not build(problem, graph, listed, LEAN[side], 1 + SLICE // 8):
        checkpoint("residual graph")
    return graph
