"""The network of a file that numbers its vertices, with what a table of vertices adds."""

import functools

import numpy as np

from nbflow._base.types import INF
from nbflow.io.arc_list import NumberedArcs
from nbflow.io.formats.table import read_vertex_table
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options
from nbflow.io.text.numerals import Numbers, vertex_numbers
from nbflow.network import Network


def numbered_file(arcs: NumberedArcs, options: Options) -> NetworkFile:
    labels = range(1, arcs.n + 1)
    limits: Numbers | None = None
    xy = None
    if options.vertices is not None:
        table = read_vertex_table(options, functools.partial(vertex_numbers, n=arcs.n))
        limits, xy = table.per_vertex(labels)
    if arcs.closed:
        limits = np.full(arcs.n, INF) if limits is None else limits
        limits[: arcs.closed] = 0
    net = Network(*arcs.arrays(), limits, n=arcs.n, xy=xy, labels=labels)
    return NetworkFile(net, np.array(arcs.sources, np.int64), np.array(arcs.sinks, np.int64))
