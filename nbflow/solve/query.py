"""Terminals and their bounds, checked, and reduced to a problem without bounds."""

from typing import Any, NamedTuple

import numpy as np

from nbflow._inputs import Capacities, as_floats, as_numbers, as_vertices, check_size, spread
from nbflow._types import INF, IntArray
from nbflow.embedding.topology import LeafTopology, Topology
from nbflow.network import Network

_FEW = 256  # up to this many terminals, Python's sets beat NumPy's
_NONE = np.empty(0, np.int64)


class Query(NamedTuple):
    """The terminals as the user listed them."""

    sources: IntArray
    sinks: IntArray
    supply: Capacities | None
    demand: Capacities | None


class Instance(NamedTuple):
    """Distinct, disjoint terminals without bounds. The network's vertices and arcs come first."""

    topology: Topology
    capacity: Capacities
    vertex_capacity: Capacities
    sources: IntArray
    sinks: IntArray
    workspaces: list[Any]  # of the planar path, for these capacities


def parse_query(net: Network, sources: Any, sinks: Any, supply: Any, demand: Any) -> Query:
    if not isinstance(net, Network):
        hint = "; pass its .network" if hasattr(net, "network") else ""
        raise TypeError(f"net must be a Network, got {type(net).__name__}{hint}")
    n = net._topology.n
    sources = as_vertices("sources", net._terminals(sources, "sources"), n)
    sinks = as_vertices("sinks", net._terminals(sinks, "sinks"), n)
    if supply is not None:
        supply = spread("supply", as_numbers("supply", supply), sources.size, "sources")
    if demand is not None:
        demand = spread("demand", as_numbers("demand", demand), sinks.size, "sinks")
    if supply is None or demand is None:
        _check_disjoint(net, sources, sinks)
    return Query(sources, sinks, supply, demand)


def _check_disjoint(net: Network, sources: IntArray, sinks: IntArray) -> None:
    if sources.size + sinks.size <= _FEW and set(sources.tolist()).isdisjoint(sinks.tolist()):
        return
    is_source = np.zeros(net.n, bool)
    is_source[sources] = True
    if (both := np.flatnonzero(is_source[sinks])).size:
        i, v = both[0], sinks[both[0]]
        label = "" if net.labels is None else f" (labelled {net.labels[v]!r})"
        raise ValueError(
            f"vertex {v}{label} is both a source and a sink "
            f"(sources[{np.argmax(sources == v)}] and sinks[{i}])"
        )


def distinct(ids: IntArray) -> IntArray:
    if ids.size <= 1:
        return ids
    if ids.size <= _FEW:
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
