"""The errors for a flow that nothing limits, or that passes the limit for integers."""

import numpy as np

from nbflow._base.types import INF
from nbflow._errors import UnboundedFlowError
from nbflow.core.problem import Problem


def check_bounded(problem: Problem) -> None:
    """Raise if a path of unbounded arcs and vertices leads from a source to a sink."""
    from scipy.sparse import csgraph, csr_matrix

    n = problem.vertex_capacity.size
    free = problem.vertex_capacity == INF
    free[problem.sources] = free[problem.sinks] = True
    keep = (problem.capacity == INF) & free[problem.tail] & free[problem.head]
    tail = np.append(problem.tail[keep], np.full(problem.sources.size, n, np.int32))
    head = np.append(problem.head[keep], problem.sources.astype(np.int32))
    graph = csr_matrix((np.ones(tail.size), (tail, head)), shape=(n + 1, n + 1))
    parent = csgraph.breadth_first_order(graph, n)[1]
    if (parent[problem.sinks] >= 0).any():
        raise UnboundedFlowError(
            "the flow is unbounded: a path of unbounded arcs and vertices leads from a source "
            "to a sink"
        )


def too_large(problem: Problem) -> OverflowError:
    """The error for a value past the limit, unless it is in fact unbounded."""
    check_bounded(problem)
    return OverflowError(
        "the maximum flow is 2**60 or more, past the limit for exact integers; "
        "scale the capacities down, or give them as floats"
    )
