"""The last stage of a probe: drop what is left of the violation, then augment (section 4.1)."""

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import Stats
from nbflow.core.cycles import cancel_cycles, sweep
from nbflow.core.darts import dart_graph, pair
from nbflow.core.shortcuts import Shortcuts
from nbflow.paper.apex.augment import Ends, augment_paths
from nbflow.paper.violators import throughput
from nbflow.planar.graphs import opposite
from nbflow.planar.plane_problem import DartFlow, PlaneProblem

SLICE_DARTS = 2**24  # darts scanned between two checkpoints


def clean_up(
    problem: PlaneProblem, current: DartFlow, *, shortcuts: Shortcuts, stats: Stats
) -> DartFlow:
    """A feasible flow with the value of `current`, or a maximum flow if that is out of reach.

    It is right for any flow that respects the darts. It takes at most one augmenting path for each
    unit of violation, and shortest paths keep their number polynomial however large that is.
    """
    tail, n = problem.graph.tail, problem.vertex_capacity.size
    flow = current.flow.copy()
    cancel_cycles(
        dart_graph(n, tail), flow, walk=shortcuts.walk_cycles
    )  # now no sum exceeds the value
    carried = np.maximum(flow, 0)
    head = opposite(tail)

    # Each dart becomes an arc, and v an arc from 2v to 2v + 1. The terminals' arcs start at one
    # source or end at one sink.
    source, sink = 2 * n, 2 * n + 1
    entry, exit_ = 2 * np.arange(n), 2 * np.arange(n) + 1
    arc_tail, arc_head = np.concatenate([exit_[tail], entry]), np.concatenate([entry[head], exit_])
    arc_tail[tail.size + problem.sources], arc_head[tail.size + problem.sinks] = source, sink
    graph = dart_graph(2 * n + 2, pair(arc_tail, arc_head))
    through = np.maximum(throughput(problem.graph, flow), throughput(problem.graph, -flow))
    violation = np.maximum(through - problem.vertex_capacity, 0)
    arc_flow = np.concatenate([carried, through - violation])
    split_flow = pair(arc_flow, -arc_flow)
    excess = np.concatenate([pair(violation, -violation), [0, 0]])
    sweep(graph, split_flow, cancel_cycles(graph, split_flow, walk=shortcuts.walk_cycles), excess)

    value = int(split_flow[2 * (tail.size + problem.sources)].sum())
    residual = pair(np.concatenate([problem.capacity, problem.vertex_capacity]), 0) - split_flow
    while value < current.value:
        checkpoint("augmenting")
        missing = current.value - value
        ends = Ends(np.array([missing, 0], np.int64), np.array([False, True]))
        sent, paths, _ = augment_paths(
            graph, residual, ends, width=1, limit=missing, budget=SLICE_DARTS
        )
        if sent == 0:
            break
        value += sent
        stats["augmentations"] += paths
    carried = residual[1 : 2 * tail.size : 2]
    return DartFlow(value, carried - opposite(carried))
