"""Maximum flow in any directed graph with arc and vertex capacities."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._control import checkpoint
from nbflow._types import IntArray, Side, Stats
from nbflow.general.build import LEAN, build, load_flow
from nbflow.general.graph import Graph, empty_graph
from nbflow.general.problem import Problem, Solution
from nbflow.general.stages import advance

SLICE = 2**23  # the work between two checkpoints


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
    problem = Problem._make(map(_frozen, problem))
    graph = _build(problem, side)
    if start is not None:
        stats["warm_starts"] += load_flow(problem, _frozen(start), graph)
    sides = np.zeros(problem.vertex_capacity.size, np.uint8)
    flow = np.zeros(problem.tail.size if want_flow else 0, np.int64)
    while not advance(graph, sides, flow, SLICE):
        checkpoint("push-relabel")
    value, pushes, relabels, searches, work, *_ = graph.state.item()
    stats["general_pushes"] += pushes
    stats["general_relabels"] += relabels
    stats["general_searches"] += searches
    stats["general_work"] += work
    return Solution(value, flow if want_flow else None, sides)


def _frozen(array: Any) -> NDArray[Any]:
    """A read-only view, since each mix of write flags would compile the kernels again."""
    if array.flags.writeable:
        array = array.view()
        array.setflags(write=False)
    return array


def _build(problem: Problem, side: Side | None) -> Graph:
    graph = empty_graph(problem.vertex_capacity.size, problem.tail.size)
    listed = np.empty((problem.tail.size, 2), np.int32)
    while not build(problem, graph, listed, LEAN[side], 1 + SLICE // 8):
        checkpoint("residual graph")
    return graph
