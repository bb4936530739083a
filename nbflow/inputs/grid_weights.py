"""Checks on the arguments of `grid_cut`. Arrays keep their type and are not copied."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import INF
from nbflow.grid.trees.pixels import PixelProblem, Weights
from nbflow.inputs.checks import as_numbers, check_size


class CheckedWeights(NamedTuple):
    problem: PixelProblem  # unbounded is inf, or INF in an array of int64
    whole: bool  # no float but 0 and inf occurs, so the answer is an exact integer
    largest: int | float  # of the finite weights
    pinned: bool  # both a supply and a demand are unbounded


class _Checked(NamedTuple):
    weights: Weights
    largest: int | float
    has_unbounded: bool


def unbounded_weights(weights: Weights) -> Weights:
    return np.asarray(weights == (INF if weights.dtype == np.int64 else np.inf))


def _is_usable(array: Any) -> bool:
    """Whether an array means what `as_numbers` would make of it, and can be used as it is."""
    if type(array) is not np.ndarray or not array.size or not array.dtype.isnative:
        return False
    if array.dtype not in (np.float32, np.float64) and not np.can_cast(array.dtype, np.int64):
        return False
    return array.dtype != bool and bool(array.min() >= 0)


def _check(name: str, value: Any) -> _Checked:
    if value is None:
        raise TypeError(f"{name} must be a number or an array, got None")
    array = value if _is_usable(value) else as_numbers(name, value)
    largest = array.max(initial=0).item()
    if largest < INF:
        return _Checked(array, largest, False)
    if array.dtype.kind == "f" and (array == float(INF)).any():
        array = as_numbers(name, array)
    free = unbounded_weights(array)
    return _Checked(array, array.max(where=~free, initial=0).item(), bool(free.any()))


def _spread(name: str, weights: Weights, shape: tuple[int, ...], rule: str) -> Weights:
    if weights.ndim and weights.shape != shape:
        raise ValueError(f"{name} has shape {weights.shape}, but {rule}")
    return weights if weights.ndim else np.broadcast_to(weights, shape)


def _directions(edges: Any, axes: int) -> list[list[tuple[str, Any]]]:
    """For each axis, one named entry for both directions, or one for each."""
    listed = isinstance(edges, Sequence) and not isinstance(edges, str | bytes)
    if not (listed or (isinstance(edges, np.ndarray) and edges.ndim)):
        raise TypeError(
            f"edges must be a list with an entry for each axis, such as {[1] * axes}; "
            f"got {type(edges).__name__}"
        )
    if len(edges) != axes:
        raise ValueError(f"edges needs an entry for each of the {axes} axes, but has {len(edges)}")
    entries = []
    for axis, entry in enumerate(edges):
        name = f"edges[{axis}]"
        if not isinstance(entry, tuple):
            entries.append([(name, entry)])
        elif len(entry) == 2:
            entries.append([(f"{name}[{i}]", part) for i, part in enumerate(entry)])
        else:
            raise ValueError(
                f"{name} is a tuple of {len(entry)}, but a tuple means (forward, backward); "
                "give weights as a list or an array"
            )
    return entries


def check_weights(edges: Any, supply: Any, demand: Any) -> CheckedWeights:
    for given in supply, demand:
        if isinstance(given, np.ndarray):
            check_size("cells", given.size)
    checked = [_check("supply", supply), _check("demand", demand)]
    pinned = all(part.has_unbounded for part in checked)
    shape = checked[0].weights.shape or checked[1].weights.shape
    if not shape:
        raise ValueError("supply and demand are both scalars; one must have the grid's shape")
    check_size("cells", math.prod(shape))
    supply = _spread("supply", checked[0].weights, shape, "")
    demand = _spread("demand", checked[1].weights, shape, f"supply has shape {shape}")
    forward, backward = [], []
    for axis, entries in enumerate(_directions(edges, len(shape))):
        shorter = (*shape[:axis], max(shape[axis] - 1, 0), *shape[axis + 1 :])
        rule = f"must be a scalar or have shape {shorter}, one shorter than the grid on axis {axis}"
        spread = []
        for name, entry in entries:
            checked.append(_check(name, entry))
            spread.append(_spread(name, checked[-1].weights, shorter, rule))
        forward.append(spread[0])
        backward.append(spread[-1])
    return CheckedWeights(
        PixelProblem(tuple(forward), tuple(backward), supply, demand),
        not any(part.largest and part.weights.dtype.kind == "f" for part in checked),
        max(part.largest for part in checked),
        pinned,
    )
