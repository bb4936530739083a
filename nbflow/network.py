"""The network that users build once and solve many times."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._base.types import INF, FloatArray, IntArray
from nbflow.embedding.orders import Order
from nbflow.embedding.topology import Topology
from nbflow.inputs.checks import (
    Capacities,
    as_coordinates,
    as_floats,
    as_ids,
    as_numbers,
    as_rotation,
    check_choice,
    one_each,
    vertex_count,
)
from nbflow.inputs.keyed import has_index, is_keyed, match_vertices, same_index
from nbflow.inputs.libraries import Attribute, matrix_arcs, networkx_arguments
from nbflow.inputs.tables.assembly import TableNetwork
from nbflow.inputs.tables.from_frames import frames_network
from nbflow.inputs.tables.origin import Origin
from nbflow.inputs.vertex_lists import read_amounts, read_vertices
from nbflow.labels import By, LabelledResult, Labels, as_vertex_ids, label_result
from nbflow.results import CutResult, check_result

R = TypeVar("R")

_NO_ORIGIN = Origin()
_UNBOUNDED = np.array(INF)
_UNCHANGED: Any = type("Unchanged", (), {"__repr__": lambda self: "<unchanged>"})()


def _capacities(name: str, value: Any) -> Capacities:
    return _UNBOUNDED if value is None else as_numbers(name, value)


def _size(n: int | None, labels: Labels | None, lists: tuple[Any, ...], *ends: Any) -> int:
    """The number of vertices, before the arguments that are matched by label have been read."""
    if labels is not None:
        return len(labels.names)
    if n is not None:
        return n
    for given in lists:
        if np.iterable(given) and isinstance(given, Sized) and not isinstance(given, Mapping):
            return len(given)
    return max(as_ids(name, ids, None)[1] for name, ids in zip(("tail", "head"), ends, strict=True))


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
        are exact integers unless a finite capacity is a float. A dict or a pandas Series for the
        vertices is matched by label, and a vertex that it leaves out is unbounded.
    n : int, optional
        The number of vertices. By default the length of `vertex_capacity`, `xy`, `rotation` or
        `labels`, else one more than the largest id.
    xy : array_like, shape (n, 2), optional
        Coordinates. A hint that saves the planarity test; it is dropped if the straight-line
        drawing does not give a plane order of arcs.
    rotation : sequence of sequences of int, optional
        For each vertex, the ids of the arcs that enter or leave it, counter-clockwise. Loops may
        be left out.
    labels : sequence of hashables, optional
        A distinct name for each vertex; see `ids` and `by_label`. Sources and sinks may then be
        given by label; integers mean ids unless the call says ``by="label"``.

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
        "_kept",
        "_labels",
        "_origin",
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
        labels: Iterable[Hashable] | Labels | None = None,
    ) -> None:
        names = labels if labels is None or isinstance(labels, Labels) else Labels(labels)
        count = None if n is None else vertex_count(n)
        if is_keyed(vertex_capacity) or is_keyed(xy):
            size = _size(count, names, (vertex_capacity, xy, rotation), tail, head)
            if is_keyed(vertex_capacity) and not same_index(vertex_capacity, labels):
                vertex_capacity = match_vertices(
                    "vertex_capacity", vertex_capacity, names, size, None
                )
            if is_keyed(xy) and not same_index(xy, labels):
                xy = match_vertices("xy", xy, names, size, (np.nan, np.nan))
        per_vertex = _capacities("vertex_capacity", vertex_capacity)
        points = None if xy is None else as_coordinates(xy)
        if count is None and per_vertex.ndim:
            count = len(per_vertex)
        elif count is None and points is not None:
            count = len(points)
        elif count is None and hasattr(rotation, "__len__"):
            count = vertex_count(len(rotation))
        elif count is None and names is not None:
            count = vertex_count(len(names.names))
        tails, tail_end = as_ids("tail", tail, count)
        heads, head_end = as_ids("head", head, count)
        if heads.size != tails.size:
            raise ValueError(f"head has length {heads.size}, but tail has length {tails.size}")
        if count is None:
            count = max(tail_end, head_end)
        if points is not None and len(points) != count:
            raise ValueError(f"xy has length {len(points)}, but there are {count} vertices")
        if names is not None and len(names.names) != count:
            raise ValueError(
                f"labels has length {len(names.names)}, but there are {count} vertices"
            )
        order = None if rotation is None else Order(*as_rotation(rotation, tails, heads, count))
        topology = Topology(count, tails, heads, points, order)
        self._set(topology, _capacities("capacity", capacity), per_vertex, names)
        if order is not None:
            topology.check_rotation()

    @classmethod
    def from_scipy(
        cls, matrix: Any, vertex_capacity: ArrayLike | None = None, *, xy: ArrayLike | None = None
    ) -> "Network":
        """The network whose arc from i to j has the capacity ``matrix[i, j]``.

        Parameters
        ----------
        matrix : sparse array or matrix of any format, or array_like
            Square. Each stored entry is an arc, in the order of ``matrix.tocoo()``; of a dense
            matrix, each nonzero one. A DataFrame's columns are matched to its rows by label.
        vertex_capacity, xy
            As for `Network`.

        Examples
        --------
        >>> import nbflow, scipy.sparse
        >>> net = nbflow.Network.from_scipy(scipy.sparse.csr_array([[0, 5], [2, 0]]))
        >>> nbflow.max_flow(net, 0, 1).flow.tolist()
        [5, 0]
        """
        tail, head, capacity, n = matrix_arcs(matrix)
        if has_index(matrix) and is_keyed(vertex_capacity):
            rows = Labels(matrix.index, check=False)
            vertex_capacity = match_vertices("vertex_capacity", vertex_capacity, rows, n, None)
        return cls(tail, head, capacity, vertex_capacity, n=n, xy=xy)

    @classmethod
    def from_networkx(
        cls,
        G: Any,
        capacity: Attribute = "capacity",
        vertex_capacity: Attribute = "capacity",
        *,
        pos: str | Mapping[Hashable, Any] | None = "pos",
    ) -> "Network":
        """The network of a NetworkX graph, with its nodes as labels.

        Parameters
        ----------
        G : Graph, DiGraph, MultiGraph or MultiDiGraph
            Vertex i is its i-th node and arc i its i-th edge. If it is undirected, arc ``m + i``
            is the reverse of arc i, with the same capacity.
        capacity, vertex_capacity : str, function, number or None, optional
            The name of an attribute of the edges and of the nodes, or one capacity for all, or a
            function of ``(u, v, data)`` and of ``(node, data)``. What lacks the attribute, or
            gets None, is unbounded. For the nodes, also a dict or a pandas Series.
        pos : str or mapping, optional
            A node attribute, or a dict, with coordinates. The default is used if all nodes have
            it; failing that, the attributes ``x`` and ``y`` are.

        Examples
        --------
        >>> import nbflow, networkx as nx
        >>> G = nx.path_graph(["mill", "ford", "town"])
        >>> G.nodes["ford"]["capacity"] = 3
        >>> net = nbflow.Network.from_networkx(G)
        >>> net.by_label(nbflow.min_cut(net, "mill", "town")).cut_vertices
        ['ford']
        """
        net = cls(**networkx_arguments(G, capacity, vertex_capacity, pos))
        net._origin = Origin(
            two_way=range(0 if G.is_directed() else net._capacity.size // 2),
            keys=[key for _, _, key in G.edges(keys=True)] if G.is_multigraph() else None,
        )
        return net

    @classmethod
    def from_mesh(
        cls,
        points: ArrayLike,
        faces: Any,
        capacity: ArrayLike | None = None,
        vertex_capacity: ArrayLike | None = None,
    ) -> "Network":
        """The network of a mesh's edges, each an arc in both directions.

        The faces give the embedding, however each is oriented. Where they give no plane one, as on
        a torus, the planarity test decides.

        Parameters
        ----------
        points : array_like, shape (n, 2) or (n, 3)
            The first two coordinates become `xy`.
        faces : array_like of int, shape (f, k), or sequence of sequences
            The vertices around each face. In an array, pad a short face with masked entries or by
            repeating a vertex.
        capacity, vertex_capacity
            As for `Network`. Of m edges sorted by their ends, arc i runs from the lower id to the
            higher and arc ``m + i`` back; `with_capacities` suits capacities that depend on them.

        Examples
        --------
        >>> import numpy as np, nbflow
        >>> points = np.array([[0, 0], [4, 0], [4, 3], [0, 3]])
        >>> net = nbflow.Network.from_mesh(points, [[0, 1, 2], [0, 2, 3]])
        >>> length = np.linalg.norm(points[net.tail] - points[net.head], axis=1)
        >>> nbflow.min_cut(net.with_capacities(length), 0, 2).value
        11.0
        """
        from nbflow.inputs.mesh import mesh_arcs

        points = np.asarray(points)
        if points.ndim != 2 or points.shape[1] not in (2, 3):
            raise ValueError(f"points must have shape (n, 2) or (n, 3), got {points.shape}")
        tail, head, order = mesh_arcs(faces, len(points))
        net = cls(tail, head, capacity, vertex_capacity, n=len(points), xy=points[:, :2])
        net._topology.rotation = order  # unlike `rotation=`, only a hint
        net._origin = Origin(two_way=range(tail.size // 2))
        return net

    @classmethod
    def from_table(cls, arcs: Any, vertices: Any = None, **options: Any) -> "Network":
        """The network of a table with a row for each link, whose ends are labels of any kind.

        Columns are found as `read` finds them, dialects included. Sources and sinks are then given
        by label, even if they are integers.

        Parameters
        ----------
        arcs : DataFrame or dict of columns
            Arc i is row i, and the reverses of two-way rows follow. Named levels of the index count
            as columns, and `to_tables` gives the index back.
        vertices : DataFrame or dict of columns, optional
            Capacities, coordinates or both. The labels are in a column, or are the index.
        **options
            Those of `read` for tables, such as `capacity_column`, `undirected` and
            `missing_capacity`.

        Examples
        --------
        >>> import nbflow
        >>> streets = {"u": [70, 90], "v": [90, 80], "capacity": [5, 4]}
        >>> net = nbflow.Network.from_table(streets, {"id": [90], "capacity": [3]})
        >>> net.by_label(nbflow.min_cut(net, 70, 80)).cut_vertices
        [90]
        """
        return cls._from_tables(frames_network(arcs, vertices, options))

    @classmethod
    def _from_tables(cls, found: TableNetwork) -> "Network":
        limits, xy = found.vertices.capacity, found.vertices.xy
        labels = Labels(found.labels, check=False)
        net = cls(found.tail, found.head, found.capacity, limits, xy=xy, labels=labels)
        net._origin = found.origin
        return net

    def _set(
        self,
        topology: Topology,
        per_arc: Capacities,
        per_vertex: Capacities,
        labels: Labels | None,
        origin: Origin = _NO_ORIGIN,
    ) -> None:
        per_arc = one_each("capacity", per_arc, topology.tail.size, "arcs")
        per_vertex = one_each("vertex_capacity", per_vertex, topology.n, "vertices")
        if per_arc.dtype != per_vertex.dtype:
            per_arc, per_vertex = as_floats(per_arc), as_floats(per_vertex)
        self._topology, self._capacity, self._vertex_capacity = topology, per_arc, per_vertex
        self._labels, self._origin = labels, origin
        self._ends: tuple[IntArray, IntArray] | None = None
        self._workspaces: list[Any] = []  # duals that earlier solves left ready for the next
        self._kept: dict[str, Any] = {}  # what solvers keep for these capacities; never pickled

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
        if is_keyed(vertex_capacity):
            vertex_capacity = match_vertices(
                "vertex_capacity", vertex_capacity, self._labels, self.n, None
            )
        other = object.__new__(type(self))
        other._set(
            self._topology,
            self._capacity if capacity is _UNCHANGED else _capacities("capacity", capacity),
            self._vertex_capacity
            if vertex_capacity is _UNCHANGED
            else _capacities("vertex_capacity", vertex_capacity),
            self._labels,
            self._origin,
        )
        return other

    @property
    def labels(self) -> Sequence[Hashable] | None:
        """Per vertex, its name; or None."""
        return None if self._labels is None else self._labels.names

    def ids(self, *labels: Hashable) -> IntArray:
        """The ids of the vertices with these labels, as an array that no call takes for labels.

        Examples
        --------
        >>> import nbflow
        >>> net = nbflow.Network([0, 1], [1, 2], 5, labels=[30, 10, 20])
        >>> net.ids(10, 20).tolist()
        [1, 2]
        """
        return as_vertex_ids((self._labels or Labels(range(self.n))).ids(labels))

    def by_label(self, result: CutResult) -> LabelledResult:
        """A result of `max_flow` or `min_cut` in plain Python values, under the vertices' labels.

        Returns
        -------
        named tuple
            ``value``; ``flow[u][v]``, summed over parallel arcs, and ``vertex_flow[v]`` (both None
            for a cut); the lists ``cut_arcs``, of pairs, and ``cut_vertices``; and the set
            ``source_side``. Without labels, a vertex is named by its id.

        Examples
        --------
        >>> import nbflow
        >>> net = nbflow.Network([0, 1], [1, 2], [5, 4], labels=["mill", "ford", "town"])
        >>> named = net.by_label(nbflow.max_flow(net, "mill", "town"))
        >>> named.flow["mill"], named.cut_arcs
        ({'ford': 4}, [('ford', 'town')])
        """
        result = check_result(self, result)
        return label_result(self.labels or range(self.n), self.tail, self.head, result)

    def _vertices(self, given: Any, name: str, by: By = None) -> IntArray:
        """The checked ids of the vertices that the argument `name` gives."""
        return self._with_amounts(given, name, None, "", by)[0]

    def _with_amounts(
        self, given: Any, name: str, amounts: Any, amounts_name: str, by: By = None
    ) -> tuple[IntArray, Capacities | None]:
        """As `_vertices`, with one checked amount for each, unless `amounts` is None."""
        if by is not None:
            check_choice("by", by, (None, "label", "id"))
        elif self._origin.by_label:
            by = "label"
        labels, n = self._labels, self._topology.n
        ids = read_vertices(name, given, labels, n, by, amounts)
        if amounts is None:
            return ids, None
        return ids, read_amounts(amounts_name, amounts, name, given, ids, labels, n, by)

    def _marked(self, result: R) -> R:
        """The result, with its ids marked as such, so that they can be passed back as terminals."""
        if self._labels is not None:
            for name in "sources", "sinks", "cut_vertices", "cut_sources", "cut_sinks":
                if (ids := vars(result).get(name)) is not None:
                    vars(result)[name] = as_vertex_ids(ids)
        return result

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
            "labels": self.labels,
            "origin": self._origin,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        per_arc, per_vertex = (
            np.require(state[name], requirements=["C", "A", "W"])
            for name in ("capacity", "vertex_capacity")
        )
        names = state.get("labels")
        labels = None if names is None else Labels(names, check=False)
        self._set(state["topology"], per_arc, per_vertex, labels, state.get("origin", _NO_ORIGIN))
