"""A drop-in for `scipy.sparse.csgraph.maximum_flow`."""

import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from nbflow.network import Network
from nbflow.solve.api import max_flow

__all__ = ["maximum_flow"]


@dataclass(eq=False, repr=False)
class MaximumFlowResult:
    flow_value: np.int64
    flow: Any

    def __repr__(self) -> str:
        return f"MaximumFlowResult with value of {self.flow_value}"


def maximum_flow(
    csgraph: Any, source: int, sink: int, *, method: str = "dinic"
) -> MaximumFlowResult:
    """Find a maximum flow, with SciPy's arguments and result.

    Parameters
    ----------
    csgraph : csr_array or csr_matrix
        Square; entry (i, j) is the integer capacity of the arc from i to j. Capacities keep their
        64 bits, and a negative one is an error.
    source, sink : int
    method : {"dinic", "edmonds_karp"}
        Accepted so that existing calls work. nbflow chooses its own algorithm either way.

    Returns
    -------
    MaximumFlowResult
        ``flow_value``, and ``flow``: an antisymmetric int64 matrix of the class of `csgraph`, with
        an entry for every arc and its reverse. Of several maximum flows it may not be SciPy's.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> from nbflow.compat.scipy import maximum_flow
    >>> result = maximum_flow(csr_array([[0, 5, 0], [0, 0, 3], [0, 0, 0]]), 0, 2)
    >>> int(result.flow_value), result.flow.toarray().tolist()
    (3, [[0, 3, 0], [-3, 0, 3], [0, -3, 0]])
    """
    if not (sparse.issparse(csgraph) and csgraph.format == "csr"):
        raise TypeError(f"csgraph must be a sparse matrix in CSR format, got {type(csgraph)}")
    if csgraph.dtype.kind not in "iu":
        raise ValueError(f"csgraph must hold integers, got {csgraph.dtype}")
    if method not in ("dinic", "edmonds_karp"):
        raise ValueError(f"method must be 'dinic' or 'edmonds_karp', got {method!r}")
    net = Network.from_scipy(csgraph)
    result = max_flow(net, operator.index(source), operator.index(sink))
    ends = np.r_[net.tail, net.head].astype(np.int32), np.r_[net.head, net.tail].astype(np.int32)
    kind = sparse.csr_matrix if sparse.isspmatrix(csgraph) else sparse.csr_array
    flow = kind((np.r_[result.flow, -result.flow], ends), shape=csgraph.shape)
    return MaximumFlowResult(np.int64(result.value), flow)
