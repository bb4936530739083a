"""Read TNTP road networks: `<KEY> value` lines, then a link a line; `~` starts a comment."""

import re

from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.column_names import CAPACITY_NAMES, END_NAMES, plain_name
from nbflow.io.arc_list import NumberedArcs, parse_count
from nbflow.io.loading import Loaded
from nbflow.io.numbered import load_numbered
from nbflow.io.options import Options
from nbflow.io.text.fields import split_rows
from nbflow.io.text.source import Source, quoted

TNTP_SIGN = re.compile(rb"^[ \t]*<NUMBER OF ", re.I | re.M)

_ENTRY = re.compile(r"<([^<>]*)>(.*)")
_NODES, _LINKS, _FIRST_THRU = "NUMBER OF NODES", "NUMBER OF LINKS", "FIRST THRU NODE"
_ZONES = "NUMBER OF ZONES"
_TAILS, _HEADS = zip(*END_NAMES, ("init", "term"), strict=True)


def read_tntp(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    counts: dict[str, tuple[int, int]] = {}  # the value of each key, and its line
    positions = 0, 1, 2
    number, line = 0, ""
    for number, raw in enumerate(source.head.split(b"\n"), 1):
        line = raw.decode(errors="replace").strip()
        if line.startswith("~"):
            positions = _positions(line[1:]) or positions
        elif entry := _ENTRY.fullmatch(line):
            key = " ".join(entry[1].upper().split())
            if key in counts:
                raise source.error(f"<{key}> is given twice", number)
            if key in (_NODES, _LINKS, _FIRST_THRU) or key == _ZONES and entry[2].strip().isdigit():
                counts[key] = parse_count(source, entry[2].strip(), f"<{key}>", number), number
        elif line:
            break
    for key in _NODES, _LINKS:
        if key not in counts:
            raise source.error(f"expected <{key}> before {quoted(line)}", number)
    source.skip_lines(number - 1)

    arcs = NumberedArcs(source, options, counts[_NODES][0], *counts[_LINKS])
    arcs.has_gaps = True
    arcs.first_through, number = counts.get(_FIRST_THRU, (1, 0))
    for rows in split_rows(source, blank=b";"):
        arcs.add_rows(rows.select(rows.initials() != ord("~")), positions)
    arcs.check_complete()
    loaded = load_numbered("TNTP", arcs, vertices)
    if arcs.first_through > arcs.n + 1 and loaded.zones == loaded.network.n:
        message = f"<{_FIRST_THRU}> is {arcs.first_through}, but there are {arcs.n} nodes"
        raise source.error(message, number)
    zones, number = counts.get(_ZONES, (0, 0))
    if _FIRST_THRU not in counts and 0 < zones < arcs.n:
        message = f"has no <{_FIRST_THRU}>, so traffic may pass through its {zones:,} zones"
        source.warn(f"{message}; add <{_FIRST_THRU}> {zones + 1} if it may not", number)
    return loaded


def _positions(comment: str) -> tuple[int, int, int] | None:
    """Those of the two ends and the capacity, if this comment names the columns."""
    text = re.sub(r"\([^()]*\)|;", "", comment[:1000].lower())
    for names in text.split("\t"), text.replace(" node", "_node").split():
        plain = [name for name in map(plain_name, names) if name]
        found = [
            [i for i, name in enumerate(plain) if name in usual]
            for usual in (_TAILS, _HEADS, CAPACITY_NAMES)
        ]
        # Only names that start the line are a header, and not a sentence that has these words.
        if all(len(at) == 1 for at in found) and max(found[0] + found[1]) <= 2:
            return found[0][0], found[1][0], found[2][0]
    return None
