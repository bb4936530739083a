"""Which losses and gains of a `Sensitivity` are worth showing, and in what order."""

import numpy as np

from nbflow._base.types import INF, IntArray
from nbflow.network import Network
from nbflow.results import Sensitivity


def telling_vertices(net: Network, result: Sensitivity) -> IntArray:
    """The vertices with a loss, but for unbounded ones that only repeat the loss of an arc."""
    arcs = np.flatnonzero(result.arc_loss)
    beside = np.zeros_like(result.vertex_loss)
    for end in net.tail, net.head:
        np.maximum.at(beside, end[arcs], result.arc_loss[arcs])
    if beside.dtype.kind == "f":
        beside += 1e-9 * result.value
    limit = net.vertex_capacity
    is_bounded = limit != (np.inf if limit.dtype.kind == "f" else INF)
    return np.flatnonzero(result.vertex_loss > np.where(is_bounded, 0, beside))


def one_arc_a_link(net: Network, result: Sensitivity) -> IntArray:
    """Per link its arc; of a two-way link, the direction that matters.

    At most one does. A loss needs flow that opposite flow cannot cancel, and a gain needs an arc
    that leaves every minimum cut's source side, whose reverse is then idle.
    """
    two_way = np.asarray(net._origin.two_way, np.int64)
    arcs = np.arange(net.tail.size - two_way.size)
    back = arcs.size + np.arange(two_way.size)
    matters = (result.arc_loss > 0) | (result.arc_gain > 0)
    is_back = matters[back] | (~matters[two_way] & (result.flow[back] > result.flow[two_way]))
    arcs[two_way[is_back]] = back[is_back]
    return arcs
