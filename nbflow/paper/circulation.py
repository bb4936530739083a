"""The circulation g× that takes the violation off every violator (paper, sections 4.1 to 4.3).

If there is none, the search for it ends at a cut of G× that is short of the flow's value by just
what could not be moved. Taking that much off leaves a maximum flow of G×, a relaxation of G.
"""

from typing import Literal

import numpy as np

from nbflow._base.types import IntArray, Stats
from nbflow.core.cycles import cancel_cycles, sweep
from nbflow.core.shortcuts import Shortcuts
from nbflow.paper.apex.apex_graph import NO_SITE
from nbflow.paper.apex.policies import Policy, apex_flow
from nbflow.paper.split import DRAIN, FEED, SplitGraph, restrict, split_graph
from nbflow.planar.plane_problem import DartFlow, PlaneProblem

Method = Literal["batch", "fifo", "wang"]


def relieve(
    problem: PlaneProblem,
    current: DartFlow,
    violators: IntArray,
    method: Method,
    *,
    shortcuts: Shortcuts,
    stats: Stats,
) -> DartFlow:
    """Return f + g: it fits the rings, and overfills none of `violators` (Lemma 11).

    If g does not exist the result has a lower value, which no feasible flow of G exceeds.
    """
    split = split_graph(problem, current.flow, violators, terminal_apices=method == "fifo")
    bounds = problem.vertex_capacity[violators]
    batches = [np.arange(violators.size)]
    if method == "wang":
        # One at a time. Those that wait may grow to the largest violation, and no apex has a site.
        batches = list(batches[0][:, None])
        split.capacity[split.through] += (split.flow[split.through] - bounds).max()
        split.apex_graph.site[:] = NO_SITE
    policy: Policy = "batch" if method == "batch" else "fifo"
    value = current.value
    for batch in batches:
        split.capacity[split.through[batch]] = bounds[batch]
        value -= _reroute(split, batch, policy, shortcuts, stats)
    return DartFlow(value, restrict(split, current.flow.size))


def _reroute(
    split: SplitGraph, batch: IntArray, policy: Policy, shortcuts: Shortcuts, stats: Stats
) -> int:
    """Bring these violators within capacity by one maximum flow in H; return the value lost."""
    flow, graph = split.flow, split.apex_graph.graph
    through, feed, drain = split.through[batch], split.feed[batch], split.drain[batch]
    violation = np.maximum(flow[through] - split.capacity[through], 0)
    if not violation.any():
        return 0
    flow[through] -= violation
    flow[through + 1] += violation
    residual = split.capacity - flow
    residual[feed] = residual[drain] = violation
    flow += apex_flow(
        split.apex_graph, residual, FEED, DRAIN, policy=policy, shortcuts=shortcuts, stats=stats
    )
    excess = np.zeros(graph.start.size - 1, np.int64)
    excess[graph.tail[through]] = violation - flow[feed]
    excess[graph.tail[drain]] = flow[drain] - violation
    flow[feed] = flow[feed + 1] = flow[drain] = flow[drain + 1] = 0
    lost = int(excess[graph.tail[through]].sum())
    if lost:
        sweep(graph, flow, cancel_cycles(graph, flow, walk=shortcuts.walk_cycles), excess)
    return lost
