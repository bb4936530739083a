"""General max-flow solvers on the vertex-split graph, used as a careful user would.

Each peer maps a `Case` to the maximum flow value. Capacities and values must fit in 32 bits, since
SciPy and two other peers need that.
"""

import numpy as np

from asv_bench.benchmarks.families import INF, Case


def _split(case: Case) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """All sources become node 0 and all sinks node 1. Only vertices of finite capacity split."""
    inner = np.ones(len(case.vertex_capacity), bool)
    inner[case.sources] = inner[case.sinks] = False
    bounded = inner & (case.vertex_capacity != INF)
    width = inner.astype(np.int64) + bounded
    enter = 2 + np.cumsum(width) - width
    enter[case.sources], enter[case.sinks] = 0, 1
    leave = enter + bounded
    tail = np.concatenate((leave[case.tail], enter[bounded]))
    head = np.concatenate((enter[case.head], leave[bounded]))
    capacity = np.concatenate((case.capacity, case.vertex_capacity[bounded]))
    keep = (tail != head) & (tail != 1) & (head != 0) & (capacity > 0)
    return 2 + int(width.sum()), tail[keep], head[keep], capacity[keep]


def _scipy_dinic(case: Case) -> int:
    from scipy.sparse import csgraph, csr_array

    n, tail, head, capacity = _split(case)
    ends = tail.astype(np.int32), head.astype(np.int32)
    matrix = csr_array((capacity.astype(np.int32), ends), shape=(n, n))
    return int(csgraph.maximum_flow(matrix, 0, 1).flow_value)


def _ortools_push_relabel(case: Case) -> int:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    _, tail, head, capacity = _split(case)
    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(tail, head, capacity)
    if solver.solve(0, 1) != solver.OPTIMAL:
        raise RuntimeError("OR-Tools found no optimum")
    return solver.optimal_flow()


def _igraph_push_relabel(case: Case) -> int:
    import igraph

    n, tail, head, capacity = _split(case)
    graph = igraph.Graph(n, np.column_stack((tail, head)), directed=True)
    return int(graph.maxflow_value(0, 1, capacity.tolist()))


def _pymaxflow_boykov_kolmogorov(case: Case) -> int:
    import maxflow

    n, tail, head, capacity = _split(case)
    body = (tail != 0) & (head != 1)
    graph = maxflow.GraphInt(n, int(body.sum()))
    nodes = graph.add_nodes(n)
    graph.add_edges(tail[body], head[body], capacity[body], np.zeros(body.sum(), np.int64))
    supply = np.bincount(head[tail == 0], capacity[tail == 0], n).astype(np.int64)
    demand = np.bincount(tail[head == 1], capacity[head == 1], n).astype(np.int64)
    direct, supply[1], demand[0] = int(supply[1]), 0, 0
    graph.add_grid_tedges(nodes, supply, demand)
    return int(graph.maxflow()) + direct


def _thinhpf_pseudoflow(case: Case) -> int:
    import thinhpf

    n, tail, head, capacity = _split(case)
    solver = thinhpf.hpf(n, len(tail))
    solver.add_node(n)
    solver.set_source(0)
    solver.set_sink(1)
    solver.add_edges(tail.astype(np.uint32), head.astype(np.uint32), capacity.astype(np.int32))
    solver.mincut()
    return int(solver.compute_maxflow())


PEERS = {
    "scipy": _scipy_dinic,
    "ortools": _ortools_push_relabel,
    "igraph": _igraph_push_relabel,
    "pymaxflow": _pymaxflow_boykov_kolmogorov,
    "thinhpf": _thinhpf_pseudoflow,
}
CUT_ONLY = {"pymaxflow", "thinhpf"}  # these give no flow on the arcs
