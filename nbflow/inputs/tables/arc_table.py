"""Read a table of arcs from its first row to its last."""

from typing import NamedTuple

import numpy as np

from nbflow._base.types import SIZE_LIMIT, BoolArray, IdArray, IntArray
from nbflow.inputs.tables.arc_columns import ENDS, choose_arc_columns
from nbflow.inputs.tables.arc_rows import LinkReader, Links
from nbflow.inputs.tables.column_names import Columns
from nbflow.inputs.tables.dialects import DIALECTS, Dialect
from nbflow.inputs.tables.doubts import note_header, note_mixtures
from nbflow.inputs.tables.quantities import Numbers, join_numbers, parse_number
from nbflow.inputs.tables.sheet import Batch, Register, Sheet
from nbflow.inputs.tables.suspects import ARC_SUSPECTS, Lookout, Suspect, all_mirrored, unmirrored
from nbflow.inputs.tables.table_options import TableOptions
from nbflow.inputs.tables.vertex_table import VertexRows, batch_of_vertices
from nbflow.inputs.tables.words import judged

_KINDS = "vertex", "supply", "demand"  # of the rows of our own output that are no arcs
_BUSES = {"bus0", "frombus", "fbus"}


class ArcTable(NamedTuple):
    """Per link, with provisional ids for its ends."""

    columns: Columns
    dialect: Dialect
    tail: IdArray
    head: IdArray
    forward: Numbers
    backward: Numbers | None  # None if no link is two-way
    two_way: BoolArray
    closed: BoolArray
    rows: IntArray | None  # the lines of the links, if some rows are none
    vertices: list[VertexRows]  # from those rows


def read_arc_table(
    sheet: Sheet, options: TableOptions, register: Register, has_vertices: bool
) -> ArcTable:
    columns, dialect = choose_arc_columns(sheet, options, has_vertices)
    at, reader = columns.chosen, LinkReader(columns, dialect, options)
    lookout = Lookout(columns, _suspects(columns, dialect, options), dialect.harmless)
    capacity = at.get("capacity_column")
    needed = {at[option] for option in (*ENDS, "capacity_column") if option in at}
    parts: list[Links] = []
    rows, vertices, count = [], [], 0
    for batch in sheet.batches(needed, needed, capacity):
        if "kind" in at:
            kind = judged(batch, at["kind"], lambda word: word in _KINDS and _KINDS.index(word) + 1)
            others = [batch.select(kind == k + 1) for k in range(len(_KINDS))]
            batch = batch.select(kind == 0)
            rows.append(batch.lines())
        if len(batch):
            parts.append(reader.links(batch, register))
            lookout.watch(batch)
            count += len(batch) + int(np.count_nonzero(parts[-1].two_way))
            if count > SIZE_LIMIT:
                raise sheet.error(f"has more arcs than the limit of {SIZE_LIMIT:,}")
        if "kind" in at:
            vertices += _vertex_rows(columns, others, register)
    if not parts:
        raise sheet.error("has a header but no arcs", sheet.header_line)
    tails, heads, forwards, backwards, two_ways, closed = map(list, zip(*parts, strict=True))
    two_way = np.concatenate(two_ways)
    table = ArcTable(
        columns,
        dialect,
        np.concatenate(tails),
        np.concatenate(heads),
        join_numbers(forwards),
        join_numbers(backwards) if two_way.any() else None,
        two_way,
        np.concatenate(closed),
        np.concatenate(rows) if vertices else None,
        vertices,
    )
    lookout.excuse_mirrored(table.tail, table.head)
    lookout.report()
    note_header(columns, options, register)
    note_mixtures(columns, table.tail, table.head)
    return table


def _vertex_rows(columns: Columns, batches: list[Batch], register: Register) -> list[VertexRows]:
    label = columns.chosen["from_column"]
    amount = columns.chosen.get("capacity_column")
    if amount is None:
        amount = next((i for i, name in columns.plain.items() if name == "capacity"), label)
    return [
        batch_of_vertices(columns.sheet, batch, register, label, {part: amount})
        for part, batch in zip(("capacity", "supply", "demand"), batches, strict=True)
        if len(batch)
    ]


def _suspects(columns: Columns, dialect: Dialect, options: TableOptions) -> list[Suspect]:
    """Those whose question no column or option has answered."""
    at = columns.chosen
    reverse = "reverse_capacity_column" in at
    named = columns.plain.get(at.get("capacity_column", -1), "")
    settled = {
        "direction": options.undirected
        or dialect.two_way
        or reverse
        or not at.keys().isdisjoint({"directed_column", "two_way_column"}),
        "reverse": reverse,
        "lanes": "lanes_column" in at or not named or _grows_with_lanes(columns),
        "derating": "derating_column" in at or not named,
        "use": not at.keys().isdisjoint({"active_column", "closed_column"}),
        "extension": options.capacity_column is not None or not named or named.endswith("opt"),
    }
    return [suspect for suspect in ARC_SUSPECTS if not settled.get(suspect.topic)]


def _grows_with_lanes(columns: Columns) -> bool:
    """Whether the capacity is plainly a total: the same for a lane, in rows of different widths."""
    sheet = columns.sheet
    for position in (i for i, name in columns.unused().items() if name == "lanes"):
        cells = sheet.sample(columns.chosen["capacity_column"]), sheet.sample(position)
        pairs = {(parse_number(a), parse_number(b)) for a, b in zip(*cells, strict=True)}
        shares = [capacity / lanes for capacity, lanes in pairs if capacity and lanes]
        return len(shares) > 1 == len(set(shares))
    return False


def settle_directions(table: ArcTable, options: TableOptions) -> BoolArray:
    """The links that get a reverse arc. Their ends must be vertices by now."""
    columns, two_way = table.columns, table.two_way
    sheet, at = columns.sheet, columns.chosen
    if table.backward is None:
        said = options.dialect is not None or table.dialect is not DIALECTS["plain"]
        said |= not at.keys().isdisjoint({"directed_column", "two_way_column"})
        if not said and columns.plain.get(at["from_column"]) in _BUSES:
            if unmirrored(table.tail, table.head).any():
                sheet.note(
                    f"each line runs only from {columns.title(at['from_column'])} to "
                    f"{columns.title(at['to_column'])}; give --undirected if power flows both "
                    "ways, or --dialect plain if not"
                )
        return two_way
    is_osm = table.dialect.lists_both_ways and not options.undirected
    if not (is_osm or options.undirected or options.directed_column or options.two_way_column):
        return two_way
    if is_osm:
        links = np.flatnonzero(two_way & (table.tail != table.head))
        tail, head = table.tail[links], table.head[links]
        # A row that runs only backward has no forward capacity, and mirrors nothing.
        paired = (table.forward[links] > 0) | (table.backward[links] == 0)
        paired[paired] = ~unmirrored(tail[paired], head[paired])
        lone = np.zeros_like(two_way)
        lone[links[~paired]] = True
        if paired.any() and (count := np.count_nonzero(table.forward[lone])):
            name = columns.title(at.get("directed_column", at.get("two_way_column", 0)))
            sheet.note(
                f"{name} marks {count:,} of its rows as two-way that, unlike others, have no row "
                "for the way back; they are given one (--dialect plain takes the rows as they are)"
            )
        return lone
    if not table.dialect.two_way and all_mirrored(table.tail[two_way], table.head[two_way]):
        option = "--undirected" if options.undirected else "its column of directions"
        sheet.note(f"lists both directions of every two-way link, and {option} doubles them")
    return two_way
