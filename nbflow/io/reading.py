"""`read`: from a file of any format to a network with its terminals and labels."""

import dataclasses
from typing import Any

from nbflow.io.formats.catalog import format_to_read
from nbflow.io.grid_reading import grid_file
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options
from nbflow.io.terminals import labelled_terminals
from nbflow.io.text.label_text import LabelIndex
from nbflow.io.text.source import FilePath, open_source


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
        kind = format_to_read(source, how)
        if kind.read_grid is not None:
            return grid_file(kind.read_grid(source, how, False), how, sources, sinks)
        assert kind.read_network is not None
        file = kind.read_network(source, how)
    index = LabelIndex(file.network.labels or ())
    if sources is not None:
        file.sources = labelled_terminals(sources, index, "sources", source.name)
    if sinks is not None:
        file.sinks = labelled_terminals(sinks, index, "sinks", source.name)
    return file
