"""Users' names for vertices."""

from collections import Counter
from collections.abc import Container, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from nbflow._base.types import IntArray
from nbflow._errors import warn_caller

By = Literal["label", "id"] | None


class VertexIds(np.ndarray):
    """Ids that nbflow handed out, and so never takes for labels. Pickles name this class.

    A selection of them is still ids; a number computed from them is not.
    """

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array.view(np.ndarray) if array.ndim else array[()]

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))


def as_vertex_ids(ids: IntArray) -> IntArray:
    return ids.view(VertexIds)


class LabelledResult(NamedTuple):
    """A result under the vertices' labels. The flows are None for a result of `min_cut`."""

    value: float
    flow: dict[Hashable, dict[Hashable, float]] | None  # flow[u][v]; parallel arcs add up
    vertex_flow: dict[Hashable, float] | None
    cut_arcs: list[tuple[Hashable, Hashable]]  # a pair for each arc, so it may repeat
    cut_vertices: list[Hashable]
    source_side: set[Hashable]


def label_result(
    names: Sequence[Hashable], tail: IntArray, head: IntArray, result: Any
) -> LabelledResult:
    def named(vertices: IntArray) -> list[Hashable]:
        return [names[v] for v in vertices.tolist()]

    flow: dict[Hashable, dict[Hashable, float]] | None = None
    vertex_flow = None
    if hasattr(result, "flow"):
        flow = {name: {} for name in names}
        for u, v, amount in zip(named(tail), named(head), result.flow.tolist(), strict=True):
            flow[u][v] = flow[u].get(v, 0) + amount
        vertex_flow = dict(zip(names, result.vertex_flow.tolist(), strict=True))
    cut_arcs = list(zip(named(tail[result.cut_arcs]), named(head[result.cut_arcs]), strict=True))
    source_side = set(named(np.flatnonzero(result.source_side)))
    return LabelledResult(
        result.value, flow, vertex_flow, cut_arcs, named(result.cut_vertices), source_side
    )


def _is_integer(value: Any) -> bool:
    """Booleans count, as the entries of a mask."""
    return isinstance(value, int | np.integer | np.bool_)


class Labels:
    """Distinct hashable names, one a vertex. `check=False` is for names known to be so."""

    def __init__(self, names: Iterable[Hashable], *, check: bool = True) -> None:
        if isinstance(names, set | frozenset):
            raise TypeError("labels must be in the order of the vertices, which a set is not")
        self.names: Sequence[Hashable]
        if isinstance(names, range):
            self.names = names
            return
        if isinstance(names, np.ndarray) and names.dtype.kind not in "mM":  # times become integers
            names = names.tolist()
        try:
            self.names = tuple(names)
            distinct = len(set(self.names) if check else self.names)
        except TypeError:
            raise TypeError("labels must be a sequence of hashable values") from None
        if distinct < len(self.names):
            name, count = Counter(self.names).most_common(1)[0]
            raise ValueError(f"labels must be distinct, but {name!r} occurs {count} times")

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {name: v for v, name in enumerate(self.names)}

    @cached_property
    def _has_tuples(self) -> bool:
        return not isinstance(self.names, range) and any(isinstance(x, tuple) for x in self.names)

    def _find(self, name: Any) -> int | None:
        if isinstance(self.names, range) and _is_integer(name):
            return self.names.index(int(name)) if int(name) in self.names else None
        try:
            return self._index.get(name)
        except TypeError:
            return None

    def ids(self, names: Iterable[Hashable], context: str = "") -> IntArray:
        ids = []
        for name in names:
            if (v := self._find(name)) is None:
                if not isinstance(name, Hashable):
                    raise TypeError(f"{context}a {type(name).__name__} is no label; try ids(*it)")
                like = f" (labels look like {self.names[0]!r})" if self.names else ""
                raise ValueError(f"{context}no vertex has the label {name!r}{like}")
            ids.append(v)
        return np.array(ids, np.int64)

    def look_up(self, names: Iterable[Hashable]) -> IntArray:
        """The ids, with -1 for what is no label."""
        return np.array([-1 if (v := self._find(name)) is None else v for name in names], np.int64)

    def terminals(self, given: Any, argument: str, by: By = None) -> Any:
        """Turn labels into ids. Masks stay as they are, and so do numbers that mean ids."""
        if by == "id" or isinstance(given, VertexIds):
            return given
        if isinstance(given, np.ndarray):
            if given.dtype.kind == "b" or np.ma.is_masked(given):
                return given
            if by is None and given.dtype.kind in "iuf":
                self._doubt_ids(given.ravel().tolist(), argument)
                return given
            given = np.atleast_1d(given)
            is_one, items = False, list(given) if given.dtype.kind in "mM" else given.tolist()
        else:
            is_one = isinstance(given, str | bytes) or not isinstance(given, Iterable)
            is_label = is_one or (isinstance(given, Hashable) and self._find(given) is not None)
            items = [given] if is_label else list(given)
        if items and all(isinstance(item, bool | np.bool_) for item in items):
            return given if is_one else np.array(items)
        if isinstance(given, tuple) and self._has_tuples and all(map(_is_integer, given)) and given:
            items = [given]
        if by == "label" or not any(map(_is_integer, items)):
            ids = self.ids(items, f"{argument}: ")
            return np.sort(ids) if isinstance(given, set | frozenset) else ids
        if not all(map(_is_integer, items)):
            raise TypeError(f'{argument} mixes ids with labels; pass by="label" if all are labels')
        self._doubt_ids(items, argument)
        return given if isinstance(given, set | frozenset) else np.array(items)

    @cached_property
    def _misleading(self) -> Container[Any]:
        """The numbers that are the label of one vertex, and would be the id of another."""
        if isinstance(self.names, range):
            return () if self.names == range(len(self.names)) else self.names
        numeric = int, float, np.number
        return {x for v, x in enumerate(self.names) if isinstance(x, numeric) and x != v}

    def _doubt_ids(self, numbers: list[Any], argument: str) -> None:
        for item in numbers if self._misleading else ():
            if item % 1 == 0 and int(item) in self._misleading and (v := self._find(item)) != item:
                message = (
                    f"{argument}: {item} is taken as an id, but it is the label of vertex {v}. "
                    f'Say which you mean with by="label" or by="id", or pass net.ids({item}).'
                )
                if not all(0 <= item < len(self.names) for item in numbers):
                    raise ValueError(message)
                return warn_caller(message)
