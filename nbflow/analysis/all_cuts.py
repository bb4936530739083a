"""Every minimum cut, from one maximum flow.

The minimum cuts are the closed sets of the residual graph (Picard and Queyranne, 1980). Two give
the same cut exactly if they agree on what the flow reaches from the sources, since a path of flow
crosses a minimum cut once, and whatever is cut and has any capacity lies on such a path.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, BoolArray, IntArray
from nbflow.analysis.closed_sets import closed_sets, reached_from
from nbflow.inputs.checks import as_floats
from nbflow.labels import By
from nbflow.network import Network
from nbflow.results import CutResult, FlowResult
from nbflow.solve.api import max_flow
from nbflow.solve.watch import ProgressOption

_ROUNDING = 2.0**-44  # of the value: float cuts whose costs are this close are a tie


def _bound_room(ends: IntArray, bounds: Any, shares: NDArray[Any]) -> tuple[IntArray, NDArray[Any]]:
    """The distinct terminals, and what is left of their bounds."""
    vertices, place = np.unique(ends, return_inverse=True)
    if bounds is None:
        return vertices, np.full(vertices.size, np.inf)
    is_float = shares.dtype.kind == "f"
    totals = np.zeros(vertices.size, np.float64 if is_float else object)  # int64 could wrap
    with np.errstate(over="ignore"):
        np.add.at(totals, place, as_floats(bounds) if is_float else bounds.astype(object))
    return vertices, totals - shares[vertices]


def _split_arcs(net: Network, flow: FlowResult) -> tuple[IntArray, IntArray, BoolArray, BoolArray]:
    """Tails, heads, which have room, and which carry flow.

    Vertex v is an arc from v to n + v. Node 2n feeds the sources, and 2n + 1 drains the sinks.
    """
    n, slack = net.n, 0.0
    capacity, limit = net.capacity, net.vertex_capacity.copy()
    if is_float := flow.flow.dtype.kind == "f":
        capacity, limit = as_floats(capacity), as_floats(limit)
        slack = max(flow.value - math.fsum(flow.sent.tolist()), 0) + _ROUNDING * flow.value
    for ends, bounds in (flow.sources, flow.supply), (flow.sinks, flow.demand):
        if bounds is None:
            limit[ends] = np.inf if is_float else INF
    fed, supply_room = _bound_room(flow.sources, flow.supply, flow.sent)
    drained, demand_room = _bound_room(flow.sinks, flow.demand, flow.received)
    vertices = np.arange(n)
    room = capacity - flow.flow, limit - flow.vertex_flow, supply_room, demand_room
    carried = flow.flow, flow.vertex_flow, flow.sent[fed], flow.received[drained]
    return (
        np.concatenate((n + net.tail, vertices, np.full(fed.size, 2 * n), n + drained)),
        np.concatenate((net.head, n + vertices, fed, np.full(drained.size, 2 * n + 1))),
        np.concatenate([part > slack for part in room]),
        np.concatenate([part > slack for part in carried]),
    )


def _cuts(net: Network, flow: FlowResult) -> Iterator[CutResult]:
    n = net.n
    tail, head, has_room, carries = _split_arcs(net, flow)
    is_fed = reached_from(2 * n, 2 * n + 2, tail[carries], head[carries])
    residual = np.append(tail[has_room], head[carries]), np.append(head[has_room], tail[carries])
    question: tuple[Any, ...] = flow.sources, flow.sinks, flow.supply, flow.demand
    for closed in closed_sets(*residual, 2 * n, 2 * n + 1, is_fed):
        entered, left = closed[:n], closed[n : 2 * n]
        arcs = np.flatnonzero(left[net.tail] & ~entered[net.head])
        cut: tuple[Any, ...] = flow.value, arcs, np.flatnonzero(entered & ~left), left.copy()
        yield net._marked(CutResult(*cut + (flow.method, dict(flow.stats)) + question))


def min_cuts(
    net: Network,
    sources: Any,
    sinks: Any,
    *,
    supply: Any = None,
    demand: Any = None,
    by: By = None,
    progress: ProgressOption = None,
) -> Iterator[CutResult]:
    """Every minimum cut, once, with linear work between two.

    Two cuts are the same if their arcs, vertices and bounds of positive capacity are. There can be
    exponentially many, so take what you need, as with `itertools.islice`. The network is solved,
    and errors are raised, by the call itself.

    Parameters
    ----------
    net, sources, sinks, supply, demand, by, progress
        As for `max_flow`.

    Returns
    -------
    iterator of CutResult
        The cut nearest to the sources comes first.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 1, 2], [1, 2, 3], [4, 9, 4], [None, None, 4, None])
    >>> [(cut.cut_arcs.tolist(), cut.cut_vertices.tolist()) for cut in nbflow.min_cuts(net, 0, 3)]
    [([0], []), ([], [2]), ([2], [])]
    """
    flow = max_flow(net, sources, sinks, supply=supply, demand=demand, by=by, progress=progress)
    return _cuts(net, flow)
