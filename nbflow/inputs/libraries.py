"""Arcs, capacities and positions from SciPy's matrices and NetworkX's graphs."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import FloatArray
from nbflow._errors import warn_caller
from nbflow.inputs.keyed import has_index, is_keyed

# The name of an attribute, a function of an edge or a node with its data, or one value for all.
Attribute = str | Callable[..., Any] | float | None


def matrix_arcs(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], int]:
    """Tail, head and capacity of each stored (if dense, nonzero) entry, and the vertex count."""
    if has_index(matrix) and matrix.ndim == 2 and set(matrix.columns) == set(matrix.index):
        matrix = matrix[list(matrix.index)] if matrix.index.is_unique else matrix
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo() if is_sparse else np.asarray(np.ma.filled(matrix, 0))
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, got shape {matrix.shape}")
    tail, head = (matrix.row, matrix.col) if is_sparse else matrix.nonzero()
    capacity = matrix.data if is_sparse else matrix[tail, head]
    if capacity.dtype.kind in "if" and not (valid := capacity >= 0).all():
        at = valid.argmin()
        raise ValueError(
            f"entry ({tail[at]}, {head[at]}) is {capacity[at]}; a capacity must be 0 or more"
        )
    return tail, head, capacity, matrix.shape[0]


def _capacities(
    items: Iterable[Any], attribute: Attribute, kind: str
) -> list[float] | float | None:
    """Read an attribute from NetworkX's (node, data) or (u, v, data) tuples."""
    if not (isinstance(attribute, str) or callable(attribute)):
        if attribute is not None and not isinstance(attribute, Real):
            raise TypeError(
                f"give {kind} capacities as an attribute's name, a function or a number"
            )
        return attribute
    values: list[float] = []
    name = attribute if isinstance(attribute, str) else "capacity"
    is_found = False
    for *owner, data in items:
        value = attribute(*owner, data) if callable(attribute) else data.get(attribute)
        is_found = is_found or value is not None
        if value is None:
            value = math.inf
        elif type(value) not in (int, float):
            if isinstance(value, Integral | np.bool_):
                value = int(value)
            elif isinstance(value, Real | Decimal):
                value = float(value)
        is_number = isinstance(value, int | float)
        if not (is_number and value >= 0):
            raise (ValueError if is_number else TypeError)(
                f"{kind} {' - '.join(map(repr, owner))} has {name}={value!r}; "
                "a capacity must be a number, 0 or more"
            )
        values.append(value)
    if values and not is_found and name != "capacity":
        raise ValueError(f"no {kind} has the attribute {attribute!r}")
    return values if is_found else None


def _x_and_y(graph: Any) -> FloatArray | None:
    """The nodes' attributes `x` and `y`, as OSMnx sets them, if all are numbers."""
    try:
        xy = np.array([(data["x"], data["y"]) for _, data in graph.nodes(data=True)], np.float64)
    except (KeyError, TypeError, ValueError):
        return None
    return xy if xy.ndim == 2 and np.isfinite(xy).all() else None


def _numeric_attributes(items: Iterable[Any]) -> list[Any]:
    keys = (key for *_, data in items for key, value in data.items() if isinstance(value, Real))
    return list(dict.fromkeys(keys))


def _warn_if_unread(items: Iterable[Any], kind: str, argument: str, is_bare: bool) -> None:
    """No edge, or no node, has the attribute "capacity". `is_bare` if nothing else has one."""
    others = _numeric_attributes(items)
    alike = [key for key in others if str(key).strip().lower() in ("cap", "capacity", "capacities")]
    if alike or is_bare:
        found = f" (found: {', '.join(map(repr, (alike or others)[:6]))})" if others else ""
        warn_caller(
            f"no {kind} has the attribute 'capacity', so all are unbounded. "
            f"Name another with {argument}={found}, or pass {argument}=None."
        )


def _positions(graph: Any, pos: Any) -> FloatArray | None:
    if pos is None or not len(graph):
        return None
    if has_index(pos):
        pos = dict(zip(pos.index, pos.to_numpy().tolist(), strict=True))
    places = dict(graph.nodes(data=pos)) if isinstance(pos, str) else pos
    xy = np.empty((len(graph), 2))
    for v, node in enumerate(graph):
        try:
            xy[v] = places[node][0], places[node][1]
            if isinstance(places[node], str) or not math.isfinite(xy[v, 0] + xy[v, 1]):
                raise ValueError
        except (LookupError, TypeError, ValueError):
            if isinstance(pos, str) and pos == "pos":  # not asked for, and only ever a hint
                return _x_and_y(graph)
            raise ValueError(f"pos gives no (x, y) for node {node!r}") from None
    return xy


def networkx_arguments(
    graph: Any,
    capacity: Attribute,
    vertex_capacity: Attribute,
    pos: str | Mapping[Hashable, Any] | None,
) -> dict[str, Any]:
    """The arguments of `Network` for a graph of any of NetworkX's four classes."""
    if not hasattr(graph, "is_multigraph"):
        raise TypeError(f"expected a NetworkX graph, got {type(graph).__name__}")
    index = {node: v for v, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    tail = np.array([index[edge[0]] for edge in edges], np.int64)
    head = np.array([index[edge[1]] for edge in edges], np.int64)
    bounds = _capacities(edges, capacity, "edge")
    nodes = graph.nodes(data=True)
    limits = (
        vertex_capacity
        if is_keyed(vertex_capacity)
        else _capacities(nodes, vertex_capacity, "node")
    )
    if bounds is None and edges and isinstance(capacity, str):
        _warn_if_unread(edges, "edge", "capacity", limits is None)
    if limits is None and isinstance(vertex_capacity, str):
        _warn_if_unread(nodes, "node", "vertex_capacity", False)
    if not graph.is_directed():
        tail, head = np.r_[tail, head], np.r_[head, tail]
        bounds = bounds * 2 if isinstance(bounds, list) else bounds
    return {
        "tail": tail,
        "head": head,
        "capacity": bounds,
        "vertex_capacity": limits,
        "n": len(index),
        "xy": _positions(graph, pos),
        "labels": tuple(index),
    }
