"""A checked question, in the form that the solvers take."""

from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import INF, IntArray
from nbflow.embedding.topology import LeafTopology, Topology
from nbflow.inputs.checks import (
    Capacities,
    as_floats,
    check_size,
)
from nbflow.network import Network
from nbflow.solve.query import FEW_TERMINALS, Query

_NONE = np.empty(0, np.int64)


class Instance(NamedTuple):
    """Distinct, disjoint terminals without bounds. The network's vertices and arcs come first."""

    topology: Topology
    capacity: Capacities
    vertex_capacity: Capacities
    sources: IntArray
    sinks: IntArray
    workspaces: list[Any]  # of the planar path, for these capacities


def distinct(ids: IntArray) -> IntArray:
    if ids.size <= 1:
        return ids
    if ids.size <= FEW_TERMINALS:
        listed = ids.tolist()
        ordered = sorted(set(listed))
        return ids if ordered == listed else np.array(ordered, np.int64)
    ids = np.sort(ids)
    return ids[np.append(True, ids[1:] != ids[:-1])]


def reduce_query(net: Network, query: Query) -> Instance:
    """Move each bounded terminal to a new leaf, on an arc whose capacity is the bound."""
    topology, sources, sinks = net._topology, distinct(query.sources), distinct(query.sinks)
    if query.supply is None and query.demand is None:
        return Instance(
            topology, net._capacity, net._vertex_capacity, sources, sinks, net._workspaces
        )
    fed = _NONE if query.supply is None else query.sources
    drained = _NONE if query.demand is None else query.sinks
    leaves = topology.n + np.arange(fed.size + drained.size)
    check_size("vertices and bounded terminals", topology.n + leaves.size)
    check_size("arcs and bounded terminals", topology.tail.size + leaves.size)
    per_arc = [net._capacity, *(b for b in (query.supply, query.demand) if b is not None)]
    per_vertex = [net._vertex_capacity, np.full(leaves.size, INF)]
    if any(part.dtype.kind == "f" for part in per_arc):
        per_arc, per_vertex = list(map(as_floats, per_arc)), list(map(as_floats, per_vertex))
    return Instance(
        LeafTopology(topology, fed, drained, np.append(sources, sinks)),
        np.concatenate(per_arc),
        np.concatenate(per_vertex),
        sources if query.supply is None else leaves[: fed.size],
        sinks if query.demand is None else leaves[fed.size :],
        [],
    )
