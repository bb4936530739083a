"""`sensitivity`: from the margins of a model's edges to those of every arc and vertex."""

import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.jit import bare_kernel
from nbflow._base.types import INF, VALUE_LIMIT, BoolArray, IntArray
from nbflow._errors import UnboundedFlowError
from nbflow.analysis.margins import edge_gains, edge_losses
from nbflow.analysis.segments import (
    Model,
    Segments,
    build_model,
    measure_edges,
    shift_for_value,
)
from nbflow.core.flow_graph import AMPLE
from nbflow.labels import By
from nbflow.network import Network
from nbflow.results import Sensitivity
from nbflow.solve.answer import Answer
from nbflow.solve.floats import as_float_answer, scaled_instance
from nbflow.solve.instance import Instance, instance_of
from nbflow.solve.query import parse_query
from nbflow.solve.run import result_of
from nbflow.solve.unbounded import unbounded_error
from nbflow.solve.watch import ProgressOption, watch

_COARSER = 20  # bits, for float gains that do not fit the scale of the value
_DUST = 2.0**-44  # of the value: a smaller margin is the rounding of a tie


@bare_kernel
def _widths_beside(segments: Segments, beside: IntArray) -> None:
    """Per arc, the capacity of its parallel arcs, up to AMPLE. No sum is ever taken apart."""
    for d in range(segments.dart_tail.size):
        begin, end, before, after = segments.arc_start[d], segments.arc_start[d + 1], 0, 0
        for i in range(end - begin):
            a, b = segments.arcs[begin + i], segments.arcs[end - 1 - i]
            beside[a] = min(beside[a] + before, AMPLE)
            beside[b] = min(beside[b] + after, AMPLE)
            before = min(before + segments.capacity[a], AMPLE)
            after = min(after + segments.capacity[b], AMPLE)


def _losses(model: Model) -> IntArray:
    """Of the arcs, then of the vertices. An edge's loss is the flow that it cannot do without."""
    segments = model.segments
    needed = np.append(edge_losses(model), [0, 0])  # the last two are for NOTHING and its twin
    beside = np.zeros_like(segments.capacity)
    _widths_beside(segments, beside)
    of_arcs = np.maximum(needed[segments.dart_edge[segments.arc_dart]] - beside, 0)
    of_vertices = np.maximum(needed[segments.vertex_edge], needed[segments.vertex_edge ^ 1])
    of_vertices[segments.vertices] = needed[segments.vertex_edge[segments.vertices]]
    return np.append(of_arcs, of_vertices)


def _gains(model: Model) -> IntArray:
    """Of the arcs, then of the vertices, up to VALUE_LIMIT. Only an edge's narrowest part gains."""
    segments, rows = model.segments, np.empty((3, model.edge_dart.size), np.int64)
    measure_edges(segments, rows)
    (least, second, part), has_arcs = rows, np.diff(segments.arc_start) > 0
    exists = (part < 0) | has_arcs[np.maximum(part, 0)]
    gain = edge_gains(model, (second - least) * exists)
    of_darts, of_vertices = np.zeros(has_arcs.size, np.int64), np.zeros_like(segments.limit)
    at_darts, at_vertices = (gain > 0) & (part >= 0), (gain > 0) & (part < 0)
    of_darts[part[at_darts]], of_vertices[~part[at_vertices]] = gain[at_darts], gain[at_vertices]
    return np.append(of_darts[segments.arc_dart], of_vertices)


def _unbounded_gains(instance: Instance) -> BoolArray:
    """Those that gain at all once every finite amount is 0."""
    unbounded = np.inf if instance.capacity.dtype.kind == "f" else INF
    free = instance.with_amounts(lambda part: np.where(part == unbounded, INF, 0))
    return _gains(build_model(free)) > 0


def _of_integers(instance: Instance) -> tuple[Answer, NDArray[Any], NDArray[Any]]:
    model = build_model(instance)
    gain = _gains(model)
    if (large := gain == VALUE_LIMIT).any():
        if (finite := np.flatnonzero(large & ~_unbounded_gains(instance))).size:
            i, m = finite[0], instance.capacity.size
            raise OverflowError(
                f"the gain of {f'arc {i}' if i < m else f'vertex {i - m}'} is 2**60 or more, past "
                "the limit for exact integers; use INF for no limit, or give floats"
            )
        gain[large] = INF
    return model.answer, _losses(model), gain


def _of_floats(instance: Instance) -> tuple[Answer, NDArray[Any], NDArray[Any]]:
    """Losses are at the scale of the value. A gain may be far larger, and needs its own."""
    shift = shift_for_value(instance)
    model = build_model(scaled_instance(instance, shift))
    answer, scaled = as_float_answer(instance, model.answer, shift), _gains(model)
    with np.errstate(over="ignore", under="ignore"):
        loss, gain = np.ldexp(_losses(model), -shift), np.ldexp(scaled, -shift)
        if (large := scaled >= VALUE_LIMIT // 2).any():
            unbounded = _unbounded_gains(instance)
            gain[unbounded], large = math.inf, large & ~unbounded
        while large.any():
            shift -= _COARSER
            scaled = _gains(build_model(scaled_instance(instance, shift)))
            gain[large] = np.ldexp(scaled[large], -shift)
            large &= scaled >= VALUE_LIMIT // 2
    loss[loss < _DUST * answer.value] = gain[gain < _DUST * answer.value] = 0
    return answer, np.minimum(loss, answer.value), gain


def sensitivity(
    net: Network,
    sources: Any,
    sinks: Any,
    *,
    supply: Any = None,
    demand: Any = None,
    by: By = None,
    progress: ProgressOption = None,
) -> Sensitivity:
    """What the value loses if one arc or vertex is closed, and gains if one is unbounded.

    Parameters
    ----------
    net, sources, sinks, supply, demand, by, progress
        As for `max_flow`.

    Returns
    -------
    FlowResult, with four more arrays
        ``arc_loss`` and ``vertex_loss``: by how much ``value`` falls if that one alone is closed.
        ``arc_gain`` and ``vertex_gain``: by how much it rises if that one alone is unbounded;
        `INF` or ``inf`` if nothing else limits it. A terminal that ignores its own capacity has 0
        in both. Integers are exact, and floats right to 1e-9 of the larger of the two values.

    Raises
    ------
    OverflowError
        As `max_flow` does, and if a finite integer gain is 2**60 or more.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 0, 1, 2], [1, 1, 2, 3], [4, 3, 5, 9])
    >>> found = nbflow.sensitivity(net, 0, 3)
    >>> found.value, found.arc_loss.tolist(), found.arc_gain.tolist()
    (5, [2, 1, 5, 5], [0, 0, 2, 0])
    """
    query = parse_query(net, sources, sinks, supply, demand, by)

    def job() -> Sensitivity:
        instance, m = instance_of(net, query), net._capacity.size
        margins = _of_floats if instance.capacity.dtype.kind == "f" else _of_integers
        answer, loss, gain = margins(instance)
        return Sensitivity(
            **vars(result_of(query, answer, Counter(), True)),
            arc_loss=loss[:m],
            vertex_loss=loss[m:],
            arc_gain=gain[:m],
            vertex_gain=gain[m:],
        )

    try:
        return net._marked(watch(job, net._capacity.size + net.n, progress))
    except UnboundedFlowError:
        raise unbounded_error(net, query) from None
