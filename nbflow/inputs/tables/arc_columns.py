"""Decide which column of a table of arcs plays which part."""

from nbflow.inputs.tables.column_names import CAPACITY_NAMES, Columns, end_names
from nbflow.inputs.tables.dialects import DIALECTS, Dialect
from nbflow.inputs.tables.quantities import is_number
from nbflow.inputs.tables.sheet import Sheet
from nbflow.inputs.tables.table_options import TableOptions
from nbflow.inputs.tables.words import as_word

ENDS = "from_column", "to_column"

# An option, and the one that says the same in the opposite sense.
_PARTS = {
    "reverse_capacity_column": None,
    "lanes_column": None,
    "derating_column": None,
    "least_share": None,
    "kind": None,
    "directed_column": "two_way_column",
    "two_way_column": "directed_column",
    "active_column": "closed_column",
    "closed_column": "active_column",
}


def choose_arc_columns(
    sheet: Sheet, options: TableOptions, has_vertices: bool
) -> tuple[Columns, Dialect]:
    columns = Columns(sheet, options)
    dialect = _dialect(columns) if options.dialect is None else DIALECTS[options.dialect]
    pairs = end_names(columns.present) if sheet.has_header else (("1", "2"),)
    tail, head = columns.find_pair(ENDS, pairs)
    if tail is None or head is None:
        hint = ", or give --no-header" if sheet.header_line is not None else ""
        raise sheet.header_error(
            "cannot tell which columns hold the ends of the arcs: name them with --from-column "
            f"and --to-column{hint}"
        )
    capacity = None if options.arc_capacity is not None else _capacity(columns, dialect)
    only_ends = sum(bool(sheet.names[i]) for i in columns.plain) <= 2
    if capacity is None and options.arc_capacity is None and not (only_ends and has_vertices):
        raise sheet.header_error(
            "no column holds the capacities: name one with --capacity-column, or give every "
            "arc the same with --arc-capacity"
        )
    if sheet.has_header and sheet.header_line is not None and columns.by_position(*columns.chosen):
        if any(is_number(sheet.names[i]) for i in columns.chosen.values()):
            raise sheet.header_error("this looks like data, not a header; give --no-header")
    if len({tail, head, capacity}) < 3:
        raise sheet.header_error("the two ends and the capacity must be different columns")

    usual = dict(dialect.columns)
    if capacity is not None and columns.plain.get(capacity) in dialect.capacity:
        usual |= dialect.scales
    elif capacity is not None:  # the dialect's backward capacity is of another kind than this
        usual.pop("reverse_capacity_column", None)
    for option, opposite in _PARTS.items():
        if opposite is None or getattr(options, opposite) is None:
            columns.find_spare(option, tuple(usual.get(option, "").split()))
    return columns, dialect


def _dialect(columns: Columns) -> Dialect:
    for dialect in DIALECTS.values():
        if not any(columns.present.issuperset(sign.split()) for sign in dialect.signs):
            continue
        if dialect.words is None:
            return dialect
        name, words = dialect.words
        position = next(i for i, plain in columns.plain.items() if plain == name)
        found = set(map(as_word, columns.sheet.sample(position))) - {""}
        if found and found <= set(words.split()):
            return dialect
    return DIALECTS["plain"]


def _capacity(columns: Columns, dialect: Dialect) -> int | None:
    usual = CAPACITY_NAMES if columns.sheet.has_header else ("3",)
    own = tuple(name for name in dialect.capacity if name in columns.present)[:1]
    return columns.find("capacity_column", own if columns.present.isdisjoint(usual) else usual)
