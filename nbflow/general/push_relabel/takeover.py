"""Push-relabel on a `FlowGraph`, to finish what another engine cannot."""

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, Stats
from nbflow.core.flow_graph import FlowGraph
from nbflow.core.problem import Problem
from nbflow.general.engine import solve_general


def maximise_by_push_relabel(graph: FlowGraph, stats: Stats) -> int:
    """Make the pseudoflow maximal, for amounts of any size, and return what that adds to its value.

    If that is VALUE_LIMIT or more, the graph stays as it was.
    """
    (_, darts, excess), n = graph, graph.excess.size
    used, fed, drained = (np.flatnonzero(x) for x in (darts["room"], excess > 0, excess < 0))
    mates = darts["mate"][used]
    problem = Problem(
        np.concatenate((darts["head"][mates], np.full(fed.size, n), drained)).astype(np.int32),
        np.concatenate((darts["head"][used], fed, np.full(drained.size, n + 1))).astype(np.int32),
        np.concatenate((darts["room"][used], excess[fed], -excess[drained])),
        np.full(n + 2, INF),
        np.array([n], np.int64),
        np.array([n + 1], np.int64),
    )
    value, flow, _ = solve_general(problem, stats=stats)
    if value < VALUE_LIMIT:
        assert flow is not None
        along, sent, received = np.split(flow, [used.size, used.size + fed.size])
        darts["room"][used] -= along
        darts["room"][mates] += along
        excess[fed] -= sent
        excess[drained] += received
    return value
