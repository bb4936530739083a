"""DIMACS maximum-flow files: `p max n m`, then `n v s`, `n v t` and `a tail head capacity`."""

import re
from collections.abc import Iterator

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, ByteArray, IntArray
from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.quantities import Numbers, is_unbounded
from nbflow.io.arc_list import NumberedArcs, parse_count
from nbflow.io.loading import Loaded
from nbflow.io.numbered import load_numbered
from nbflow.io.options import Options
from nbflow.io.solved_network import pieces
from nbflow.io.text.fields import Rows, first_true, split_rows
from nbflow.io.text.numerals import vertex_numbers
from nbflow.io.text.source import Source, quoted
from nbflow.network import Network

DIMACS_SIGN = re.compile(rb"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$", re.I | re.M)

_LOWER_CASE = 32


def read_dimacs(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    arcs = None
    role: dict[int, int] = {}  # of each terminal: the letter s or t
    for rows in split_rows(source):
        if (comment := np.isin(rows.initials(), list(b"cC#%"))).any():
            rows = rows.select(~comment)
        if arcs is None:
            if not len(rows.first):
                continue
            arcs = _problem(rows, options)
            rows = rows.select(slice(1, None))
        kind = _letters(rows, 0)
        is_arc, is_terminal = kind == ord("a"), kind == ord("n")
        fitting = is_arc & (rows.width == 4) | is_terminal & (rows.width == 3)
        if (row := first_true(~fitting)) is not None:
            raise _unexpected(rows, row, "'a TAIL HEAD CAPACITY', 'n VERTEX s' or 'n VERTEX t'")
        if is_terminal.any():
            _mark_terminals(rows.select(is_terminal), arcs.n, role)
            rows = rows.select(is_arc)
        arcs.add_rows(rows, (1, 2, 3))
    if arcs is None:
        raise source.error("has no line 'p max VERTICES ARCS'")
    arcs.check_complete()
    arcs.sources, arcs.sinks = ([v for v in role if role[v] == letter] for letter in b"st")
    return load_numbered("DIMACS", arcs, vertices)


def _letters(rows: Rows, position: int) -> ByteArray:
    """Each row's field at this position in lower case, or 0 unless it is one character."""
    column = rows.column(position)
    letter = np.frombuffer(rows.text, np.uint8).take(column.start) | _LOWER_CASE
    return letter * (column.end - column.start == 1)


def _problem(rows: Rows, options: Options) -> NumberedArcs:
    words, line = rows.words(0), rows.line_number(0)
    if len(words) != 4 or [word.lower() for word in words[:2]] != ["p", "max"]:
        raise _unexpected(rows, 0, "'p max VERTICES ARCS'")
    n = parse_count(rows.source, words[2], "the number of vertices", line)
    m = parse_count(rows.source, words[3], "the number of arcs", line)
    return NumberedArcs(rows.source, options, n, m, line)


def _mark_terminals(rows: Rows, n: int, role: dict[int, int]) -> None:
    vertices, letters = vertex_numbers(rows.column(1), n), _letters(rows, 2)
    for row, (vertex, letter) in enumerate(zip(vertices.tolist(), letters.tolist(), strict=True)):
        if letter not in b"st":
            raise _unexpected(rows, row, "'n VERTEX s' or 'n VERTEX t'")
        if role.setdefault(vertex, letter) != letter:
            raise rows.error(f"vertex {vertex + 1} is both a source and a sink", row)


def _unexpected(rows: Rows, row: int, expected: str) -> ValueError:
    return rows.error(f"expected {expected}, found {quoted(' '.join(rows.words(row)))}", row)


def dimacs_lines(net: Network, sources: IntArray, sinks: IntArray) -> Iterator[bytes]:
    """The network with capacities on arcs only, one source and one sink.

    Vertex v keeps the number v + 1, and arcs keep their order; what is added comes after.
    """
    bounded = ~is_unbounded(net.vertex_capacity)
    bounded[sources] = bounded[sinks] = False
    split = np.flatnonzero(bounded)
    exit_of = np.arange(net.n)
    exit_of[split] = net.n + np.arange(len(split))
    groups = [
        (exit_of[net.tail], net.head, net.capacity),
        (split, exit_of[split], net.vertex_capacity[split]),
    ]
    plenty = _plenty(np.concatenate([capacity for _, _, capacity in groups]))
    n, source, sink = net.n + len(split), sources[0], sinks[0]
    if len(sources) > 1:
        source, n = n, n + 1
        groups.append((np.full_like(sources, source), sources, np.full_like(sources, INF)))
    if len(sinks) > 1:
        sink, n = n, n + 1
        groups.append((sinks, np.full_like(sinks, sink), np.full_like(sinks, INF)))

    lines = [f"c Written by nbflow from {net.n} vertices and {len(net.tail)} arcs."]
    if len(split):
        lines.append(
            f"c Vertices {net.n + 1} to {net.n + len(split)} are exits of those with capacities."
        )
    if any(is_unbounded(capacity).any() for _, _, capacity in groups):
        lines.append(f"c The capacity {plenty} stands for no limit.")
    m = sum(len(tail) for tail, _, _ in groups)
    lines += [f"p max {n} {m}", f"n {source + 1} s", f"n {sink + 1} t", ""]
    yield "\n".join(lines).encode()
    for tail, head, capacity in groups:
        for at in pieces(len(tail)):
            amount = capacity[at].astype(object)
            if capacity.dtype.kind == "f":  # most solvers read only integers
                whole = (capacity[at] == np.floor(capacity[at])) & (capacity[at] < VALUE_LIMIT)
                amount[whole] = capacity[at][whole].astype(np.int64)
            amount[is_unbounded(capacity[at])] = plenty
            rows = zip((tail[at] + 1).tolist(), (head[at] + 1).tolist(), amount, strict=True)
            yield "".join([f"a {u} {v} {c}\n" for u, v, c in rows]).encode()


def _plenty(capacity: Numbers) -> int | float:
    """More than any finite flow, yet small, since other solvers add capacities in 32 or 64 bits."""
    with np.errstate(over="ignore"):
        total = float(capacity[~is_unbounded(capacity)].sum(dtype=float))
    if total < VALUE_LIMIT:
        return int(total * (1 + 1e-12)) + 1  # above the rounding error of the sum
    return min(2 * total, float(np.finfo(float).max)) if capacity.dtype.kind == "f" else VALUE_LIMIT
