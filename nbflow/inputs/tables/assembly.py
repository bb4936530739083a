"""From a table of arcs and tables of vertices to the arguments of `Network`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import BoolArray, IdArray, IntArray
from nbflow.inputs.tables.arc_table import ArcTable, read_arc_table, settle_directions
from nbflow.inputs.tables.column_names import Columns
from nbflow.inputs.tables.dialects import FORMULA
from nbflow.inputs.tables.doubts import note_stand_in
from nbflow.inputs.tables.origin import Origin
from nbflow.inputs.tables.quantities import Numbers, join_numbers
from nbflow.inputs.tables.sheet import Register, Sheet
from nbflow.inputs.tables.table_options import TableOptions
from nbflow.inputs.tables.vertex_columns import AMOUNTS, choose_vertex_columns
from nbflow.inputs.tables.vertex_table import PerVertex, VertexRows, per_vertex, read_vertex_table

_PIECE = 2**16


class VertexSheet(NamedTuple):
    sheet: Sheet
    options: TableOptions
    asked_for: bool = True  # if not, it came with the arcs, and may add nothing


class TableNetwork(NamedTuple):
    tail: IdArray
    head: IdArray
    capacity: Numbers
    labels: Sequence[Any]
    vertices: PerVertex
    origin: Origin
    rows: IntArray | None  # the lines of the links, if some rows of the table are none
    reading: str  # how the tables were read, in a line


def assemble(
    arcs: Sheet, vertices: list[VertexSheet], options: TableOptions, register: Register
) -> TableNetwork:
    """Whatever was guessed or left unused is then in the sheets' notes."""
    table = read_arc_table(arcs, options, register, bool(vertices))
    given, told = read_vertex_sheets(vertices, register, table.columns)
    tables = table.vertices + given
    listed = np.concatenate([np.empty(0, np.int32), *(rows.vertex for rows in tables)])
    is_own = "kind" in table.columns.chosen  # then its labels were distinct when it was written
    labels, vertex = register.settle(options.label_match or ("exact" if is_own else None), listed)
    if options.label_match != "exact" and not is_own:
        note_stand_in(arcs, labels)
    labels = _unguarded(labels) if is_own else labels
    tail, head = table.tail, table.head
    if vertex is not None:
        for ends in tail, head:  # in place and in pieces, which spares two large copies
            for i in range(0, len(ends), _PIECE):
                ends[i : i + _PIECE] = vertex.take(ends[i : i + _PIECE])
        tables = [rows._replace(vertex=vertex[rows.vertex]) for rows in tables]
    if given:
        has_arc = np.zeros(len(labels), bool)
        has_arc[tail] = has_arc[head] = True
        for rows in tables[len(table.vertices) :]:
            rows.check_spelling(labels, has_arc)
    two_way, capacity = settle_directions(table, options), table.forward
    if table.backward is not None:
        tail, head = np.concatenate([tail, head[two_way]]), np.concatenate([head, tail[two_way]])
        capacity = join_numbers([capacity, table.backward[two_way]])
    origin = Origin(_positions(two_way), _positions(table.closed))
    reading = "; ".join([*_describe(table, two_way, options), *told])
    at_vertices = per_vertex(tables, labels)
    unrated = "capacity_column" not in table.columns.chosen and options.arc_capacity is None
    if unrated and at_vertices.capacity is None:
        arcs.note(
            "no arc and no vertex has a capacity; name a column with --capacity-column, or give "
            "--arc-capacity"
        )
    return TableNetwork(tail, head, capacity, labels, at_vertices, origin, table.rows, reading)


def read_vertex_sheets(
    vertices: list[VertexSheet], register: Register, arcs: Columns | None
) -> tuple[list[VertexRows], list[str]]:
    """Their rows, and for each a phrase that says how it was read."""
    tables, told = [], []
    for sheet, options, asked_for in vertices:
        columns = choose_vertex_columns(sheet, options, register, arcs, asked_for)
        if (rows := read_vertex_table(columns, register)) is not None:
            tables.append(rows)
        elif asked_for:
            raise sheet.error("has a header but no vertices", sheet.header_line)
        parts = {"vertices": "id_column", **AMOUNTS, "x": "x_column", "y": "y_column"}
        told.append(", ".join(_parts(columns, parts)))
    return tables, told


def _unguarded(labels: Sequence[Any]) -> Sequence[Any]:
    if not isinstance(labels[0], str):
        return labels
    bare = tuple(
        name[1:] if isinstance(name, str) and name[:1] == "'" and FORMULA.match(name, 1) else name
        for name in labels
    )
    return bare if len(set(bare)) == len(bare) else labels


def _positions(mask: BoolArray) -> IntArray | range:
    count = int(np.count_nonzero(mask))
    return range(count) if count in (0, len(mask)) else np.flatnonzero(mask)


def _parts(columns: Columns, parts: dict[str, str]) -> list[str]:
    at = columns.chosen
    return [f"{part} {columns.title(at[option])}" for part, option in parts.items() if option in at]


def _describe(table: ArcTable, two_way: BoolArray, options: TableOptions) -> list[str]:
    columns = table.columns
    ends = " ".join(_parts(columns, {"from": "from_column", "to": "to_column"}))
    amounts = _parts(
        columns,
        {
            "capacity": "capacity_column",
            "times lanes": "lanes_column",
            "times derating": "derating_column",
            "backward": "reverse_capacity_column",
            "backward share": "least_share",
        },
    )
    if "capacity_column" not in columns.chosen:
        amounts.insert(
            0, f"capacity {'inf' if options.arc_capacity is None else options.arc_capacity}"
        )
    count, links = np.count_nonzero(two_way), len(two_way)
    way = {0: "each row one way", links: "each row both ways"}.get(
        int(count), f"{count:,} of {links:,} rows both ways"
    )
    said = [] if options.undirected else ["directed_column", "two_way_column"]
    phrases = [
        f"{table.dialect.title}: {ends}, {' '.join(amounts)}",
        " ".join([way, *(phrase for o in said for phrase in _parts(columns, {"by": o}))]),
    ]
    for option in "active_column", "closed_column":
        closed = f"{np.count_nonzero(table.closed):,} out of use by"
        phrases += _parts(columns, {closed: option})
    return phrases
