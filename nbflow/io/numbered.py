"""The network of a file that numbers its vertices, with what a table of vertices adds."""

import bisect
import math
from collections.abc import Sequence

import numpy as np

from nbflow._base.types import IdArray
from nbflow.inputs.tables.assembly import VertexSheet, read_vertex_sheets
from nbflow.inputs.tables.origin import Origin
from nbflow.inputs.tables.quantities import first_true, from_scalars, one_number, parse_number
from nbflow.inputs.tables.sheet import Batch, Sheet
from nbflow.inputs.tables.vertex_table import NO_VERTEX, per_vertex
from nbflow.io.arc_list import NumberedArcs
from nbflow.io.loading import Loaded, warn_of_notes
from nbflow.network import Network


class _NumberRegister:
    """A `Register` whose vertices are known from the start: ascending integers."""

    def __init__(self, labels: Sequence[int]) -> None:
        self._labels = labels

    def _find(self, numbers: np.ndarray) -> IdArray:
        labels = self._labels
        known = np.arange(1, len(labels) + 1) if isinstance(labels, range) else np.array(labels)
        at = np.searchsorted(known, numbers)
        found = np.append(known, -1)[at] == numbers
        return np.where(found & (at < len(known)), at, NO_VERTEX).astype(np.int32)

    def ids(self, sheet: Sheet, batch: Batch, *positions: int) -> IdArray:
        numbers, missing = batch.numbers(positions[0], "vertex")
        if missing is not None:
            raise batch.error("a vertex is missing", first_true(missing) or 0)
        return self._find(numbers)

    def knows(self, cells: list[str]) -> list[bool]:
        numbers = [-1 if (n := parse_number(cell)) is None or n != n else n for cell in cells]
        return list(self._find(from_scalars(numbers)) != NO_VERTEX)

    def settle(self, match: str | None, listed: IdArray) -> tuple[Sequence[int], None]:
        return self._labels, None


def load_numbered(format: str, arcs: NumberedArcs, vertices: list[VertexSheet]) -> Loaded:
    tail, head, capacity, labels = arcs.arrays()
    tables, told = read_vertex_sheets(vertices, _NumberRegister(labels), None)
    limits, xy, supply, demand = per_vertex(tables, labels)
    phrases = [format, "each arc both ways" if arcs.undirected else "each arc one way"]
    if zones := bisect.bisect_left(labels, arcs.first_through):
        limits = one_number(math.inf).repeat(len(labels)) if limits is None else limits
        limits[:zones] = 0
        phrases.append(f"no flow through the zones below {arcs.first_through}")
    net = Network(tail, head, capacity, limits, n=len(labels), xy=xy, labels=labels)
    net._origin = Origin(two_way=range(arcs.count if arcs.undirected else 0))
    warn_of_notes([listed.sheet for listed in vertices])
    return Loaded(net, "; ".join(phrases + told), supply, demand, arcs.sources, arcs.sinks, zones)
