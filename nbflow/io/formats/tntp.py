"""Read TNTP road networks: `<KEY> value` lines, then a link a line; `~` starts a comment."""

import re

from nbflow.io.arc_list import NumberedArcs, parse_count
from nbflow.io.network_file import NetworkFile
from nbflow.io.numbered import numbered_file
from nbflow.io.options import Options
from nbflow.io.text.fields import split_rows
from nbflow.io.text.source import Source, quoted

TNTP_SIGN = re.compile(rb"^[ \t]*<NUMBER OF ", re.I | re.M)

_ENTRY = re.compile(r"<([^<>]*)>(.*)")
_NODES, _LINKS, _FIRST_THRU = "NUMBER OF NODES", "NUMBER OF LINKS", "FIRST THRU NODE"
_COLUMNS = ("init_node", "term_node", "capacity")


def read_tntp(source: Source, options: Options) -> NetworkFile:
    counts: dict[str, tuple[int, int]] = {}  # the value of each key, and its line
    positions = 0, 1, 2
    number, line = 0, ""
    for number, raw in enumerate(source.head.split(b"\n"), 1):
        line = raw.decode(errors="replace").strip()
        if line.startswith("~"):
            names = line[1:].lower().replace(";", " ").replace(" node", "_node").split()
            if all(name in names for name in _COLUMNS):
                tail, head, capacity = map(names.index, _COLUMNS)
                positions = tail, head, capacity
        elif entry := _ENTRY.fullmatch(line):
            key = " ".join(entry[1].upper().split())
            if key in counts:
                raise source.error(f"<{key}> is given twice", number)
            if key in (_NODES, _LINKS, _FIRST_THRU):
                counts[key] = parse_count(source, entry[2].strip(), f"<{key}>", number), number
        elif line:
            break
    for key in _NODES, _LINKS, _FIRST_THRU:  # without the last, zones would carry traffic
        if key not in counts:
            raise source.error(f"expected <{key}> before {quoted(line)}", number)
    source.skip_lines(number - 1)

    arcs = NumberedArcs(source, options, counts[_NODES][0], *counts[_LINKS])
    first_thru, number = counts[_FIRST_THRU]
    if first_thru > arcs.n + 1:
        raise source.error(f"<{_FIRST_THRU}> is {first_thru}, but there are {arcs.n} nodes", number)
    arcs.closed = max(first_thru - 1, 0)
    for rows in split_rows(source, blank=b";"):
        arcs.add_rows(rows.select(rows.initials() != ord("~")), positions)
    arcs.check_complete()
    return numbered_file(arcs, options)
