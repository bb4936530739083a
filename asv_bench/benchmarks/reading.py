"""asv: reading a network from a file, beside numpy.loadtxt on its bare numbers."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import nbflow

from .families import make
from .measure import repeat_times
from .scales import SCALE

# Per reader: the file's header, the format of an arc, and the function that reads it.
_READERS = {
    "DIMACS": ("p max {n} {m}\nn 1 s\nn 2 t\n", "a %d %d %d\n", nbflow.read),
    "CSV, integer labels": ("from,to,capacity\n", "%d,%d,%d\n", nbflow.read),
    "CSV, text labels": ("from,to,capacity\n", "bus%d,bus%d,%d\n", nbflow.read),
    "loadtxt": ("", "%d %d %d\n", np.loadtxt),
    "loadtxt, as int64": ("", "%d %d %d\n", partial(np.loadtxt, dtype=np.int64)),
}


def read_seconds(n: int) -> dict[str, float]:
    """The time of each reader on the arcs of a grid of n vertices."""
    case, seconds = make("two-grid", n), {}
    columns = case.tail + 1, case.head + 1, case.capacity
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "arcs")
        for name, (header, arc, read) in _READERS.items():
            header = header.format(n=len(case.vertex_capacity), m=len(rows))
            path.write_text(header + "".join(arc % row for row in rows))
            read(path)  # compiles
            seconds[name] = min(repeat_times(partial(read, path), 6))
    return seconds


class Read:
    params, param_names = [list(_READERS)], ["reader"]
    unit, timeout = "seconds", 900

    def setup_cache(self) -> dict[str, float]:
        return read_seconds(SCALE.n)

    def track_read(self, table: dict[str, float], reader: str) -> float:
        return table[reader]
