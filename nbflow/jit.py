"""Maximum flow inside your own Numba-compiled functions.

`max_flow` runs the engine of ``method="general"`` on plain integer arrays, and releases the GIL.
Like any compiled code, it cannot be stopped by Ctrl-C.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from nbflow._base.jit import kernel
from nbflow._base.types import INF, SIZE_LIMIT, VALUE_LIMIT, BoolArray, IntArray
from nbflow._errors import UnboundedFlowError
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE, Problem
from nbflow.general.engine import solve_at_once

__all__ = ["Flow", "max_flow"]

_Integers = NDArray[np.integer[Any]]


class Flow(NamedTuple):
    """A maximum flow and a minimum cut, as `nbflow.jit.max_flow` returns them.

    Attributes
    ----------
    value : int
    flow : ndarray of int64
        One entry an arc, in input order. It has no cycles.
    cut_arcs, cut_vertices : ndarray of int64
        The ids of a minimum cut. Their capacities sum to `value`.
    source_side : ndarray of bool
        The vertices on the sources' side of that cut, without the cut vertices.

    Examples
    --------
    >>> import numpy as np
    >>> import nbflow.jit
    >>> tail, head = np.array([0, 1]), np.array([1, 2])
    >>> capacity, vertex_capacity = np.array([5, 3]), np.full(3, nbflow.INF)
    >>> ends = np.array([0]), np.array([2])
    >>> result = nbflow.jit.max_flow(tail, head, capacity, vertex_capacity, *ends)
    >>> result.value, result.flow, result.cut_arcs
    (3, array([3, 3]), array([1]))
    """

    value: int
    flow: IntArray
    cut_arcs: IntArray
    cut_vertices: IntArray
    source_side: BoolArray


class InputError(ValueError):
    """Fills in its message when it is raised: compiled code formats text only at great cost."""

    def __init__(self, template: str, *values: object) -> None:
        super().__init__(template.format(*values))


_NAMES = "tail", "head", "capacity", "vertex_capacity", "sources", "sinks"


@kernel
def max_flow(
    tail: _Integers,
    head: _Integers,
    capacity: _Integers,
    vertex_capacity: _Integers,
    sources: _Integers,
    sinks: _Integers,
) -> Flow:
    """A maximum flow and a minimum cut of any directed graph, callable from ``@njit`` code.

    Every argument is a one-dimensional array of any integer dtype, and none is changed.

    Parameters
    ----------
    tail, head : ndarray
        Arc ``i`` runs from ``tail[i]`` to ``head[i]``.
    capacity : ndarray
        One entry an arc. `nbflow.INF` means unbounded.
    vertex_capacity : ndarray
        One entry a vertex, so its length is their number. Sources and sinks ignore theirs.
    sources, sinks : ndarray
        Vertex ids. If either is empty, the value is 0.

    Returns
    -------
    Flow
        A named tuple of `value`, `flow`, `cut_arcs`, `cut_vertices` and `source_side`.

    Raises
    ------
    ValueError
        If an argument is not valid. The message names it, and the position.
    UnboundedFlowError
        If a path of unbounded arcs and vertices leads from a source to a sink.
    OverflowError
        If the value is 2**60 or more.

    Examples
    --------
    >>> import numba
    >>> import numpy as np
    >>> import nbflow.jit
    >>> @numba.njit
    ... def without_each_arc(tail, head, capacity, vertex_capacity, sources, sinks):
    ...     values = np.empty(tail.size, np.int64)
    ...     for arc in range(tail.size):
    ...         damaged = capacity.copy()
    ...         damaged[arc] = 0
    ...         result = nbflow.jit.max_flow(tail, head, damaged, vertex_capacity, sources, sinks)
    ...         values[arc] = result.value
    ...     return values
    >>> tail, head, capacity = np.array([0, 1, 0]), np.array([1, 2, 2]), np.array([5, 5, 1])
    >>> without_each_arc(tail, head, capacity, np.array([9, 4, 9]), np.array([0]), np.array([2]))
    array([1, 1, 4])
    """
    n, m = vertex_capacity.size, tail.size
    if max(n, m) > SIZE_LIMIT:
        raise InputError("{} vertices and {} arcs: the limit is {} of each", n, m, SIZE_LIMIT)
    if head.size != m or capacity.size != m:
        raise InputError(
            "tail, head and capacity differ in length: {}, {} and {}", m, head.size, capacity.size
        )
    _check(tail, 0, n - 1)
    _check(head, 1, n - 1)
    _check(capacity, 2, INF)
    _check(vertex_capacity, 3, INF)
    _check(sources, 4, n - 1)
    _check(sinks, 5, n - 1)
    shared = _first_shared(sources.ravel(), sinks.ravel(), n)
    if shared >= 0:
        raise InputError("sinks[{}] is also a source", shared)
    result, unbounded = _solve(
        Problem(
            tail.astype(np.int32).ravel(),
            head.astype(np.int32).ravel(),
            capacity.astype(np.int64).ravel(),
            vertex_capacity.astype(np.int64).ravel(),
            sources.astype(np.int64).ravel(),
            sinks.astype(np.int64).ravel(),
        )
    )
    if unbounded:
        raise UnboundedFlowError("a path of unbounded capacity leads from a source to a sink")
    if result.value >= VALUE_LIMIT:
        raise OverflowError("the maximum flow is 2**60 or more")
    return result


@register_jitable
def _check(array: _Integers, argument: int, largest: int) -> None:
    """Raise unless the array is a vector of integers from 0 to `largest`."""
    kind = array.dtype.kind
    if array.ndim != 1 or (kind != "i" and kind != "u"):
        raise InputError("{} must be a one-dimensional array of integers", _NAMES[argument])
    for i, entry in enumerate(array.flat):
        if not 0 <= np.int64(entry) <= largest:
            raise InputError("{}[{}] is {}, outside 0..{}", _NAMES[argument], i, entry, largest)


@register_jitable
def _first_shared(sources: _Integers, sinks: _Integers, n: int) -> int:
    """The position of the first sink that is a source, or -1."""
    is_source = np.zeros(n, np.uint8)
    for v in sources:
        is_source[int(v)] = 1
    for i in range(sinks.size):
        if is_source[int(sinks[i])]:
            return i
    return -1


@kernel
def _solve(problem: Problem) -> tuple[Flow, bool]:
    """The result, and whether the flow is unbounded. It may overwrite the capacities."""
    tail, head, capacity, vertex_capacity, sources, sinks = problem
    n, m = vertex_capacity.size, tail.size
    sides, flow = np.zeros(n, np.uint8), np.zeros(m, np.int64)
    value = solve_at_once(tail, head, capacity, vertex_capacity, sources, sinks, 0.0, sides, flow)[
        0
    ]
    unbounded = False
    if value >= VALUE_LIMIT:
        for bounds in capacity, vertex_capacity:
            for i in range(bounds.size):
                bounds[i] = bounds[i] == INF
        routes = solve_at_once(
            tail, head, capacity, vertex_capacity, sources, sinks, 0.0, sides, flow
        )
        unbounded = routes[0] > 0
    cut_arcs, arcs = np.empty(m, np.int64), 0
    for a in range(m):
        cut_arcs[arcs] = a
        arcs += sides[tail[a]] == SOURCE_SIDE and sides[head[a]] == SINK_SIDE
    cut_vertices, vertices, source_side = np.empty(n, np.int64), 0, np.empty(n, np.bool_)
    for v in range(n):
        cut_vertices[vertices], source_side[v] = v, sides[v] == SOURCE_SIDE
        vertices += sides[v] == IN_CUT
    cut = cut_arcs[:arcs].copy(), cut_vertices[:vertices].copy()
    return Flow(value, flow, cut[0], cut[1], source_side), unbounded
