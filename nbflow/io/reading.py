"""`read`: from a file of any format to a network with its terminals and labels."""

import dataclasses
import functools
import re
from pathlib import PurePath
from typing import Any

import numpy as np

from nbflow._base.types import INF
from nbflow.io.arc_list import NumberedArcs
from nbflow.io.formats.dimacs import read_dimacs
from nbflow.io.formats.grid_files import ESRI_KEYS, NPY_MAGIC, Grid, read_esri, read_npy
from nbflow.io.formats.table import read_arc_table, read_vertex_table
from nbflow.io.formats.tntp import read_tntp
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options
from nbflow.io.terminals import grid_terminals, labelled_terminals
from nbflow.io.text.interning import Interner
from nbflow.io.text.label_text import LabelIndex, settle_labels
from nbflow.io.text.numerals import Numbers, vertex_numbers
from nbflow.io.text.source import FilePath, Source, open_source
from nbflow.labels import Labels
from nbflow.network import Network
from nbflow.raster import raster_network

_PIECE = 2**16
_SUFFIXES = {
    ".max": "dimacs",
    ".dimacs": "dimacs",
    ".tntp": "tntp",
    ".csv": "table",
    ".tsv": "table",
    ".asc": "esri",
    ".npy": "npy",
}
_SIGNS = {
    "dimacs": re.compile(rb"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$", re.I | re.M),
    "tntp": re.compile(rb"^[ \t]*<NUMBER OF ", re.I | re.M),
    "esri": re.compile(rb"\A\s*(%s)[ \t]+[-+\d]" % "|".join(ESRI_KEYS).encode(), re.I),
}


def read(
    path: FilePath,
    *,
    sources: Any = None,
    sinks: Any = None,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    undirected: bool = False,
    header: bool = True,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    capacity_column: str | int | None = None,
    arc_capacity: float | None = None,
    label_match: str | None = None,
    vertices: FilePath | None = None,
    id_column: str | int | None = None,
    vertex_capacity_column: str | int | None = None,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    connectivity: int = 4,
) -> NetworkFile:
    """Read a network from a DIMACS, TNTP, CSV, TSV, ESRI ASCII or .npy file, gzipped or not.

    ``nbflow solve`` has the same options, and messages name them as its flags.

    Parameters
    ----------
    path : str or path-like
    sources, sinks : optional
        Terminals by the file's own labels: one, several, or a string such as ``"3,4"``. They
        replace those of a DIMACS file. For a grid: a grid file whose positive cells are the
        terminals, a mask, ``(row, column)`` pairs, or ``"top"``, ``"bottom"``, ``"left"``,
        ``"right"``.
    format : {"dimacs", "tntp", "table", "esri", "npy"}, optional
        By default the content decides, and then the name.
    encoding : str, optional
        The code page of a file whose labels are neither UTF-8 nor UTF-16.
    decimal : {".", ","}, optional
        The decimal mark, for a file whose numbers leave it open.
    undirected : bool, default False
        Add the reverse of each arc: arc ``m + i`` is the reverse of arc ``i``.
    header : bool, default True
        False if a table has no header; its columns are then from, to and capacity.
    from_column, to_column, capacity_column : str or int, optional
        Columns of a table, by name or by position from 1, if they have no usual name.
    arc_capacity : int or float, optional
        One capacity for every arc of a table, in place of a column.
    label_match : {"exact", "loose"}, optional
        Whether labels that differ only in case or spacing are two vertices or one.
    vertices : str or path-like, optional
        A table of vertex capacities, coordinates or both.
    id_column, vertex_capacity_column, x_column, y_column : str or int, optional
        Columns of that table, if they have no usual name.
    connectivity : {4, 8}, default 4
        The neighbours of a grid's cell.

    Returns
    -------
    NetworkFile
        With `network`, `sources`, `sinks` and `labels`, and for a grid `cost` and `header`.

    Raises
    ------
    ValueError
        If the file is malformed, ambiguous or past a limit. The message names the file and line.
    OSError
        If it cannot be opened.

    Examples
    --------
    >>> import pathlib, nbflow
    >>> _ = pathlib.Path("roads.csv").write_text("from,to,capacity\\nA,B,5\\nB,C,3\\nA,C,1\\n")
    >>> roads = nbflow.read("roads.csv", sources="A", sinks="C")
    >>> roads.labels
    ('A', 'B', 'C')
    >>> nbflow.max_flow(roads.network, roads.sources, roads.sinks).value
    4
    """
    given = locals()
    how = Options(**{field.name: given[field.name] for field in dataclasses.fields(Options)})
    with open_source(path, how.encoding) as source:
        format = how.format or _detect(source)
        if unused := how.unused_by(format):
            raise source.error(f"{unused} does not apply to a file of the format {format!r}")
        if format in ("esri", "npy"):
            grid = (read_esri if format == "esri" else read_npy)(source, how)
            return _grid_file(grid, how, sources, sinks)
        ends: list[Any] = [[], []]
        if format == "table":
            network = _table_network(source, how)
        else:
            arcs = (read_dimacs if format == "dimacs" else read_tntp)(source, how)
            network, ends = _numbered_network(arcs, how), [arcs.sources, arcs.sinks]
    index = LabelIndex(network.labels or ())
    for i, (named, what) in enumerate([(sources, "sources"), (sinks, "sinks")]):
        if named is not None:
            ends[i] = labelled_terminals(named, index, what, source.name)
    return NetworkFile(network, np.array(ends[0], np.int64), np.array(ends[1], np.int64))


def suffix_of(name: str) -> str:
    """The suffix of a file's name in lower case, before any ".gz"."""
    return PurePath(name.lower().removesuffix(".gz")).suffix


def _detect(source: Source) -> str:
    if source.start.startswith(NPY_MAGIC):
        return "npy"
    named = _SUFFIXES.get(suffix_of(source.name))
    if named == "npy":
        return named
    if not source.head.strip():
        raise source.error("is empty" if source.is_small else "starts with only blank lines")
    start = source.head[: 2**16]
    return next((f for f, sign in _SIGNS.items() if sign.search(start)), named or "table")


def _grid_file(grid: Grid, options: Options, sources: Any, sinks: Any) -> NetworkFile:
    ends = [
        np.flatnonzero(grid_terminals(() if given is None else given, grid, options, what))
        for given, what in ((sources, "sources"), (sinks, "sinks"))
    ]
    network = functools.partial(raster_network, grid.values, options.connectivity)
    return NetworkFile(network, ends[0], ends[1], grid)


def _table_network(source: Source, options: Options) -> Network:
    interner = Interner(source)
    tail, head, capacity = read_arc_table(source, options, interner).arrays()
    in_arcs = len(interner)
    table = None if options.vertices is None else read_vertex_table(options, interner.ids)
    labels, vertex = settle_labels(
        interner,
        lambda label: source if table is None or label < in_arcs else table.source,
        options.label_match,
    )
    if vertex is not None:
        for ends in tail, head:  # in place and in pieces, which spares two large copies
            for i in range(0, len(ends), _PIECE):
                ends[i : i + _PIECE] = vertex.take(ends[i : i + _PIECE])
        table = table and table._replace(vertex=vertex[table.vertex])
    limits = xy = None
    if table is not None:
        table.check_spelling(labels, tail, head)
        limits, xy = table.per_vertex(labels)
    distinct = Labels(labels, check=False)
    return Network(tail, head, capacity, limits, n=len(labels), xy=xy, labels=distinct)


def _numbered_network(arcs: NumberedArcs, options: Options) -> Network:
    labels = range(1, arcs.n + 1)
    limits: Numbers | None = None
    xy = None
    if options.vertices is not None:
        table = read_vertex_table(options, functools.partial(vertex_numbers, n=arcs.n))
        limits, xy = table.per_vertex(labels)
    if arcs.closed:
        limits = np.full(arcs.n, INF) if limits is None else limits
        limits[: arcs.closed] = 0
    return Network(*arcs.arrays(), limits, n=arcs.n, xy=xy, labels=labels)
