"""Find a table's header, its delimiter, and the columns that we need."""

import csv
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from nbflow.io.options import Options, flag
from nbflow.io.text.numerals import parse_number
from nbflow.io.text.source import Source, quoted

HEADER_LINES, HEADER_BYTES = 100, 2**16  # the header lies within both

_Pairs = tuple[tuple[str, str], ...]

_END_NAMES: _Pairs = (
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
_CAPACITY_NAMES: tuple[str, ...] = ("capacity", "cap", "snom")
_VERTEX_CAPACITY_NAMES = (*_CAPACITY_NAMES, "vertexcapacity", "nodecapacity")
_ID_NAMES = ("id", "nodeid", "vertexid", "osmid", "node", "vertex", "bus", "label", "name")
_XY_NAMES = (
    ("x", "y"),
    ("xcoord", "ycoord"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
    ("easting", "northing"),
)
_NOISE = re.compile(r"[(\[].*|[\s_.#%-]", re.DOTALL)  # a unit in brackets, and word breaks


class Header(NamedTuple):
    source: Source
    names: list[str]  # for a table with no header, the positions from "1" on
    delimiter: str
    line: int
    lines: int  # how many come before the first row

    def error(self, message: str) -> ValueError:
        listed = ", ".join(quoted(name) for name in self.names[:24])
        more = ", ..." if len(self.names) > 24 else ""
        return self.source.error(f"{message} (the columns are {listed}{more})", self.line)

    def find(self, options: Options, option: str, usual: tuple[str, ...]) -> int | None:
        """The position of the column that an option names, or else of one with a usual name."""
        asked = getattr(options, option)
        if asked is None:
            found = [i for i, name in enumerate(self.names) if _plain(name) in usual]
        else:
            found = _named(self.names, str(asked))
            if not found and str(asked) in (places := _places(self.names)):
                found = [places.index(str(asked))]
            if not found:
                raise self.error(f"{flag(option)} {quoted(str(asked))} is not a column")
        if len(found) > 1:
            first, second = (f"{quoted(self.names[i])} (column {i + 1})" for i in found[:2])
            message = f"choose between {first} and {second} with {flag(option)}"
            raise self.source.error(message, self.line)
        return found[0] if found else None

    def find_pair(
        self, options: Options, pair: tuple[str, str], usual: _Pairs
    ) -> tuple[int | None, int | None]:
        """Two columns. Names that belong together win over a lone one, such as "source"."""
        present = set(map(_plain, self.names))
        firsts, seconds = zip(*([p for p in usual if present.issuperset(p)] or usual), strict=True)
        return self.find(options, pair[0], firsts), self.find(options, pair[1], seconds)


def _plain(name: str) -> str:
    return _NOISE.sub("", name.casefold())


def _places(names: list[str]) -> list[str]:
    return [str(i + 1) for i in range(len(names))]


def _named(names: list[str], asked: str) -> list[int]:
    exact = [i for i, name in enumerate(names) if name == asked]
    return exact or [i for i, name in enumerate(names) if _plain(name) == (_plain(asked) or None)]


def _candidates(source: Source) -> Iterator[Header]:
    """Each of the first lines under each delimiter. Blanks come last, since titles have them."""
    text = source.head[:HEADER_BYTES].decode(errors="replace")
    lines = [line + "\n" for line in text.split("\n")[:-1][:HEADER_LINES]]
    for delimiters in ",;\t|", " ":
        for i, line in enumerate(lines):
            for delimiter in delimiters:
                if delimiter == " ":
                    rest = [" ".join(line.split())]
                elif delimiter in line and not line.lower().startswith("sep="):
                    rest = lines[i:]
                else:
                    continue
                reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True)
                names = [name.strip() for name in next(reader, [])]
                if names[:1] in (["#"], ["%"]) and delimiter == " ":  # as numpy.savetxt writes it
                    del names[0]
                if sum(map(bool, names)) > 1:
                    yield Header(source, names, delimiter, i + 1, i + reader.line_num)


def _best(source: Source, score: Callable[[list[str]], int]) -> Header:
    """The first line with the highest score; of that line's readings, the one with most columns."""
    best, most = None, 0
    for header in _candidates(source):
        points = score(header.names)
        if best is None:
            best, most = header, points
        elif header.delimiter == " " != best.delimiter and most > 1:
            break
        elif header.line == best.line and header.delimiter != " ":
            if (points, len(header.names)) > (most, len(best.names)):
                best, most = header, points
        elif points > most and (points > 2 or not any(map(_is_number, header.names))):
            best, most = header, points  # but never a row of data whose labels are u and v
    if best is None:
        raise source.error(
            f"no table found: expected column names within the first {HEADER_LINES} lines", 1
        )
    return best


def _is_number(name: str) -> bool:
    return parse_number(name.replace(",", ".")) is not None


def _has(names: list[str], asked: str | int | None, usual: tuple[str, ...]) -> bool:
    if asked is not None and not str(asked).isdigit() and _named(names, str(asked)):
        return True
    return any(_plain(name) in usual for name in names)


def _check_is_header(header: Header, chosen: dict[str, int | None], options: Options) -> None:
    """Columns picked by position alone would take a first row of data for a header."""
    asked = {str(getattr(options, option)) for option, at in chosen.items() if at is not None}
    if asked <= set(_places(header.names)):
        if any(at is not None and _is_number(header.names[at]) for at in chosen.values()):
            fix = "give --no-header" if "to_column" in chosen else "add one"
            raise header.error(f"this looks like data, not a header; {fix}")


def arc_columns(source: Source, options: Options) -> tuple[Header, int, int, int | None]:
    """The header of an arc table, and the positions of its tails, heads and capacities."""
    tails, heads = zip(*_END_NAMES, strict=True)
    if options.header:
        header = _best(
            source,
            lambda names: (
                _has(names, options.from_column, tails)
                + _has(names, options.to_column, heads)
                + _has(names, options.capacity_column, _CAPACITY_NAMES)
            ),
        )
        ends, capacities = _END_NAMES, _CAPACITY_NAMES
    else:
        header = _first_row(source)
        ends, capacities = (("1", "2"),), ("3",)
    tail, head = header.find_pair(options, ("from_column", "to_column"), ends)
    if tail is None or head is None:
        raise header.error(
            "cannot tell which columns hold the ends of the arcs: name them with --from-column "
            "and --to-column, or give --no-header"
        )
    capacity = None
    if options.arc_capacity is None:
        capacity = header.find(options, "capacity_column", capacities)
        only_ends = sum(map(bool, header.names)) == 2
        if capacity is None and not (only_ends and options.vertices is not None):
            raise header.error(
                "no column holds the capacities: name one with --capacity-column, or give every "
                "arc the same with --arc-capacity"
            )
    if options.header:
        chosen = {"from_column": tail, "to_column": head, "capacity_column": capacity}
        _check_is_header(header, chosen, options)
    if len({tail, head, capacity}) < 3:
        raise header.error("the two ends and the capacity must be different columns")
    return header, tail, head, capacity


def _first_row(source: Source) -> Header:
    """The stand-in header of a table that has none. A comma beside another delimiter is data."""
    lines = source.head[:HEADER_BYTES].decode(errors="replace").split("\n")
    first = next((i for i, line in enumerate(lines) if line.strip()[:1] not in "#%"), 0)
    rows = [header for header in _candidates(source) if header.line == first + 1]
    if not rows:
        raise source.error("expected a row with at least two columns", first + 1)
    row = min(rows, key=lambda header: "\t;|, ".index(header.delimiter))
    while not row.names[-1]:
        row.names.pop()
    return row._replace(names=_places(row.names), lines=first)


def vertex_columns(
    source: Source, options: Options
) -> tuple[Header, int, int | None, tuple[int, int] | None]:
    """The header of a vertex table, and the positions of its ids, capacities and coordinates."""
    xs, ys = zip(*_XY_NAMES, strict=True)
    header = _best(
        source,
        lambda names: (
            _has(names, options.id_column, _ID_NAMES)
            + _has(names, options.vertex_capacity_column, _VERTEX_CAPACITY_NAMES)
            + _has(names, options.x_column, xs)
            + _has(names, options.y_column, ys)
        ),
    )
    present = set(map(_plain, header.names))
    likeliest = tuple(name for name in _ID_NAMES if name in present)[:1]
    if (label := header.find(options, "id_column", likeliest)) is None:
        raise header.error("no column holds the vertices: name one with --id-column")
    capacity = header.find(options, "vertex_capacity_column", _VERTEX_CAPACITY_NAMES)
    x, y = header.find_pair(options, ("x_column", "y_column"), _XY_NAMES)
    xy = None if x is None or y is None else (x, y)
    if xy is None and (options.x_column is not None or options.y_column is not None):
        raise header.error("name both coordinates, with --x-column and --y-column")
    if capacity is None and (xy is None or any("capacit" in name for name in present)):
        raise header.error(
            "cannot tell which column holds the capacities: name it with --vertex-capacity-column"
        )
    chosen = {"id_column": label, "vertex_capacity_column": capacity, "x_column": x, "y_column": y}
    _check_is_header(header, chosen, options)
    return header, label, capacity, xy
