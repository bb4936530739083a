"""The network that users build once and solve many times."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._inputs import (
    Capacities,
    as_coordinates,
    as_floats,
    as_ids,
    as_numbers,
    as_rotation,
    spread,
    vertex_count,
)
from nbflow._types import INF, FloatArray, IntArray
from nbflow.embedding.orders import Order
from nbflow.embedding.topology import Topology

_UNBOUNDED = np.array(INF)
_UNCHANGED: Any = type("Unchanged", (), {"__repr__": lambda self: "<unchanged>"})()


def _capacities(name: str, value: Any) -> Capacities:
    return _UNBOUNDED if value is None else as_numbers(name, value)


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """A view whose write flag cannot be turned back on."""
    return np.asarray(array.data.toreadonly())


class Network:
    """A directed network with capacities on its arcs and vertices. Immutable and picklable.

    Parameters
    ----------
    tail, head : array_like of int
        Arc ``i`` runs from ``tail[i]`` to ``head[i]``. Parallel arcs, opposite arcs and loops are
        allowed.
    capacity, vertex_capacity : array_like or scalar, optional
        What each arc and each vertex can carry. None, `INF` and ``inf`` mean unbounded. Answers
        are exact integers unless a finite capacity is a float.
    n : int, optional
        The number of vertices. By default the length of `vertex_capacity`, `xy` or `rotation`,
        else one more than the largest id.
    xy : array_like, shape (n, 2), optional
        Coordinates. A hint that saves the planarity test; it is dropped if the straight-line
        drawing does not give a plane order of arcs.
    rotation : sequence of sequences of int, optional
        For each vertex, the ids of the arcs that enter or leave it, counter-clockwise. Loops may
        be left out.

    Raises
    ------
    ValueError, TypeError
        For bad input, naming the argument and position. The limit is 2**28 vertices and as many
        arcs.
    NotPlanarError
        If `rotation` is not planar.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 1], [1, 2], capacity=[5, 4], vertex_capacity=[None, 3, None])
    >>> net
    Network(3 vertices, 2 arcs)
    >>> net.is_planar
    True
    """

    __slots__ = (
        "__weakref__",
        "_capacity",
        "_ends",
        "_topology",
        "_vertex_capacity",
        "_workspaces",
    )

    def __init__(
        self,
        tail: ArrayLike,
        head: ArrayLike,
        capacity: ArrayLike | None = None,
        vertex_capacity: ArrayLike | None = None,
        *,
        n: int | None = None,
        xy: ArrayLike | None = None,
        rotation: Any = None,
    ) -> None:
        count = None if n is None else vertex_count(n)
        per_vertex = _capacities("vertex_capacity", vertex_capacity)
        points = None if xy is None else as_coordinates(xy)
        if count is None and per_vertex.ndim:
            count = len(per_vertex)
        elif count is None and points is not None:
            count = len(points)
        elif count is None and hasattr(rotation, "__len__"):
            count = vertex_count(len(rotation))
        tails, tail_end = as_ids("tail", tail, count)
        heads, head_end = as_ids("head", head, count)
        if heads.size != tails.size:
            raise ValueError(f"head has length {heads.size}, but tail has length {tails.size}")
        if count is None:
            count = max(tail_end, head_end)
        if points is not None and len(points) != count:
            raise ValueError(f"xy has length {len(points)}, but there are {count} vertices")
        order = None if rotation is None else Order(*as_rotation(rotation, tails, heads, count))
        topology = Topology(count, tails, heads, points, order)
        self._set(topology, _capacities("capacity", capacity), per_vertex)
        if order is not None:
            topology.check_rotation()

    def _set(self, topology: Topology, per_arc: Capacities, per_vertex: Capacities) -> None:
        per_arc = spread("capacity", per_arc, topology.tail.size, "arcs")
        per_vertex = spread("vertex_capacity", per_vertex, topology.n, "vertices")
        if per_arc.dtype != per_vertex.dtype:
            per_arc, per_vertex = as_floats(per_arc), as_floats(per_vertex)
        self._topology, self._capacity, self._vertex_capacity = topology, per_arc, per_vertex
        self._ends: tuple[IntArray, IntArray] | None = None
        self._workspaces: list[Any] = []  # duals that earlier solves left ready for the next

    def _terminals(self, value: Any, name: str) -> Any:
        return value

    def with_capacities(
        self,
        capacity: ArrayLike | None = _UNCHANGED,
        vertex_capacity: ArrayLike | None = _UNCHANGED,
    ) -> "Network":
        """The same graph with other capacities, sharing its embedding.

        Parameters
        ----------
        capacity, vertex_capacity : array_like or scalar, optional
            As for `Network`, so None means unbounded. One that is left out stays as it is.

        Returns
        -------
        Network

        Examples
        --------
        >>> import nbflow
        >>> net = nbflow.Network([0, 1], [1, 2], [5, 4])
        >>> nbflow.max_flow(net.with_capacities(vertex_capacity=2), 0, 2).value
        2
        """
        other = object.__new__(type(self))
        other._set(
            self._topology,
            self._capacity if capacity is _UNCHANGED else _capacities("capacity", capacity),
            self._vertex_capacity
            if vertex_capacity is _UNCHANGED
            else _capacities("vertex_capacity", vertex_capacity),
        )
        return other

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._topology.n

    def _wide_ends(self) -> tuple[IntArray, IntArray]:
        if self._ends is None:
            self._ends = self._topology.tail.astype(np.int64), self._topology.head.astype(np.int64)
        return self._ends

    @property
    def tail(self) -> IntArray:
        """Per arc, the vertex that it leaves."""
        return _read_only(self._wide_ends()[0])

    @property
    def head(self) -> IntArray:
        """Per arc, the vertex that it enters."""
        return _read_only(self._wide_ends()[1])

    @property
    def capacity(self) -> NDArray[Any]:
        """Per arc: int64 with `INF`, or float64 with ``inf`` if any capacity is a float."""
        return _read_only(self._capacity)

    @property
    def vertex_capacity(self) -> NDArray[Any]:
        """Per vertex, of the same type as `capacity`."""
        return _read_only(self._vertex_capacity)

    @property
    def xy(self) -> FloatArray | None:
        """The coordinates as given, or None."""
        return None if self._topology.xy is None else _read_only(self._topology.xy)

    @property
    def is_planar(self) -> bool:
        """Whether the graph can be drawn without crossings, in any way."""
        return self._topology.embedding() is not None

    def __repr__(self) -> str:
        return f"Network({self.n} vertices, {self._capacity.size} arcs)"

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": 1,
            "topology": self._topology,
            "capacity": self._capacity,
            "vertex_capacity": self._vertex_capacity,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        per_arc, per_vertex = (
            np.require(state[name], requirements="CAW") for name in ("capacity", "vertex_capacity")
        )
        self._set(state["topology"], per_arc, per_vertex)
