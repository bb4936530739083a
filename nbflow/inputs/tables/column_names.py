"""The usual names of columns, and how an option or such a name finds its column."""

import re
from collections.abc import Callable

from nbflow.inputs.tables.quantities import is_number
from nbflow.inputs.tables.sheet import Sheet, quoted
from nbflow.inputs.tables.table_options import ColumnName, TableOptions, flag

Pairs = tuple[tuple[str, str], ...]
HeaderTest = Callable[[list[str]], bool]

END_NAMES: Pairs = (
    ("from", "to"),
    ("source", "target"),
    ("tail", "head"),
    ("u", "v"),
    ("bus0", "bus1"),
    ("src", "dst"),
    ("origin", "destination"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("frombus", "tobus"),
    ("initnode", "termnode"),
    ("node1", "node2"),
)
# These count only as a pair, and only where none of the above is found.
RARE_END_NAMES: Pairs = (
    ("fbus", "tbus"),
    ("fromid", "toid"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("startnode", "endnode"),
    ("anode", "bnode"),
    ("fnode", "tnode"),
    ("fromjunction", "tojunction"),
)
CAPACITY_NAMES: tuple[str, ...] = ("capacity", "cap", "snom")
VERTEX_CAPACITY_NAMES = (*CAPACITY_NAMES, "vertexcapacity", "nodecapacity")
ID_NAMES = ("id", "nodeid", "vertexid", "osmid", "node", "vertex", "bus", "label", "name")
INDEX_NAMES = ("", "unnamed:0", "index")  # what pandas and R call row names
XY_NAMES: Pairs = (
    ("x", "y"),
    ("xcoord", "ycoord"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
    ("easting", "northing"),
)
_NOISE = re.compile(r"[(\[].*|[\s_.#%~-]", re.DOTALL)  # a unit in brackets, and word breaks
_SHARE = re.compile(r"%|\b(percent|pct|p\.?u|used|utili[sz]\w*|loading)\b", re.I)


def plain_name(name: str) -> str:
    return _NOISE.sub("", name.casefold())


def is_share(name: str) -> bool:
    """Whether a column's unit makes it a part of something, as in "capacity (%)"."""
    return _SHARE.search(name[:200]) is not None


def places(names: list[str]) -> list[str]:
    return [str(i + 1) for i in range(len(names))]


def _named(names: list[str], asked: str) -> list[int]:
    exact = [i for i, name in enumerate(names) if name == asked]
    plain = plain_name(asked) or None
    return exact or [i for i, name in enumerate(names) if plain_name(name) == plain]


class Columns:
    """Finds the columns of a sheet, and remembers which have been given a part."""

    def __init__(self, sheet: Sheet, options: TableOptions) -> None:
        self.sheet, self._options = sheet, options
        hidden = {i for name in options.ignored for i in _named(sheet.names, name)}
        self.plain = {i: plain_name(name) for i, name in enumerate(sheet.names) if i not in hidden}
        self.present = set(self.plain.values())
        self.chosen: dict[str, int] = {}  # by option

    def unused(self) -> dict[int, str]:
        return {i: name for i, name in self.plain.items() if i not in self.chosen.values()}

    def title(self, position: int) -> str:
        name = self.sheet.names[position]
        return quoted(name) if name and self.sheet.has_header else f"column {position + 1}"

    def find(self, option: str, usual: tuple[str, ...] = ()) -> int | None:
        """The position of the column that an option names, or else of one with a usual name."""
        names, asked = self.sheet.names, getattr(self._options, option, None)
        if asked is None:
            found = [i for i, name in self.plain.items() if name in usual]
            if "capacity" in option:
                found = [i for i in found if not is_share(names[i])] or found
        else:
            found = _named(names, str(asked))
            if not found and str(asked) in places(names):
                found = [int(asked) - 1]
            if not found:
                message = f"{flag(option)} {quoted(str(asked))} is not a column"
                raise self.sheet.header_error(message)
        if len(found) > 1:
            first, second = (f"{quoted(names[i])} (column {i + 1})" for i in found[:2])
            message = f"choose between {first} and {second} with {flag(option)}"
            raise self.sheet.error(message, self.sheet.header_line)
        if not found:
            return None
        if asked is None and "capacity" in option and is_share(names[found[0]]):
            self.sheet.note(
                f"{self.title(found[0])} is taken for the capacity, but looks like a share of it; "
                f"name the right column with {flag(option)}"
            )
        self.chosen[option] = found[0]
        return found[0]

    def find_spare(self, option: str, usual: tuple[str, ...]) -> int | None:
        """As `find`, but a usual name does not count if its column has another part."""
        spare = set(self.unused().values())
        return self.find(option, tuple(name for name in usual if name in spare))

    def find_pair(self, pair: tuple[str, str], usual: Pairs) -> tuple[int | None, int | None]:
        """Two columns. Names that belong together win over a lone one, such as "source"."""
        whole = [names for names in usual if self.present.issuperset(names)]
        firsts, seconds = zip(*(whole or usual), strict=True)
        return self.find(pair[0], firsts), self.find(pair[1], seconds)

    def by_position(self, *options: str) -> bool:
        """Whether these columns, as far as there are any, were picked by their positions alone."""
        asked = {str(getattr(self._options, option)) for option in options if option in self.chosen}
        return asked <= set(places(self.sheet.names))


def end_names(present: set[str]) -> Pairs:
    """The pairs of names to look for among these."""
    rare = tuple(pair for pair in RARE_END_NAMES if present.issuperset(pair))
    tails, heads = zip(*END_NAMES, strict=True)
    return rare if rare and (present.isdisjoint(tails) or present.isdisjoint(heads)) else END_NAMES


def _has(names: list[str], asked: ColumnName, usual: tuple[str, ...]) -> bool:
    if asked is not None and not str(asked).isdigit() and _named(names, str(asked)):
        return True
    return any(plain_name(name) in usual for name in names)


def _tests(parts: Callable[[list[str]], list[bool]]) -> list[HeaderTest]:
    def some(least: int) -> HeaderTest:
        return lambda names: sum(parts(names)) >= least and not any(map(is_number, names))

    return [lambda names: sum(parts(names)) >= 3, some(2), some(1)]


def arc_header_tests(options: TableOptions) -> list[HeaderTest]:
    """What marks a line as the header of a table of arcs, the surest sign first."""

    def parts(names: list[str]) -> list[bool]:
        tails, heads = zip(*end_names(set(map(plain_name, names))), strict=True)
        year = str(options.capacity_column) in set(names) - set(places(names))  # as in "2030"
        return [
            _has(names, options.from_column, tails),
            _has(names, options.to_column, heads),
            _has(names, options.capacity_column, CAPACITY_NAMES) or year,
        ]

    return _tests(parts)


def vertex_header_tests(options: TableOptions) -> list[HeaderTest]:
    """Likewise for a table of vertices."""
    xs, ys = zip(*XY_NAMES, strict=True)

    def parts(names: list[str]) -> list[bool]:
        return [
            _has(names, options.id_column, ID_NAMES),
            _has(names, options.vertex_capacity_column, VERTEX_CAPACITY_NAMES),
            _has(names, options.supply_column, ("supply",)),
            _has(names, options.demand_column, ("demand",)),
            _has(names, options.x_column, xs),
            _has(names, options.y_column, ys),
        ]

    return _tests(parts)
