"""A checked question, in the form that the solvers take."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import INF, IntArray
from nbflow.embedding.topology import LeafTopology, Topology
from nbflow.inputs.checks import Capacities, as_floats, check_size
from nbflow.network import Network
from nbflow.reduce.skeleton import Skeleton, find_skeleton
from nbflow.solve.query import FEW_TERMINALS, Query

_NONE = np.empty(0, np.int64)


class Instance(NamedTuple):
    """All amounts are of one type. The terminals are as the user listed them, repeats included."""

    topology: Topology
    capacity: Capacities
    vertex_capacity: Capacities
    sources: IntArray
    sinks: IntArray
    supply: Capacities | None
    demand: Capacities | None
    workspaces: list[Any]  # of the planar path, for these capacities
    kept: dict[str, Any]  # what else depends on them alone

    @property
    def has_bounds(self) -> bool:
        return self.supply is not None or self.demand is not None

    @property
    def amounts(self) -> list[Capacities]:
        parts = self.capacity, self.vertex_capacity, self.supply, self.demand
        return [part for part in parts if part is not None]

    def with_amounts(self, change: Callable[[Capacities], Capacities]) -> "Instance":
        """With each array of capacities or bounds changed."""
        supply, demand = (None if b is None else change(b) for b in (self.supply, self.demand))
        capacities = change(self.capacity), change(self.vertex_capacity)
        return Instance(self.topology, *capacities, *self[3:5], supply, demand, [], {})


def instance_of(net: Network, query: Query) -> Instance:
    capacities, bounds = (net._capacity, net._vertex_capacity), (query.supply, query.demand)
    instance = Instance(net._topology, *capacities, *query[:2], *bounds, net._workspaces, net._kept)
    if instance.has_bounds and len({part.dtype.kind for part in instance.amounts}) > 1:
        return instance.with_amounts(as_floats)
    return instance


def skeleton_of(topology: Topology) -> Skeleton:
    """Two threads may both find it, which does no harm."""
    if topology.skeleton is None:
        topology.skeleton = find_skeleton(topology.n, topology.tail, topology.head)
    return topology.skeleton


def distinct(ids: IntArray) -> IntArray:
    if ids.size <= 1:
        return ids
    if ids.size <= FEW_TERMINALS:
        listed = ids.tolist()
        ordered = sorted(set(listed))
        return ids if ordered == listed else np.array(ordered, np.int64)
    if (ids[1:] > ids[:-1]).all():
        return ids
    ids = np.sort(ids)
    return ids[np.append(True, ids[1:] != ids[:-1])]


def without_bounds(instance: Instance) -> Instance:
    """With distinct terminals: each bounded one moves to a new leaf, on an arc of its bound.

    The new vertices and arcs come last, first those of the sources.
    """
    topology, capacity, vertex_capacity, _, _, supply, demand, workspaces, kept = instance
    sources, sinks = distinct(instance.sources), distinct(instance.sinks)
    if not instance.has_bounds:
        return Instance(
            topology, capacity, vertex_capacity, sources, sinks, None, None, workspaces, kept
        )
    fed = _NONE if supply is None else instance.sources
    drained = _NONE if demand is None else instance.sinks
    leaves = topology.n + np.arange(fed.size + drained.size)
    check_size("vertices and bounded terminals", topology.n + leaves.size)
    check_size("arcs and bounded terminals", topology.tail.size + leaves.size)
    unbounded = np.full(leaves.size, np.inf if capacity.dtype.kind == "f" else INF)
    return Instance(
        LeafTopology(topology, fed, drained, np.append(sources, sinks)),
        np.concatenate([part for part in (capacity, supply, demand) if part is not None]),
        np.append(vertex_capacity, unbounded),
        sources if supply is None else leaves[: fed.size],
        sinks if demand is None else leaves[fed.size :],
        None,
        None,
        [],
        {},
    )
