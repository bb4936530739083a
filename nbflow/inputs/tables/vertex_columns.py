"""Decide which column of a table of vertices plays which part."""

import functools
import re

from nbflow.inputs.tables.column_names import (
    ID_NAMES,
    INDEX_NAMES,
    VERTEX_CAPACITY_NAMES,
    XY_NAMES,
    Columns,
)
from nbflow.inputs.tables.quantities import is_missing, is_number
from nbflow.inputs.tables.sheet import Register, Sheet, quoted
from nbflow.inputs.tables.table_options import TableOptions, flag

AMOUNTS = {
    "capacity": "vertex_capacity_column",
    "supply": "supply_column",
    "demand": "demand_column",
}

_LIMITING = re.compile("capacit|limit|throughput|rating|maxflow|mw$|mva$")
_BRACKETS = re.compile(r"[(\[]\s*([^()\[\]]{1,20}?)\s*[)\]]")
# Numbers that describe a vertex and cannot be its capacity.
_DESCRIPTIVE = re.compile(
    r".*(id|type|code|zone|index|year|class|coord|count|number)|[xyz]|lon|long|lng|lat|longitude"
    r"|latitude|easting|northing|elev(ation)?|alt(itude)?|height|depth|level|layer|floor|name|label"
    r"|ref|osm.*|v(nom|mag.*)|vnkv|(base)?kv|voltage|frequency|area|region|district|group|cluster"
    r"|subnetwork|population|degree|[rgb]|is.*|active|inservice|status|fid|geom(etry)?|highway|notes?|description|unnamed:0|"
)


def choose_vertex_columns(
    sheet: Sheet, options: TableOptions, register: Register, arcs: Columns | None, asked_for: bool
) -> Columns:
    """`arcs` are the columns of the table of arcs. A table not `asked_for` may add nothing."""
    columns = Columns(sheet, options)
    capacity = columns.find("vertex_capacity_column", VERTEX_CAPACITY_NAMES)
    for part in "supply", "demand":
        columns.find_spare(AMOUNTS[part], (part,))
    x, y = columns.find_pair(("x_column", "y_column"), XY_NAMES)
    if x is None or y is None:
        if options.x_column is not None or options.y_column is not None:
            raise sheet.header_error("name both coordinates, with --x-column and --y-column")
        columns.chosen.pop("x_column", None)
        columns.chosen.pop("y_column", None)
    adds_nothing = not columns.chosen
    if columns.find("id_column") is None:
        columns.chosen["id_column"] = _id_column(columns, register, arcs)
    if capacity is None:
        near = any("capacit" in name for name in columns.unused().values())
        if asked_for and (near or adds_nothing and not _only_names(columns)):
            raise sheet.header_error(
                "cannot tell which column holds the capacities: name it with "
                "--vertex-capacity-column"
            )
        _note_numbers(columns)
    if arcs is not None and "capacity_column" in arcs.chosen:
        _note_units(columns, arcs.sheet.names[arcs.chosen["capacity_column"]])
    return columns


def _note_units(columns: Columns, of_arcs: str) -> None:
    for option in AMOUNTS.values():
        name = columns.sheet.names[columns.chosen[option]] if option in columns.chosen else ""
        units = [_BRACKETS.search(text) for text in (name, of_arcs)]
        if units[0] and units[1] and units[0][1].casefold() != units[1][1].casefold():
            columns.sheet.note(
                f"{quoted(name)} and the arcs' {quoted(of_arcs)} differ in unit, and are not "
                f"converted; convert one, or name another column with {flag(option)}"
            )


def _has_numbers(columns: Columns, position: int) -> bool:
    cells = [cell for cell in columns.sheet.sample(position) if not is_missing(cell)]
    return bool(cells) and all(map(is_number, cells))


def _only_names(columns: Columns) -> bool:
    """Whether the table just lists the vertices, which adds those that have no arc."""
    return all(
        name in INDEX_NAMES or _DESCRIPTIVE.fullmatch(name) and not _has_numbers(columns, i)
        for i, name in columns.unused().items()
    )


def _note_numbers(columns: Columns) -> None:
    found = [
        columns.title(i)
        for i, name in columns.unused().items()
        if _LIMITING.search(name) or not _DESCRIPTIVE.fullmatch(name) and _has_numbers(columns, i)
    ]
    if found:
        columns.sheet.note(
            f"the vertices have no capacities, and {', '.join(found[:8])} is not used; name a "
            "column with --vertex-capacity-column, --supply-column or --demand-column, or pass "
            "over it with --ignore-columns"
        )


def _id_column(columns: Columns, register: Register, arcs: Columns | None) -> int:
    """The first with a usual name that the arcs speak of; doubt is noted."""
    sheet, spare = columns.sheet, columns.unused()
    echoes = _echoes(arcs)
    usual = [name for name in (*echoes, *ID_NAMES, *INDEX_NAMES) if name in spare.values()]
    candidates = [i for name in dict.fromkeys(usual) for i in spare if spare[i] == name]
    candidates = [i for i in candidates if spare[i] or any(sheet.sample(i))]
    if not candidates:
        raise sheet.header_error("no column holds the vertices: name one with --id-column")
    if spare[candidates[0]]:
        columns.find("id_column", (spare[candidates[0]],))  # refuses two of one name
    if len(spare) == 1:
        return candidates[0]

    @functools.cache
    def share(position: int) -> float:
        cells = sheet.sample(position)
        if len(set(cells)) < len(cells) or not any(cells):
            return 0
        return sum(register.knows(cells)) / max(len(cells), 1)

    def starts_with_a_vertex(position: int) -> bool:  # far quicker than `share` on a large network
        return any(register.knows([cell])[0] for cell in sheet.sample(position)[:2])

    fitting = (i for i in candidates if starts_with_a_vertex(i) or share(i))
    best = candidates[0] if len(candidates) == 1 else next(fitting, candidates[0])
    if spare[best] in echoes:
        return best
    # Row numbers pass for ids wherever the ids are small, so then any other column is a rival.
    cells = sheet.sample(best)
    counts = any(cells == [str(k + first) for k in range(len(cells))] for first in (0, 1))
    is_index = spare[best] in INDEX_NAMES
    for rival in spare if counts or is_index else candidates:
        if spare[rival] in INDEX_NAMES or sheet.sample(rival) == cells:
            continue
        if not starts_with_a_vertex(rival):
            continue
        if share(rival) >= (share(best) or 1 if is_index or rival in candidates else 1):
            doubt = (
                f"{columns.title(best)} and {columns.title(rival)} could each hold the vertices; "
                "name one with --id-column"
            )
            if is_index:
                raise sheet.header_error(doubt)
            sheet.note(f"{doubt} (the first is used)")
            break
    return best


def _echoes(arcs: Columns | None) -> tuple[str, ...]:
    """What the arcs call a vertex: "node_id" beside "from_node_id", "osmid" beside "u"."""
    name = "" if arcs is None else arcs.plain.get(arcs.chosen["from_column"], "")
    if name == "u":
        return ("osmid",)
    noun = re.sub(r"^(from|source|start|init)|(from|[01])$", "", name)
    return (noun, noun + "id") if noun not in ("", "id", name) else ()
