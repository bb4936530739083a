"""`read`: from a file of any format to a network with its terminals and labels."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.io.formats.catalog import Format, format_to_read, vertex_sheet
from nbflow.io.grid_reading import grid_file
from nbflow.io.loading import Loaded
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options
from nbflow.io.terminals import with_terminals
from nbflow.io.text.source import FilePath, Source, open_source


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
    layer: str | None = None,
    dialect: str | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    capacity_column: str | int | None = None,
    reverse_capacity_column: str | int | None = None,
    lanes_column: str | int | None = None,
    derating_column: str | int | None = None,
    directed_column: str | int | None = None,
    two_way_column: str | int | None = None,
    active_column: str | int | None = None,
    closed_column: str | int | None = None,
    ignore_columns: str | Sequence[str] | None = None,
    arc_capacity: float | None = None,
    missing_capacity: float | None = None,
    label_match: str | None = None,
    vertices: FilePath | None = None,
    vertex_layer: str | None = None,
    id_column: str | int | None = None,
    vertex_capacity_column: str | int | None = None,
    supply_column: str | int | None = None,
    demand_column: str | int | None = None,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    connectivity: int = 4,
    regions: FilePath | None = None,
) -> NetworkFile:
    """Read a network or a grid from a file, gzipped or not.

    ``nbflow solve`` has the same options, and messages name them as its flags. What could
    change the answer, and is guessed or left unused, draws a warning.

    Parameters
    ----------
    path : str or path-like
    sources, sinks : optional
        Terminals by the file's own labels: one, several, or a string such as ``"3,4"``. They
        replace those that the file names, or that have a supply or a demand in it.
        For a grid: a grid file whose positive cells are the
        terminals, a mask, ``(row, column)`` pairs, or ``"top"``, ``"bottom"``, ``"left"``,
        ``"right"``.
    format : str, optional
        "table" (CSV and the like), "parquet", "xlsx", "geopackage", "graphml", "edgelist",
        "matpower", "tntp", "dimacs" or "mtx", or that of a grid, "geotiff", "esri" or "npy".
        By default the content decides, and then the name.
    encoding : str, optional
        The code page of a file whose labels are neither UTF-8 nor UTF-16.
    decimal : {".", ","}, optional
        The decimal mark, for a file whose numbers leave it open.
    undirected : bool, default False
        Add the reverse of each arc: arc ``m + i`` is the reverse of arc ``i``.
    header : bool, default True
        False if a table has no header; its columns are then from, to and capacity.
    layer, vertex_layer : str, optional
        The sheet of a workbook, or the layer of a GeoPackage, with the arcs and with the vertices.
    dialect : str, optional
        "gmns", "pypsa", "pypsa-links", "matpower", "pgrouting", "gephi", "osmnx" or "nbflow"; by
        default the columns decide. With "plain", only options give a column a meaning.
    from_column, to_column, capacity_column : str or int, optional
        Columns of a table, by name or by position from 1, if they have no usual name.
    reverse_capacity_column : str or int, optional
        The capacity against a row's direction. A negative capacity then means no arc.
    lanes_column, derating_column : str or int, optional
        Factors by which the capacity is multiplied.
    directed_column, two_way_column : str or int, optional
        A column that is true for the rows that run one way, or for those that run both ways.
    active_column, closed_column : str or int, optional
        A column that is true for the rows in use, or for those that carry nothing.
    ignore_columns : str or sequence of str, optional
        Names of columns to pass over, with no meaning and no warning.
    missing_capacity : int or float, optional
        The capacity of an arc whose cell is empty, ``NA`` or the like. By default that is an error.
    arc_capacity : int or float, optional
        One capacity for every arc of a table, in place of a column.
    label_match : {"exact", "loose"}, optional
        Whether labels that differ only in case, spacing, accents or leading zeros are
        two vertices or one.
    vertices : str or path-like, optional
        A table of the vertices' capacities, supplies, demands or coordinates.
    id_column, vertex_capacity_column, x_column, y_column : str or int, optional
        Columns of that table, if they have no usual name.
    supply_column, demand_column : str or int, optional
        Likewise, the most that each vertex sends and takes.
    connectivity : {4, 8}, default 4
        The neighbours of a grid's cell.
    regions : str or path-like, optional
        A grid of numbered areas. Integers in `sources` and `sinks` then pick them by number.

    Returns
    -------
    NetworkFile
        With `network`, `sources`, `sinks`, `supply`, `demand` and `labels`, and for a grid `cost`
        and `header`.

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
        loaded = _load(kind, source, dataclasses.replace(how, format=kind.name))
    return with_terminals(loaded, sources, sinks, source.name)


def _load(kind: Format, source: Source, options: Options) -> Loaded:
    assert kind.read_network is not None
    if options.vertices is None:
        return kind.read_network(source, options, [])
    with open_source(options.vertices, options.encoding) as other:
        listed = VertexSheet(vertex_sheet(other, options), options)
        return kind.read_network(source, options, [listed])
