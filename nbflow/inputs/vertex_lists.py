"""Terminals and their amounts, in every form that users give them.

A form that has two readings keeps the one that the manual gives it, and a warning names the other.
"""

from collections.abc import Mapping
from numbers import Number
from typing import TYPE_CHECKING, Any

import numpy as np

from nbflow._base.types import IntArray
from nbflow._errors import warn_caller
from nbflow.inputs.checks import Capacities, as_numbers, as_vertices, one_each
from nbflow.inputs.keyed import Keyed, has_index, is_keyed, match_terminals, match_vertices

if TYPE_CHECKING:
    from nbflow.labels import By, Labels

_BOUND = {"sources": "supply", "sinks": "demand"}


def _unkeyed(name: str, given: Any, labels: "Labels | None", n: int, has_amounts: bool) -> Any:
    """The vertices that a dict or a Series lists."""
    if isinstance(given, Mapping):
        values = list(given.values())
        are_numbers = values and all(isinstance(value, Number | np.bool_) for value in values)
        if are_numbers and not has_amounts and not all(value is True for value in values):
            hint = (
                f"if they are amounts, pass it as {_BOUND[name]}= too; " if name in _BOUND else ""
            )
            warn_caller(f"{name} is a dict, whose values are not used: {hint}list its keys if not")
        return list(given)
    if given.ndim != 1:
        raise TypeError(f"{name} is a DataFrame; pass one of its columns, or its index")
    if given.dtype.kind == "b":
        return np.asarray(match_vertices(name, given, labels, n, False), bool)
    if given.dtype.kind in "iuf" and len(given) and labels is not None and name in _BOUND:
        keyed = Keyed(name, given)
        if not keyed.maybe_rows and (vertices := keyed.vertices(labels, n)).min() >= 0:
            if not has_amounts and given.tolist() not in (vertices.tolist(), keyed.keys):
                warn_caller(
                    f"{name} is a Series, whose values are taken as the vertices. If they are "
                    f"amounts, pass its .index, and the Series as {_BOUND[name]}="
                )
    return given


def _warn_of_mask(name: str, given: Any, ids: IntArray, labels: "Labels | None") -> None:
    """For as many terminals as there are vertices. `labels` is None if numbers were ids."""
    zero_and_one = [0, 1] if labels is None else labels.look_up([0, 1])
    if np.isin(ids, zero_and_one).all() and np.asarray(given).dtype.kind in "iuf":
        warn_caller(
            f"{name} has a 0 or a 1 for each vertex, and is taken as a list of vertices. "
            "For a mask, pass booleans: .astype(bool)"
        )


def read_vertices(
    name: str, given: Any, labels: "Labels | None", n: int, by: "By", amounts: Any = None
) -> IntArray:
    """Checked ids, in the order given."""
    if is_keyed(given):
        given = _unkeyed(name, given, labels, n, amounts is not None)
    ids = as_vertices(name, given if labels is None else labels.terminals(given, name, by), n)
    # Two vertices may well both be terminals, each with its amount.
    if ids.size == n and by != "id" and (n > 2 or (n == 2 and isinstance(amounts, Number))):
        _warn_of_mask(name, given, ids, labels if by == "label" else None)
    return ids


def read_amounts(
    name: str,
    amounts: Any,
    vertices_name: str,
    vertices: Any,
    ids: IntArray,
    labels: "Labels | None",
    n: int,
    by: "By",
) -> Capacities:
    """One checked amount for each of `ids`, which were read from `vertices`."""
    is_unordered = isinstance(vertices, (set, frozenset))
    if is_keyed(amounts):
        if has_index(amounts) and amounts.ndim != 1:
            raise TypeError(f"{name} is a DataFrame; pass one of its columns")
        matched = match_terminals(name, amounts, vertices, ids, labels, n, by)
        is_unordered = is_unordered and matched is amounts
        if is_unordered and np.array_equal(Keyed(name, amounts).vertices(labels, n), ids):
            is_unordered = False
        amounts = matched
    numbers = one_each(name, as_numbers(name, amounts), ids.size, vertices_name)
    if is_unordered and (numbers != numbers[:1]).any():
        warn_caller(
            f"{vertices_name} is a set, so {name} is taken in the order of the vertices' ids. "
            f"Pass a list, or give {name} as a dict."
        )
    return numbers
