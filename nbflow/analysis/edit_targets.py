"""Which entries of a network or a question an edit names."""

from typing import Any

import numpy as np

from nbflow._base.types import IntArray
from nbflow.inputs.checks import Capacities, as_vertices


def arc_ids(arcs: Any, m: int) -> IntArray:
    if np.ndim(arcs) and np.asarray(arcs).dtype.kind == "b" and np.shape(arcs) != (m,):
        raise ValueError(f"arcs is a mask of shape {np.shape(arcs)}, but there are {m} arcs")
    return as_vertices("arcs", arcs, m)


class Listings:
    """Where each terminal of one side stands in its list, which may hold it more than once."""

    def __init__(self, ends: IntArray) -> None:
        self._order = np.argsort(ends, kind="stable")
        self._sorted = ends[self._order]

    def _spans(self, ids: IntArray) -> tuple[IntArray, IntArray]:
        return self._sorted.searchsorted(ids), self._sorted.searchsorted(ids, "right")

    def missing(self, ids: IntArray) -> IntArray:
        begin, end = self._spans(ids)
        return ids[begin == end]

    def edits(self, ids: IntArray, amounts: Capacities) -> tuple[IntArray, Capacities]:
        """Places in the list, and their new bounds: a repeat gets 0, since bounds add up."""
        begin, end = self._spans(ids)
        repeats = [self._order[begin[i] + 1 : end[i]] for i in np.flatnonzero(end - begin > 1)]
        places = np.concatenate([self._order[begin], *repeats])
        return places, np.append(amounts, np.zeros(places.size - ids.size, amounts.dtype))
