"""A ``flow_func`` for NetworkX.

NetworkX finds a cut by testing ``flow == capacity``, which a rounded flow fails. So capacities of
every type are taken as the fractions that they are, and the flow is found exactly.
"""

import math
import sys
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.extras import require
from nbflow._base.types import VALUE_LIMIT, IntArray
from nbflow.core.cycles import cancel_cycles
from nbflow.core.darts import dart_graph
from nbflow.network import Network
from nbflow.solve.api import max_flow

__all__ = ["flow_func"]

nx = require("networkx", "networkx")


def _push(
    n: int, tail: IntArray, room: NDArray[np.object_], source: int, sink: int, bound: int
) -> int:
    """Send as much as possible, up to `bound`, and leave in `room` the residual capacities.

    They are Python integers of any size, one a dart; d ^ 1 reverses d. Each round solves for the
    leading bits, and what its cut can still take bounds the next.
    """
    reverse = np.arange(tail.size) ^ 1
    head, darts = tail[reverse], dart_graph(n, tail)
    is_useful = (head != source) & (tail != sink)
    net = Network(np.r_[tail, n], np.r_[head, source], n=n + 1)  # vertex n feeds the source
    value = 0
    while bound > 0:
        shift = (2 * bound // VALUE_LIMIT).bit_length()
        leading = (np.minimum(room, np.array(bound, object)) >> shift).astype(np.int64)
        capacity = np.r_[leading * is_useful, bound >> shift]
        result = max_flow(net.with_capacities(capacity=capacity), n, sink)
        flow = result.flow[:-1] - result.flow[reverse]
        # With cycles, NetworkX's disjoint paths are not simple and all_node_cuts all but hangs.
        cancel_cycles(darts, flow)
        room -= flow.astype(object) << shift
        value += int(result.value) << shift
        bound -= int(result.value) << shift
        if (inside := result.source_side)[source]:
            bound = min(bound, room[inside[tail] & ~inside[head]].sum())
    return value


def _plain(number: Any) -> Any:
    """A Python number. NetworkX's stand-in for infinity, thrice a sum, may have overflowed."""
    number = number.item() if isinstance(number, np.generic) else number
    return sys.float_info.max if number == math.inf else number


def _new_residual(G: Any, capacity: str) -> Any:
    """NetworkX sums the capacities in their own type, where NumPy's integers would wrap."""
    if any(isinstance(edge[-1], np.integer) for edge in G.edges(data=capacity)):
        G = G.copy()
        for *_, data in G.edges(data=True):
            if isinstance(data.get(capacity), np.integer):
                data[capacity] = int(data[capacity])
    return nx.flow.build_residual_network(G, capacity)


def _divider(capacities: list[Any], scale: int) -> Callable[[int], Any]:
    """What turns a multiple of 1 / scale into a number of the capacities' type."""
    kinds = set(map(type, capacities))
    if any(issubclass(kind, float | np.floating) for kind in kinds):
        return lambda amount: amount / scale
    if Decimal in kinds:
        return lambda amount: Decimal(amount) / scale
    return (lambda amount: Fraction(amount, scale)) if Fraction in kinds else int


def flow_func(
    G: Any,
    s: Hashable,
    t: Hashable,
    capacity: str = "capacity",
    residual: Any = None,
    value_only: bool = False,
    cutoff: float | None = None,
) -> Any:
    """Find a maximum flow for any NetworkX function that takes ``flow_func=``.

    Parameters
    ----------
    G : networkx.Graph or networkx.DiGraph
    s, t : node
    capacity : str
        The edge attribute with the capacity; an edge without it is unbounded. Integers of any
        size, floats, fractions and decimals are all solved exactly, and rounded only at the end.
    residual : networkx.DiGraph, optional
        A residual network of `G` to use again. Its flow is overwritten.
    value_only : bool
        Ignored: NetworkX reads its cuts from the flow even when it passes True.
    cutoff : number, optional
        Stop at this value, rounded up to the precision of the capacities.

    Returns
    -------
    networkx.DiGraph
        The residual network, by NetworkX's conventions.

    Examples
    --------
    >>> import networkx as nx
    >>> from nbflow.compat.networkx import flow_func
    >>> G = nx.DiGraph([("s", "a", {"capacity": 0.3}), ("a", "t", {"capacity": 0.1})])
    >>> value, (_, sink_side) = nx.minimum_cut(G, "s", "t", flow_func=flow_func)
    >>> value, sink_side
    (0.1, {'t'})
    """
    for node in s, t:
        if node not in G:
            raise nx.NetworkXError(f"node {node} not in graph")
    if s == t:
        raise nx.NetworkXError("source and sink are the same node")
    R = _new_residual(G, capacity) if residual is None else residual
    nx.flow.utils.detect_unboundedness(R, s, t)

    neighbours = dict(R.adjacency())
    index = {node: v for v, node in enumerate(neighbours)}
    tails, darts = [], []
    for u, (node, around) in enumerate(neighbours.items()):
        for other, data in around.items():
            if u < (v := index[other]):
                tails += [u, v]
                darts += [data, neighbours[other][node]]
    tail = np.array(tails, np.int64)
    capacities = [_plain(data["capacity"]) for data in darts]
    ratios = [number.as_integer_ratio() for number in capacities]
    scale = math.lcm(*{denominator for _, denominator in ratios})
    whole = np.array([top * (scale // bottom) for top, bottom in ratios], object)

    bound = whole[tail == index[s]].sum()
    if cutoff is not None and cutoff < math.inf:
        bound = min(bound, math.ceil(Fraction(_plain(max(cutoff, 0))) * scale))
    room = whole.copy()
    value = _push(len(index), tail, room, index[s], index[t], bound)

    divide = _divider(capacities, scale)
    for data in darts:
        data["flow"] = 0
    for d in np.flatnonzero(room < whole).tolist():
        flow = min(divide(whole[d] - room[d]), capacities[d]) if room[d] else capacities[d]
        darts[d]["flow"], darts[d ^ 1]["flow"] = flow, -flow
    R.graph.update(flow_value=divide(value), algorithm="nbflow")
    if cache := getattr(R, "__networkx_cache__", None):
        cache.clear()
    return R
