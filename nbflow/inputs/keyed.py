"""Dicts and pandas objects that hold a value for each vertex or terminal, matched by label.

A Series always has an index, meant or not. One that does not name the vertices is read by position
if its length fits, with a warning unless the index looks like row numbers.
"""

import sys
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import IntArray
from nbflow._errors import warn_caller

if TYPE_CHECKING:
    from nbflow.labels import By, Labels

_USUAL = frozenset([np.ndarray, int, float, list, type(None)])  # quicker to rule out than a Mapping
_SETTLE = "Pass a dict to match by label, or .to_numpy() to go by position."


def has_index(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def is_keyed(value: Any) -> bool:
    return type(value) not in _USUAL and (isinstance(value, Mapping) or has_index(value))


def same_index(one: Any, other: Any) -> bool:
    """Whether they are columns of one table, so that their rows correspond."""
    return has_index(one) and has_index(other) and bool(one.index.equals(other.index))


class Keyed:
    """The keys and the values of a dict, a Series or a DataFrame."""

    def __init__(self, name: str, given: Any) -> None:
        self.name, self._given, self.is_dict = name, given, isinstance(given, Mapping)
        self.keys: list[Hashable] = list(given) if self.is_dict else given.index.tolist()
        self.maybe_rows = (
            not self.is_dict and given.index.name is None and given.index.dtype.kind in "iu"
        )
        self.is_default = self.maybe_rows and self.keys == list(range(len(self.keys)))

    def vertices(self, labels: "Labels | None", n: int) -> IntArray:
        """Per key, the vertex with that label, or with that id if `labels` is None; else -1."""
        if labels is not None:
            return labels.look_up(self.keys)
        return np.array(
            [
                key if isinstance(key, int | np.integer) and 0 <= key < n else -1
                for key in self.keys
            ],
            np.int64,
        )

    def take(self, rows: IntArray, fill: Any) -> Any:
        """The values in these rows, with `fill` for row -1."""
        if not self.is_dict and (rows >= 0).all():
            return self._given.to_numpy()[rows]
        values = list(self._given.values()) if self.is_dict else self._given.to_numpy().tolist()
        values.append(fill)
        return [values[row] for row in rows.tolist()]

    def goes_by_position(self, is_labelled: bool) -> bool:
        """Decide for an index that names the right vertices in another order."""
        if not self.maybe_rows or set(self.keys) != set(range(len(self.keys))):
            return False
        in_order = self.is_default or not is_labelled
        warn_caller(
            f"{self.name} is matched by {'position' if in_order else 'label'}, but its index "
            f"could be row numbers or labels. {_SETTLE}"
        )
        return in_order

    def warn_unmatched(self, what: str) -> None:
        warn_caller(
            f"{self.name} is matched by position, since its index does not hold the label of "
            f"every {what}. {_SETTLE}"
        )

    def rows_of(self, vertices: IntArray, n: int) -> IntArray:
        """Per vertex, the row that `vertices` gives it, or -1."""
        rows, used = np.full(n, -1), np.flatnonzero(vertices >= 0)
        rows[vertices[used]] = used
        if (twice := used[rows[vertices[used]] != used]).size:
            raise ValueError(f"{self.name} has the label {self.keys[twice[0]]!r} more than once")
        return rows


def match_vertices(name: str, given: Any, labels: "Labels | None", n: int, fill: Any) -> Any:
    """One value a vertex, in the order of the ids; `fill` for a vertex that is left out."""
    keyed = Keyed(name, given)
    vertices = keyed.vertices(labels, n)
    if not keyed.is_dict and vertices.size == n:
        if np.array_equal(vertices, np.arange(n)):
            return given
        if not np.array_equal(np.sort(vertices), np.arange(n)):
            are_rows = keyed.maybe_rows and given.index.is_monotonic_increasing
            if labels is not None and not are_rows:
                keyed.warn_unmatched("vertex")
            return given
        if keyed.goes_by_position(labels is not None):
            return given
    elif keyed.is_default:
        return given  # of the wrong length, which the caller reports
    rows = keyed.rows_of(vertices, n)
    if (vertices < 0).any() and (rows < 0).any():
        what = "id" if labels is None else "label"
        raise ValueError(f"{name}: no vertex has the {what} {keyed.keys[vertices.argmin()]!r}")
    return keyed.take(rows, fill)


def _terminal_keys(
    keyed: Keyed, ids: IntArray, labels: "Labels | None", n: int, by: "By"
) -> IntArray | None:
    """Per key its vertex, by the first reading of the keys that reaches every terminal."""
    if keyed.is_default and len(keyed.keys) not in (ids.size, n):
        return None  # row numbers, of a table that fits neither the terminals nor the vertices
    readings = [labels] if by == "label" or labels is None else [labels, None]
    for reading in readings[::-1] if by == "id" and keyed.is_dict else readings:
        vertices = keyed.vertices(reading, n)
        if keyed.maybe_rows and vertices.size == ids.size:
            if np.array_equal(np.sort(vertices), np.sort(ids)):
                return vertices
        elif np.isin(ids, vertices).all() and not (keyed.is_default and (vertices < 0).any()):
            return vertices
    return None


def match_terminals(
    name: str, given: Any, terminals: Any, ids: IntArray, labels: "Labels | None", n: int, by: "By"
) -> Any:
    """One amount for each of `ids`, which are the `terminals` that the user gave."""
    is_column = has_index(terminals) and terminals.dtype.kind != "b"
    if is_column and same_index(given, terminals):
        return given
    keyed = Keyed(name, given)
    fits = not keyed.is_dict and len(keyed.keys) == ids.size
    if (vertices := _terminal_keys(keyed, ids, labels, n, by)) is None:
        if fits and is_column and given.index.is_unique and terminals.index.isin(given.index).all():
            return given.loc[terminals.index]
        is_label = keyed.vertices(labels, n) >= 0
        if fits:
            are_labels = is_label.all() if keyed.maybe_rows else is_label.any()
            if are_labels and labels is not None and not keyed.is_default:
                keyed.warn_unmatched("terminal")
        if fits or keyed.is_default:
            return given
        v = ids[np.isin(ids, keyed.vertices(labels, n)).argmin()].item()
        raise ValueError(f"{name} has no entry for {v if labels is None else labels.names[v]!r}")
    if np.array_equal(np.sort(vertices), np.sort(ids)):
        if fits and (np.array_equal(vertices, ids) or keyed.goes_by_position(labels is not None)):
            return given
        rows: NDArray[Any] = np.empty(ids.size, np.int64)
        rows[np.argsort(ids, kind="stable")] = np.argsort(vertices, kind="stable")
        return keyed.take(rows, 0)
    if keyed.is_default and not np.array_equal(vertices, np.arange(vertices.size)):
        warn_caller(f"{name} is matched by label, but its index could be row numbers. {_SETTLE}")
    # Bounds of a repeated terminal add up, so only its first place gets the amount.
    rows, first = np.full(ids.size, -1), np.unique(ids, return_index=True)[1]
    rows[first] = keyed.rows_of(np.where(np.isin(vertices, ids), vertices, -1), n)[ids[first]]
    return keyed.take(rows, 0)
