"""A solved network as rows and as a report, produced a piece at a time."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow.inputs.tables.dialects import FORMULA
from nbflow.inputs.tables.quantities import is_unbounded, totals
from nbflow.network import Network
from nbflow.results import CutResult, FlowResult

PIECE = 2**15  # rows

Batches = Iterator[Iterable[Sequence[Any]]]  # of rows

_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?", re.ASCII)


def pieces(size: int) -> Iterator[slice]:
    return (slice(i, i + PIECE) for i in range(0, size, PIECE))


def amounts(values: NDArray[Any], unbounded: object) -> list[Any]:
    """Capacities as Python numbers, with a stand-in for those that are unbounded."""
    shown = values.astype(object)
    shown[is_unbounded(values)] = unbounded
    return list(shown)


def spreadsheet_text(label: object) -> str:
    """A label for a spreadsheet, which would run one that starts like a formula."""
    text = str(label)
    return "'" + text if FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def _named(labels: Sequence[Any], ids: NDArray[np.int64]) -> list[Any]:
    return [labels[v] for v in ids.tolist()]


def network_rows(net: Network, result: CutResult) -> Batches:
    """A row for each arc, in order, then for each vertex that has a capacity, then the bounds."""
    labels = net.labels or range(net.n)
    if not isinstance(labels, range):
        labels = [spreadsheet_text(label) for label in labels]
    flows = [result.flow, result.vertex_flow] if isinstance(result, FlowResult) else []
    yield [["kind", "from", "to", "capacity", *["flow"] * bool(flows), "cut"]]
    cut = np.zeros(len(net.tail), np.int8)
    cut[result.cut_arcs] = 1
    for at in pieces(len(cut)):
        ends = _named(labels, net.tail[at]), _named(labels, net.head[at])
        numbers = [column[at].tolist() for column in (*flows[:1], cut)]
        yield zip(repeat("arc"), *ends, amounts(net.capacity[at], "inf"), *numbers)
    cut = np.zeros(net.n, np.int8)
    cut[result.cut_vertices] = 1
    vertices = np.flatnonzero(~is_unbounded(net.vertex_capacity))
    for ids in (vertices[at] for at in pieces(len(vertices))):
        numbers = [column[ids].tolist() for column in (net.vertex_capacity, *flows[1:], cut)]
        yield zip(repeat("vertex"), _named(labels, ids), repeat(""), *numbers)
    for bounds in terminal_bounds(net, result):
        columns = [bounds.flow, np.isin(bounds.vertex, bounds.cut).astype(np.int8)][not flows :]
        for at in pieces(len(bounds.vertex)):
            named, limits = _named(labels, bounds.vertex[at]), amounts(bounds.amount[at], "inf")
            numbers = [column[at].tolist() for column in columns]
            yield zip(repeat(bounds.kind), named, repeat(""), limits, *numbers)


class TerminalBounds(NamedTuple):
    kind: str  # "supply" or "demand"
    vertex: NDArray[np.int64]  # ascending
    amount: NDArray[Any]
    flow: NDArray[Any]  # empty for a cut
    cut: NDArray[np.int64]  # the vertices whose bound is in the cut


def terminal_bounds(net: Network, result: CutResult) -> Iterator[TerminalBounds]:
    """For each side that has any."""
    for kind, ends, given, cut, share in (
        ("supply", result.sources, result.supply, result.cut_sources, "sent"),
        ("demand", result.sinks, result.demand, result.cut_sinks, "received"),
    ):
        if given is not None:
            vertex = np.unique(ends)
            flow = getattr(result, share)[vertex] if isinstance(result, FlowResult) else vertex[:0]
            yield TerminalBounds(kind, vertex, totals(ends, given, net.n)[vertex], flow, cut)


def network_report(net: Network, result: CutResult, whole: bool) -> dict[str, Any]:
    """The value and the cut; if `whole`, also the parts that are as large as the network."""
    labels = net.labels or range(net.n)

    def arcs(ids: NDArray[np.int64]) -> Iterator[list[dict[str, Any]]]:
        for some in (ids[at] for at in pieces(len(ids))):
            columns = {
                "arc": some.tolist(),
                "from": _named(labels, net.tail[some]),
                "to": _named(labels, net.head[some]),
                "capacity": amounts(net.capacity[some], None),
            }
            if isinstance(result, FlowResult):
                columns["flow"] = result.flow[some].tolist()
            yield records(columns)

    def vertices(ids: NDArray[np.int64]) -> Iterator[list[dict[str, Any]]]:
        for some in (ids[at] for at in pieces(len(ids))):
            capacity = amounts(net.vertex_capacity[some], None)
            columns = {"vertex": _named(labels, some), "capacity": capacity}
            if isinstance(result, FlowResult):
                columns["flow"] = result.vertex_flow[some].tolist()
            yield records(columns)

    report = {
        "value": result.value,
        "method": result.method,
        "sources": _named(labels, result.sources),
        "sinks": _named(labels, result.sinks),
        "cut_arcs": arcs(result.cut_arcs),
        "cut_vertices": vertices(result.cut_vertices),
        "stats": result.stats,
    }
    for bounds in terminal_bounds(net, result):
        amount = bounds.amount[np.searchsorted(bounds.vertex, bounds.cut)]
        columns = {"vertex": _named(labels, bounds.cut), bounds.kind: amounts(amount, None)}
        report["cut_sources" if bounds.kind == "supply" else "cut_sinks"] = records(columns)
    if whole:
        report["source_side"] = _named(labels, np.flatnonzero(result.source_side))
    if whole and isinstance(result, FlowResult):
        report["arcs"] = arcs(np.arange(len(net.tail)))
        report["vertices"] = vertices(np.arange(net.n))
    return report


def records(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
