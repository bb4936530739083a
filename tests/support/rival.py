"""SciPy's solver on the split graph: an oracle for networks too large for the Python one."""

import numpy as np
from scipy.sparse import csgraph, csr_array

import nbflow


def rival_value(case):
    """The maximum flow value of a `Case`, if it is below 2**30."""
    n, wide = len(case.vertex_capacity), 2**30
    through = np.minimum(case.vertex_capacity, wide)
    through[case.sources] = through[case.sinks] = wide
    tail = np.r_[n + case.tail, np.arange(n), np.full(len(case.sources), 2 * n), n + case.sinks]
    head = np.r_[case.head, n + np.arange(n), case.sources, np.full(len(case.sinks), 2 * n + 1)]
    room = np.r_[np.minimum(case.capacity, wide), through]
    room = np.r_[room, np.full(len(tail) - len(room), wide)]
    matrix = csr_array((room, (tail.astype(np.int32), head.astype(np.int32))), (2 * n + 2,) * 2)
    matrix.data = np.minimum(matrix.data, wide).astype(np.int32)
    return int(csgraph.maximum_flow(matrix, 2 * n, 2 * n + 1).flow_value)


def network_of(case):
    return nbflow.Network(case.tail, case.head, case.capacity, case.vertex_capacity, xy=case.xy)
