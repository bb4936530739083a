"""Read tables of arcs and of vertices, with any delimiter and any labels."""

import math
from collections.abc import Callable, Iterator
from numbers import Integral
from typing import NamedTuple

import numpy as np

from nbflow._base.types import INF, SIZE_LIMIT, FloatArray, IdArray, IntArray
from nbflow.io.arc_list import Arcs
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options
from nbflow.io.text.fields import Column, Rows, first_true, split_rows
from nbflow.io.text.header import Header, arc_columns, vertex_columns
from nbflow.io.text.interning import Interner
from nbflow.io.text.label_text import Names, settle_labels
from nbflow.io.text.numerals import NumberReader, Numbers, from_scalars, is_unbounded, join_numbers
from nbflow.io.text.source import Source, open_source, quoted
from nbflow.labels import Labels
from nbflow.network import Network

_PIECE = 2**16


def read_table(source: Source, options: Options) -> NetworkFile:
    interner = Interner(source)
    tail, head, capacity = read_arc_table(source, options, interner).arrays()
    in_arcs = len(interner)
    table = None if options.vertices is None else read_vertex_table(options, interner.ids)
    labels, vertex = settle_labels(
        interner,
        lambda label: source if table is None or label < in_arcs else table.source,
        options.label_match,
    )
    if vertex is not None:
        for ends in tail, head:  # in place and in pieces, which spares two large copies
            for i in range(0, len(ends), _PIECE):
                ends[i : i + _PIECE] = vertex.take(ends[i : i + _PIECE])
        table = table and table._replace(vertex=vertex[table.vertex])
    limits = xy = None
    if table is not None:
        table.check_spelling(labels, tail, head)
        limits, xy = table.per_vertex(labels)
    distinct = Labels(labels, check=False)
    net = Network(tail, head, capacity, limits, n=len(labels), xy=xy, labels=distinct)
    return NetworkFile(net, np.empty(0, np.int64), np.empty(0, np.int64))


def _data_rows(header: Header, needed: set[int | None]) -> Iterator[Rows]:
    """The rows under a header, refusing any whose cells may have slid into other columns."""
    source, columns = header.source, len(header.names)
    last = max(i for i, name in enumerate(header.names) if name or i in needed)
    source.skip_lines(header.lines)
    usual = None
    for rows in split_rows(source, header.delimiter, quotes=True):
        if (comment := rows.initials() == ord("#")).any():
            if header.delimiter != " ":  # a full row is data: a label may start with "#"
                comment &= rows.width <= last
            rows = rows.select(~comment)
        if not len(rows.first):
            continue
        usual = usual or int(rows.width[0])
        bad = rows.width <= last
        if last not in needed:  # an empty last cell would hide one cell too many
            bad |= rows.width != usual
        if (wide := np.flatnonzero(rows.width > columns)).size:
            filled = np.cumsum(rows.end > rows.start)
            first = rows.first[wide]
            bad[wide] |= filled[first + rows.width[wide] - 1] > filled[first + columns - 1]
        if (row := first_true(bad)) is not None:
            raise _misfit(rows, row, header, usual)
        yield rows


def _misfit(rows: Rows, row: int, header: Header, usual: int) -> ValueError:
    width, columns = int(rows.width[row]), len(header.names)
    if width == columns:  # then it is the first row that has too many
        return rows.error(f"has {width} cells, but the rows above have {usual}", row)
    message = f"has {width} {'cell' if width == 1 else 'cells'} for {columns} columns"
    if width > columns:
        message += f"; a cell that holds {header.delimiter!r} needs quotes"
    return rows.error(f"{message}: {quoted(header.delimiter.join(rows.words(row)))}", row)


def _capacity_reader(header: Header, options: Options) -> NumberReader:
    # Semicolons come from places where 1.234 is often a thousand and more.
    return NumberReader("capacity", options.decimal, "" if header.delimiter == ";" else ".")


def read_arc_table(source: Source, options: Options, interner: Interner) -> Arcs:
    """The arcs, between the ids that `interner` gives their ends."""
    header, tail, head, capacity = arc_columns(source, options)
    arcs, reader = Arcs(source, options), _capacity_reader(header, options)
    same = math.inf if options.arc_capacity is None else options.arc_capacity
    whole = isinstance(same, Integral) or float(same).is_integer() and same < INF
    uniform = from_scalars([int(same) if whole else float(same)])
    for rows in _data_rows(header, {tail, head, capacity}):
        if capacity is None:
            capacities = np.broadcast_to(uniform, len(rows.first))
        else:
            capacities = reader.capacities(rows.column(capacity))
        ends = interner.ids(rows.columns(tail, head))
        arcs.add(ends[0::2], ends[1::2], capacities)
    if not arcs.count:
        raise source.error("has a header but no arcs", header.line)
    return arcs


class VertexTable(NamedTuple):
    """The rows of a vertex table."""

    source: Source
    line: IntArray
    vertex: IdArray
    capacity: Numbers | None
    xy: FloatArray | None  # NaN where a cell is empty

    def per_vertex(self, labels: Names) -> tuple[Numbers | None, FloatArray | None]:
        """Capacities, unbounded where none is given, and coordinates if every vertex has them."""
        rows = np.arange(len(self.vertex))
        first = np.full(len(labels), len(rows))
        np.minimum.at(first, self.vertex, rows)
        if (row := first_true(first[self.vertex] != rows)) is not None:
            label, earlier = labels[self.vertex[row]], self.line[first[self.vertex[row]]]
            message = f"vertex {quoted(str(label))} is already listed on line {earlier}"
            raise self.source.error(message, self.line[row])
        capacity = xy = None
        if self.capacity is not None:
            unbounded = np.inf if self.capacity.dtype.kind == "f" else INF
            capacity = np.full(len(labels), unbounded, self.capacity.dtype)
            capacity[self.vertex] = self.capacity
        if self.xy is not None and len(rows) == len(labels) and np.isfinite(self.xy).all():
            xy = self.xy[first]
        return capacity, xy

    def check_spelling(self, labels: Names, tail: IdArray, head: IdArray) -> None:
        """Refuse a capacity that meets no arc while a vertex with arcs has no row: a typo."""
        has_arc, has_row = np.zeros((2, len(labels)), bool)
        has_arc[tail] = has_arc[head] = has_row[self.vertex] = True
        idle = ~has_arc[self.vertex]
        if not idle.all():
            idle &= self.capacity is not None and ~is_unbounded(self.capacity)
        unlisted = first_true(has_arc & ~has_row)
        if unlisted is not None and (row := first_true(idle)) is not None:
            raise self.source.error(
                f"no arc touches vertex {quoted(str(labels[self.vertex[row]]))}, while others, "
                f"such as {quoted(str(labels[unlisted]))}, have arcs and are not listed; check "
                "its spelling and --id-column",
                self.line[row],
            )


def read_vertex_table(options: Options, ids: Callable[[Column], IdArray]) -> VertexTable:
    assert options.vertices is not None
    with open_source(options.vertices, options.encoding) as source:
        header, label, capacity, xy = vertex_columns(source, options)
        reader = _capacity_reader(header, options)
        axes = [(NumberReader("coordinate", options.decimal, ".,"), at) for at in xy or ()]
        lines, vertices, capacities, points = [], [], [], []
        count = 0
        for rows in _data_rows(header, {label, capacity, *(xy or ())}):
            if (count := count + len(rows.first)) > SIZE_LIMIT:
                raise source.error(f"has more vertices than the limit of {SIZE_LIMIT:,}")
            lines.append(rows.line.astype(np.int64) + rows.first_line)
            vertices.append(ids(rows.column(label)))
            if capacity is not None:
                capacities.append(reader.capacities(rows.column(capacity), blank=math.inf))
            points.append([axis.numbers(rows.column(at), blank=math.nan) for axis, at in axes])
    if not count:
        raise source.error("has a header but no vertices", header.line)
    return VertexTable(
        source,
        np.concatenate(lines),
        np.concatenate(vertices),
        None if capacity is None else join_numbers(capacities),
        None if xy is None else np.concatenate([np.array(p, float).T for p in points]),
    )
