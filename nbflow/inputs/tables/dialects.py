"""The tables that other tools write, as data. docs/tables.md lists them.

Names are in lower case and without word breaks, as `plain_name` makes them.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

# Our own tables put an apostrophe before such a label, or a spreadsheet would run it.
FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")


class Dialect(NamedTuple):
    title: str
    signs: tuple[str, ...] = ()  # a table is of this dialect if it has all columns of one of these
    words: tuple[str, str] | None = None  # and if this column starts with one of these words
    capacity: tuple[str, ...] = ()  # its capacity columns, of which the first needs no option
    two_way: bool = False  # every row is
    columns: Mapping[str, str] = {}  # the column that stands for an option
    scales: Mapping[str, str] = {}  # likewise, but only beside one of its own capacity columns
    lists_both_ways: bool = False  # a two-way link may have a row for each direction
    zero_is_no_limit: bool = False
    harmless: tuple[str, ...] = ()  # columns that it defines as having no bearing on capacity


DIALECTS = {
    "nbflow": Dialect(
        "nbflow's own table",
        signs=("kind from to capacity",),
        words=("kind", "arc vertex supply demand"),
        columns={"kind": "kind"},
    ),
    "gmns": Dialect(
        "GMNS links",
        signs=("fromnodeid tonodeid linkid", "fromnodeid tonodeid directed"),
        capacity=("capacity",),
        columns={"directed_column": "directed"},
        scales={"lanes_column": "lanes"},
    ),
    "pypsa": Dialect(
        "PyPSA lines",
        signs=("bus0 bus1 snom", "bus0 bus1 snomopt"),
        capacity=("snom", "snomopt"),
        two_way=True,
        columns={"active_column": "active"},
        scales={"derating_column": "smaxpu"},
        harmless=("numparallel", "circuits"),
    ),
    "pypsa-links": Dialect(
        "PyPSA links",
        signs=("bus0 bus1 pnom", "bus0 bus1 pnomopt"),
        capacity=("pnom", "pnomopt"),
        columns={"active_column": "active"},
        scales={"derating_column": "pmaxpu", "least_share": "pminpu"},
    ),
    "matpower": Dialect(
        "MATPOWER branches",
        signs=("fbus tbus ratea",),
        capacity=("ratea", "rateb", "ratec"),
        two_way=True,
        columns={"active_column": "status brstatus"},
        zero_is_no_limit=True,
    ),
    "pgrouting": Dialect(
        "pgRouting edges",
        signs=("capacity reversecapacity",),
        capacity=("capacity",),
        columns={"reverse_capacity_column": "reversecapacity"},
    ),
    "gephi": Dialect(
        "Gephi edges",
        signs=("source target type",),
        words=("type", "directed undirected mutual mixed"),
        columns={"directed_column": "type"},
    ),
    "osmnx": Dialect(
        "OSMnx edges",
        signs=("u v oneway", "u v osmid", "u v key", "osmid oneway"),
        columns={"directed_column": "oneway"},
        lists_both_ways=True,
        harmless=("lanes",),
    ),
    "plain": Dialect("plain table"),
}
