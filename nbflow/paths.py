"""A flow as paths."""

import math
from typing import NamedTuple

import numpy as np

from nbflow._base.types import IntArray
from nbflow.core.decomposition import decompose
from nbflow.network import Network
from nbflow.results import FlowResult, check_result

_FLOAT_BITS = 60  # the largest float amount becomes an integer of this many bits
_DUST = 2.0**-48  # of the value: a float path that carries less is an artefact of rounding


class FlowPath(NamedTuple):
    vertices: IntArray
    arcs: IntArray
    amount: int | float


def _local_paths(net: Network, result: FlowResult) -> list[FlowPath]:
    """What a vertex that is both source and sink takes from its own supply."""
    both = np.intersect1d(result.sources, result.sinks)
    if not both.size:
        return []
    inflow, outflow = np.zeros((2, net.n), result.flow.dtype)
    np.add.at(inflow, net.head, result.flow)
    np.add.at(outflow, net.tail, result.flow)
    amounts = (result.vertex_flow - np.maximum(inflow, outflow))[both].tolist()
    return [
        FlowPath(np.array([v]), np.empty(0, np.int64), amount)
        for v, amount in zip(both, amounts, strict=True)
    ]


def flow_paths(net: Network, result: FlowResult) -> list[FlowPath]:
    """Split a flow into simple paths from sources to sinks.

    With unit capacities on the arcs the paths share no arc, and with unit capacities on the
    vertices they share no inner vertex. Flow that only circulates is left out.

    Time and memory follow the total length of the paths. There may be nearly as many paths as
    arcs with flow, so on a large network with varied capacities that far exceeds the input.

    Parameters
    ----------
    net : Network
    result : FlowResult
        From `max_flow` on `net`.

    Returns
    -------
    list of (vertices, arcs, amount)
        Named tuples of two arrays of ids and a number, the largest amount first. The amounts sum
        to ``result.value`` (floats: up to rounding). A vertex that meets its own demand from its
        own supply is a path without arcs.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 0, 1, 2], [1, 2, 3, 3], [3, 2, 5, 5])
    >>> for path in nbflow.flow_paths(net, nbflow.max_flow(net, 0, 3)):
    ...     print(path.vertices, path.arcs, path.amount)
    [0 1 3] [0 2] 3
    [0 2 3] [1 3] 2
    """
    if not isinstance(net, Network):
        raise TypeError(f"net must be a Network, got {type(net).__name__}")
    if not isinstance(check_result(net, result), FlowResult):
        raise TypeError("flow_paths needs a flow: use max_flow, not min_cut")
    tail, head, flow = net.tail, net.head, result.flow
    if not (is_valid := (flow >= 0) & np.isfinite(flow)).all():
        raise ValueError(f"result.flow[{is_valid.argmin()}] is {flow[is_valid.argmin()]}")
    is_float = flow.dtype.kind == "f"
    shift = _FLOAT_BITS - math.frexp(max(flow.max(initial=0), result.value))[1]
    whole = (np.ldexp(flow, shift) if is_float else flow).astype(np.int64)

    surplus, balance = np.zeros((2, net.n), np.int64)
    np.add.at(surplus, tail, whole)  # these may wrap, but their difference is in range
    np.subtract.at(surplus, head, whole)
    balance[result.sources] += np.maximum(surplus[result.sources], 0)
    balance[result.sinks] += np.minimum(surplus[result.sinks], 0)

    paths = _local_paths(net, result)
    for arcs, amount in decompose(tail, head, whole, balance):
        vertices = np.concatenate((tail[arcs[:1]], head[arcs]))
        paths.append(FlowPath(vertices, arcs, math.ldexp(amount, -shift) if is_float else amount))
    total = sum(path.amount for path in paths)
    if abs(total - result.value) > (1e-8 * result.value if is_float else 0):
        raise ValueError(
            f"the result is not a flow of this network: its paths carry {total}, not {result.value}"
        )
    least = _DUST * result.value if is_float else 0
    return sorted((path for path in paths if path.amount > least), key=lambda path: -path.amount)
