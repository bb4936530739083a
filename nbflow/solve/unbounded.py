"""The errors for a flow that nothing limits, or that passes the limit for integers."""

from collections.abc import Hashable, Sequence

import numpy as np

from nbflow._base.types import INF, BoolArray, IdArray, IntArray
from nbflow._errors import UnboundedFlowError, path_text
from nbflow.core.problem import Problem
from nbflow.inputs.checks import Capacities
from nbflow.labels import as_vertex_ids
from nbflow.network import Network
from nbflow.solve.query import Query


def _shortest_path(
    tail: IdArray, head: IdArray, is_open: BoolArray, sources: IntArray, sinks: IntArray
) -> IntArray:
    """The vertices of a path through open ones, or none."""
    from scipy.sparse import csgraph, csr_matrix

    n, sources = is_open.size, sources[is_open[sources]]
    keep = is_open[tail] & is_open[head]
    tail = np.append(tail[keep], np.full(sources.size, n, np.int32))
    head = np.append(head[keep], sources.astype(np.int32))
    graph = csr_matrix((np.ones(tail.size), (tail, head)), shape=(n + 1, n + 1))
    order, parent = csgraph.breadth_first_order(graph, n)
    path = order[np.isin(order, sinks)][:1].tolist()
    while path and (before := parent.item(path[-1])) != n:
        path.append(before)
    return np.array(path[::-1], np.int64)


def _error(path: IntArray, labels: Sequence[Hashable] | None) -> UnboundedFlowError:
    names = path.tolist() if labels is None else [labels[v] for v in path.tolist()]
    return UnboundedFlowError(
        "the flow is unbounded: a path of unbounded arcs and vertices leads from a source "
        f"to a sink: {path_text(names)}",
        path if labels is None else as_vertex_ids(path),
    )


def check_bounded(problem: Problem) -> None:
    """Raise if a path of unbounded arcs and vertices leads from a source to a sink."""
    is_open, free = problem.vertex_capacity == INF, problem.capacity == INF
    is_open[problem.sources] = is_open[problem.sinks] = True
    ends = problem.sources, problem.sinks
    if (path := _shortest_path(problem.tail[free], problem.head[free], is_open, *ends)).size:
        raise _error(path, None)


def _is_unbounded(capacity: Capacities) -> BoolArray:
    return np.asarray(capacity == (np.inf if capacity.dtype.kind == "f" else INF))


def unbounded_error(net: Network, query: Query) -> UnboundedFlowError:
    """The error in the user's terms, where a solver raised it for a problem derived from these."""
    is_open, free = _is_unbounded(net._vertex_capacity), _is_unbounded(net._capacity)
    ends = []
    for vertices, bounds in (query.sources, query.supply), (query.sinks, query.demand):
        if bounds is None:
            is_open[vertices] = True
        ends.append(vertices if bounds is None else vertices[_is_unbounded(bounds)])
    tail, head = net._topology.tail[free], net._topology.head[free]
    return _error(_shortest_path(tail, head, is_open, *ends), net.labels)


def too_large(problem: Problem) -> OverflowError:
    """The error for a value past the limit, unless it is in fact unbounded."""
    check_bounded(problem)
    return OverflowError(
        "the maximum flow is 2**60 or more, past the limit for exact integers; "
        "scale the capacities down, or give them as floats"
    )
