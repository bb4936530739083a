"""Checks on what users pass in. Each returns a fresh contiguous array, or names the fault."""

import math
import numbers
from collections.abc import Collection
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.threads import LONG_SWEEP, in_parts
from nbflow._base.types import INF, SIZE_LIMIT, FloatArray, IdArray, IntArray

Capacities = NDArray[Any]  # int64 with INF, or float64 with inf

_BLOCK = 1 << 16  # entries checked and copied while they are in the cache
_INT64, _FLOAT64 = np.dtype(np.int64), np.dtype(np.float64)
_UNSIGNED = {np.dtype(np.int32): np.dtype(np.uint32), _INT64: np.dtype(np.uint64)}
_INT32 = np.dtype(np.int32)
_LARGEST_FLOAT = float(np.finfo(np.float64).max)


def _as_array(name: str, value: Any) -> NDArray[Any]:
    if type(value) is np.ndarray:
        return value
    if isinstance(value, np.ndarray) and np.any(getattr(value, "mask", False)):
        raise ValueError(f"{name} has masked entries; fill them first")
    if isinstance(value, range) and value[SIZE_LIMIT:]:
        raise ValueError(f"{name} has more than the limit of {SIZE_LIMIT} entries")
    try:
        return np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} must be a regular array: {error}") from None


def _is_plain(value: Any) -> bool:
    """A vector too short for a second thread: the usual input, where each NumPy call counts."""
    return type(value) is np.ndarray and value.ndim == 1 and 0 < value.size < LONG_SWEEP


def _plain_end(value: Any) -> int:
    """One more than the largest of plain ids, in one pass. Past every limit for other input."""
    if _is_plain(value) and (unsigned := _UNSIGNED.get(value.dtype)) is not None:
        ids = value.view(unsigned)
        return ids.item(ids.argmax()) + 1
    return INF


def check_size(what: str, count: int) -> None:
    if count > SIZE_LIMIT:
        raise ValueError(f"{count} {what} are more than the limit of {SIZE_LIMIT}")


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def vertex_count(n: Any) -> int:
    if isinstance(n, bool) or not isinstance(n, (int, np.integer)):
        raise TypeError(f"n must be an integer, got {n!r}")
    if n < 0:
        raise ValueError(f"n must not be negative, got {n}")
    check_size("vertices", int(n))
    return int(n)


def _whole_numbers(name: str, array: NDArray[Any]) -> IntArray:
    """Ids that came as floats or objects, clipped so that a huge one stays out of range."""
    if array.dtype.kind == "O":
        for i, item in enumerate(array):
            if isinstance(item, bool) or not isinstance(item, (int, np.integer)):
                raise TypeError(f"{name}[{i}] is {item!r}, not an integer id")
        return np.array([max(-1, min(int(item), INF)) for item in array], np.int64)
    if array.size and array.dtype.kind != "f":
        raise TypeError(f"{name} must hold integer ids, got {array.dtype}")
    array = array.astype(np.float64)
    if (bad := np.flatnonzero(array != np.floor(array))).size:
        raise ValueError(f"{name}[{bad[0]}] is {array[bad[0]]}, not an integer id")
    return np.clip(array, -1, 2.0**62).astype(np.int64)


def _copy_below(array: NDArray[Any], out: NDArray[Any]) -> int:
    """Copy integers into `out`. Returns the largest, where a negative one counts as over INF."""

    def copy(low: int, high: int) -> int:
        largest = 0
        for start in range(low, high, _BLOCK):
            block = array[start : min(start + _BLOCK, high)].astype(np.int64, copy=False)
            unsigned = block.view(np.uint64)
            largest = max(largest, int(unsigned[unsigned.argmax()]))
            out[start : start + block.size] = block
        return largest

    return max(in_parts(array.size, array.size, copy))


def as_ids(name: str, value: Any, count: int | None) -> tuple[IdArray, int]:
    """Ids below `count`, or below the size limit, and one more than the largest of them."""
    if (end := _plain_end(value)) <= (SIZE_LIMIT if count is None else count):
        return value.astype(_INT32), end
    given = _as_array(name, value)
    if given.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {given.shape}")
    if given.size > SIZE_LIMIT:
        check_size(f"entries of {name}", given.size)
    array = given if given.dtype.kind in "iu" else _whole_numbers(name, given)
    ids = np.empty(array.size, np.int32)
    if not array.size:
        return ids, 0
    largest = _copy_below(array, ids)
    end = SIZE_LIMIT if count is None else count
    if largest >= end:
        i = np.flatnonzero((array < 0) | (array.astype(np.float64) >= end))[0]
        limit = "the limit for ids is" if count is None else "ids must be in"
        raise ValueError(f"{name}[{i}] is {given[i]}, out of range: {limit} range({end})")
    return ids, largest + 1


def _refuse_capacity(name: str, array: NDArray[Any]) -> ValueError:
    with np.errstate(invalid="ignore"):
        i = np.flatnonzero(~(array.ravel() >= 0))[0]
    item = array.ravel()[i]
    where = ", ".join(map(str, np.unravel_index(i, array.shape)))
    problem = "NaN" if item != item else f"negative ({item})"
    return ValueError(f"{name}[{where}] is {problem}" if where else f"{name} is {problem}")


def _from_objects(name: str, items: NDArray[Any]) -> Capacities:
    """Python numbers. Integers stay exact beside `inf` and None, which NumPy would round."""
    exact, values = True, []
    for i, item in enumerate(items.ravel().tolist()):
        if isinstance(item, (int, np.integer, np.bool_)):
            item = math.inf if item == INF else int(item)
        elif item is None:
            item = math.inf
        elif not isinstance(item, (numbers.Real, Decimal)):
            if not items.ndim:
                raise TypeError(f"{name} must be a number or an array, got {type(item).__name__}")
            raise TypeError(f"{name}[{i}] is {item!r}, not a number")
        else:
            item = float(item)
            exact = exact and item == math.inf
        values.append(item)
    if not all(item >= 0 for item in values):
        raise _refuse_capacity(name, np.array(values, object).reshape(items.shape))
    if exact:
        values = [INF if item == math.inf else min(item, INF - 1) for item in values]
    else:
        values = [item if item == math.inf else min(item, _LARGEST_FLOAT) for item in values]
    return np.array(values, np.int64 if exact else np.float64).reshape(items.shape)


def _from_floats(name: str, array: NDArray[Any]) -> Capacities:
    if not array.size:
        return np.empty(array.shape, np.int64)
    smallest = array.min()
    if not smallest >= 0:
        raise _refuse_capacity(name, array)
    if smallest == np.inf:  # nothing finite, so no reason to give up exact answers
        return np.full(array.shape, INF)
    if array.itemsize > 8:
        array = np.where(np.isinf(array), array, np.minimum(array, _LARGEST_FLOAT))
    copy = np.array(array, np.float64, order="C")
    copy[copy == float(INF)] = np.inf  # what INF becomes in a float array
    return copy


def as_numbers(name: str, value: Any) -> Capacities:
    """Capacities of any shape."""
    if _is_plain(value):
        if value.dtype in _UNSIGNED and value.item(value.argmin()) >= 0:
            return value.astype(_INT64)
        if value.dtype == _FLOAT64 and value.item(value.argmin()) >= 0:  # NaN counts as least
            if value.item(value.argmax()) < 2.0**63:
                return value.copy()
    array = _as_array(name, value)
    kind = array.dtype.kind
    check_size(f"entries of {name}", array.size)
    if kind in "ib" or (kind == "u" and array.itemsize < 8):
        copy = np.empty(array.shape, np.int64)
        if _copy_below(array.reshape(-1), copy.reshape(-1)) > INF:
            raise _refuse_capacity(name, array)
        return copy
    if kind == "u":  # finite, however large
        return np.where(array > np.uint64(INF), np.uint64(INF - 1), array).astype(np.int64, "C")
    if kind == "f" and isinstance(value, (list, tuple)) and array.size and array.max() >= INF:
        array, kind = np.array(value, object), "O"
    if kind == "O":
        return _from_objects(name, array)
    if kind != "f":
        raise TypeError(f"{name} must hold real numbers, got {array.dtype}")
    return _from_floats(name, array)


def one_each(name: str, numbers: Capacities, count: int, unit: str) -> Capacities:
    """One capacity for each of `count` things, from a scalar or an array of that length."""
    if numbers.ndim == 0:
        filled = np.empty(count, numbers.dtype)
        filled.fill(numbers.item())
        return filled
    if numbers.shape != (count,):
        got = f"length {len(numbers)}" if numbers.ndim == 1 else f"shape {numbers.shape}"
        raise ValueError(f"{name} has {got}, but there are {count} {unit}")
    return numbers


def as_floats(capacity: Capacities) -> FloatArray:
    if capacity.dtype.kind == "f":
        return capacity
    floats = capacity.astype(_FLOAT64)
    floats[capacity == INF] = np.inf
    return floats


def as_coordinates(value: Any) -> FloatArray:
    array = _as_array("xy", value)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"xy must hold real numbers, got {array.dtype}")
    if array.shape == (0,):
        return np.empty((0, 2))
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"xy must have shape (n, 2), got {array.shape}")
    check_size("rows of xy", len(array))
    return array.astype(_FLOAT64, order="C")


def as_vertices(name: str, value: Any, n: int) -> IntArray:
    """An id, ids or a boolean mask, as ids in the order given."""
    if type(value) is int and 0 <= value < n:
        return np.array((value,), _INT64)
    if _plain_end(value) <= n:
        return value.astype(_INT64)
    if isinstance(value, (set, frozenset)):
        value = sorted(value)
    elif not isinstance(value, (np.ndarray, list, tuple, range, str)) and (
        hasattr(value, "__iter__") and not hasattr(value, "__array__")
    ):
        value = list(value)
    array = _as_array(name, value)
    if array.dtype.kind == "b":
        if array.shape != (n,):
            raise ValueError(f"{name} is a mask of shape {array.shape}, but there are {n} vertices")
        return np.flatnonzero(array)
    return as_ids(name, array.reshape(1) if array.ndim == 0 else array, n)[0].astype(np.int64)


def as_rotation(rotation: Any, tail: IdArray, head: IdArray, n: int) -> tuple[IdArray, IdArray]:
    """Per-vertex lists of arcs, as offsets and half-arcs: 2i at the tail of arc i, 2i + 1 at its
    head. Loops are dropped, whether they are listed or not."""
    try:
        lengths = np.fromiter(map(len, rotation), np.int64)
    except TypeError:
        raise TypeError("rotation must hold a sequence of arc ids for each vertex") from None
    if len(lengths) != n:
        raise ValueError(f"rotation has length {len(lengths)}, but there are {n} vertices")
    vertex = np.repeat(np.arange(n, dtype=np.int32), lengths)
    listed = [around for around in rotation if len(around)]
    try:
        flat = np.concatenate(listed) if listed else np.empty(0, np.int64)
    except ValueError:
        raise TypeError("rotation must hold a flat sequence of arc ids for each vertex") from None
    if flat.dtype.kind not in "iu" or flat.ndim != 1:
        raise TypeError("rotation must hold a flat sequence of integer arc ids for each vertex")
    if (bad := np.flatnonzero((flat < 0) | (flat >= len(tail)))).size:
        raise ValueError(
            f"rotation[{vertex[bad[0]]}] lists arc {flat[bad[0]]}, which is out of range"
        )
    arc = flat.astype(np.int32)
    at_tail, at_head = tail[arc] == vertex, head[arc] == vertex
    if (bad := np.flatnonzero(~(at_tail | at_head))).size:
        raise ValueError(
            f"rotation[{vertex[bad[0]]}] lists arc {arc[bad[0]]}, which does not touch it"
        )
    keep = at_tail != at_head
    half = (2 * arc + at_head)[keep]
    times = np.bincount(half, minlength=2 * len(tail))
    if (bad := np.flatnonzero((times != 1) & np.repeat(tail != head, 2))).size:
        i, end = divmod(bad[0], 2)
        raise ValueError(
            f"rotation[{(tail, head)[end][i]}] must list arc {i} once, not {times[bad[0]]} times"
        )
    start = np.zeros(n + 1, np.int32)
    np.cumsum(np.bincount(vertex[keep], minlength=n), out=start[1:])
    return start, half
