"""Numbers as tables hold them: exact if they are whole, and sometimes missing."""

import math
import re
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, VALUE_LIMIT, BoolArray, FloatArray

# Float64 unless all are whole. Then int64, with INF for infinity, or objects if some do not fit.
Numbers = NDArray[Any]

LONGEST_NUMBER = 308  # characters in a number, which is then within the range of floats
EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # a fraction, or thousands
# How R, pandas, SQL, Julia, JSON and spreadsheets (in several languages) write an empty cell.
MISSING_WORDS = frozenset(
    "na <na> n/a n.a. #n/a #na #nv #n/d #n/b nan -nan nat none null (null) <null> [null] \\n nil "
    "missing undefined".split()
)

_SPELLING = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,4})?", re.ASCII | re.IGNORECASE)
_WORD = re.compile(r"[+-]?(inf|infinity|nan)", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.' \xa0\u202f\u2019])\d{3}(\1\d{3})*(?!\d)", re.ASCII)


def first_true(mask: BoolArray) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def is_missing(text: str) -> bool:
    return not text or text.lower() in MISSING_WORDS


def is_number(text: str) -> bool:
    """Whether it is one with either decimal mark."""
    marks = (mark for mark in ".," if parse_number(text, mark) is not None)
    return not is_missing(text) and any(marks)


def parse_number(text: str, mark: str = ".") -> int | float | None:
    """The value of a number with this decimal mark and any grouping of thousands, else None."""
    text = text.strip()
    if len(text) > LONGEST_NUMBER:
        return None
    if _WORD.fullmatch(text):
        return float(text)
    if (group := _GROUPED.match(text)) and group[1] != mark:
        text = group[0].replace(group[1], "") + text[group.end() :]
    if mark != "." and "." in text or not _SPELLING.fullmatch(text := text.replace(mark, ".")):
        return None
    exact = Decimal(text)
    if text.lstrip("+-").isdigit() or exact.copy_abs() < VALUE_LIMIT and exact == int(exact):
        return int(exact)
    return rounded if math.isfinite(rounded := float(text)) else None


def is_unbounded(values: Numbers) -> NDArray[np.bool_]:
    return values == (np.inf if values.dtype.kind == "f" else INF)


def join_numbers(parts: list[Numbers]) -> Numbers:
    """Capacities end to end, as int64 or float64. A huge integer stays finite, and too large."""
    if any(part.dtype.kind == "f" for part in parts):
        return np.concatenate([as_reals(part) for part in parts])
    fitting = [
        np.where(p > INF, INF - 1, np.maximum(p, -INF)) if p.dtype.kind == "O" else p for p in parts
    ]
    return np.concatenate([np.empty(0, np.int64), *fitting], dtype=np.int64, casting="unsafe")


def as_reals(values: Numbers) -> FloatArray:
    return np.where(is_unbounded(values), np.inf, values.astype(float))


def from_scalars(values: list[int | float]) -> Numbers:
    if all(isinstance(value, int) or value == math.inf for value in values):
        exact = [INF if value == math.inf else value for value in values]
        return np.array(exact, np.int64 if all(abs(v) <= INF for v in exact) else object)
    return np.array([math.inf if value == INF else value for value in values], float)


def exact_if_whole(values: FloatArray) -> Numbers:
    """Floats as integers, if all are whole or infinite: one empty cell makes a column float."""
    unbounded = values == np.inf
    finite = np.where(unbounded, 0, values)
    if not ((np.abs(finite) < VALUE_LIMIT).all() and (finite == np.floor(finite)).all()):
        return np.where(values == float(INF), np.inf, values)
    return np.where(unbounded, INF, finite.astype(np.int64))


def one_number(value: float) -> Numbers:
    """An option's value as an array of one."""
    if isinstance(value, int | np.integer):
        return join_numbers([from_scalars([int(value)])])
    return exact_if_whole(np.array([float(value)]))


def alike_numbers(*arrays: Numbers) -> list[Numbers]:
    """All as int64, or all as float64."""
    if any(array.dtype.kind == "f" for array in arrays):
        return [as_reals(array) for array in arrays]
    return [join_numbers([array]) if array.dtype.kind == "O" else array for array in arrays]


def either(mask: BoolArray, chosen: Numbers, others: Numbers) -> Numbers:
    """`np.where` for capacities."""
    if not mask.any():
        return others
    chosen, others = alike_numbers(chosen, others)
    return np.where(mask, chosen, others)


def scaled(capacity: Numbers, factor: Numbers) -> Numbers:
    """Products that never wrap. Nothing times no limit is nothing."""
    capacity, factor = alike_numbers(capacity, factor)
    with np.errstate(over="ignore", invalid="ignore"):
        rough = as_reals(capacity) * as_reals(factor)
        if capacity.dtype.kind == "f":
            return np.where(np.isnan(rough), 0.0, rough)
        return np.select([rough == np.inf, rough >= 2.0**62], [INF, INF - 1], capacity * factor)


def totals(vertex: NDArray[Any], amounts: Numbers, n: int) -> Numbers:
    """Per vertex, the sum of its amounts, which never wraps."""
    rough = np.bincount(vertex, as_reals(amounts), n)
    if amounts.dtype.kind == "f":
        return rough
    exact = np.zeros(n, np.int64)
    np.add.at(exact, vertex, amounts)
    return np.select([rough == np.inf, rough >= 2.0**62], [INF, INF - 1], exact)
