"""`write`: a result as a table, as JSON or as a grid, and a network as DIMACS."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._base.types import IntArray
from nbflow.inputs.checks import as_vertices
from nbflow.io.atomic import replacing
from nbflow.io.formats.grid_files import Grid
from nbflow.io.formats.write_dimacs import dimacs_lines
from nbflow.io.formats.write_grid import SolvedGrid, cell_rows, esri_lines, grid_report, npy_bytes
from nbflow.io.formats.write_result import json_text, network_report, network_rows, table_text
from nbflow.io.network_file import NetworkFile
from nbflow.io.reading import suffix_of
from nbflow.io.text.source import FilePath
from nbflow.network import Network
from nbflow.raster import RasterResult
from nbflow.results import CutResult, check_result

_FORMATS = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "json",
    ".asc": "esri",
    ".npy": "npy",
    ".max": "dimacs",
    ".dimacs": "dimacs",
}


def output_format(path: FilePath, format: str | None, is_grid: bool) -> str:
    """The format to write, checked against what is to be written."""
    name = os.fsdecode(path)
    if format is None and (format := _FORMATS.get(suffix_of(name))) is None:
        raise ValueError(f"{name}: the name must end in one of {', '.join(_FORMATS)}, then any .gz")
    if format not in _FORMATS.values():
        known = ", ".join(map(repr, dict.fromkeys(_FORMATS.values())))
        raise ValueError(f"format must be one of {known}, not {format!r}")
    if format in ("esri", "npy") and not is_grid:
        raise ValueError(f"{name}: only the cut of a grid can be written as a grid")
    return format


def write(
    path: FilePath,
    net: NetworkFile | Network | ArrayLike,
    result: CutResult | RasterResult | None = None,
    *,
    sources: Any = None,
    sinks: Any = None,
    format: str | None = None,
) -> None:
    """Save a flow and its cut under the vertices' labels, or a network for other solvers.

    If the write fails, any old file is left whole. A name that ends in ``.gz`` is gzipped.

    Parameters
    ----------
    path : str or path-like
        Its suffix picks the format: ``.csv``, ``.tsv`` or ``.json`` for a result, ``.asc`` or
        ``.npy`` for the cut of a grid, ``.max`` or ``.dimacs`` for the network, with each vertex
        that has a capacity split in two.
    net : Network, what `read` returned, or the cost grid given to `raster_cut`
        A grid that `read` returned passes its header on.
    result : optional
        From `max_flow`, `min_cut` or `raster_cut`. Every format but DIMACS needs one.
    sources, sinks : optional
        For DIMACS, as for `max_flow`. By default those of `result`, else those that `read` found.
    format : {"csv", "tsv", "json", "esri", "npy", "dimacs"}, optional
        Overrides the suffix.

    Examples
    --------
    >>> import pathlib, nbflow
    >>> net = nbflow.Network([0, 1], [1, 2], [5, 4], labels=["well", "pump", "town"])
    >>> nbflow.write("flow.csv", net, nbflow.max_flow(net, "well", "town"))
    >>> print(pathlib.Path("flow.csv").read_text(), end="")
    kind,from,to,capacity,flow,cut
    arc,well,pump,5,4,0
    arc,pump,town,4,4,1
    """
    if isinstance(net, CutResult | RasterResult):
        raise TypeError("write takes the network before the result: write(path, net, result)")
    file = net if isinstance(net, NetworkFile) else _as_file(net)
    format = output_format(path, format, file.cost is not None)
    if format == "dimacs":
        pieces = dimacs_lines(file.network, *_terminals(file, result, sources, sinks))
    elif result is None:
        raise ValueError(f"writing {format} needs a result; only DIMACS holds a bare network")
    elif sources is not None or sinks is not None:
        raise ValueError("sources and sinks are only for DIMACS; a result carries its own")
    elif format == "json":
        pieces = json_text(report(file, result, whole=True))
    elif file.cost is None:
        pieces = table_text(network_rows(file.network, check_result(file.network, result)), format)
    else:
        grid = SolvedGrid.of(file, result)
        writers = {"esri": esri_lines, "npy": npy_bytes}
        pieces = writers[format](grid) if format in writers else table_text(cell_rows(grid), format)
    with replacing(path) as stream:
        stream.writelines(pieces)


def report(file: NetworkFile, result: CutResult | RasterResult, whole: bool) -> dict[str, Any]:
    """A result as `json_text` takes it."""
    if file.cost is not None:
        return grid_report(SolvedGrid.of(file, result), whole)
    return network_report(file.network, check_result(file.network, result), whole)


def _as_file(net: Network | ArrayLike) -> NetworkFile:
    none = np.empty(0, np.int64)
    if isinstance(net, Network):
        return NetworkFile(net, none, none)
    cost: NDArray[Any] = np.ma.filled(np.ma.asarray(net), 0)
    if cost.ndim != 2 or cost.dtype.kind not in "biuf":
        raise TypeError("net must be a Network, what read() returned, or a 2-D grid of costs")

    def no_network() -> Network:
        raise ValueError("to write a cost grid as DIMACS, read it with read()")

    return NetworkFile(no_network, none, none, Grid(np.where(cost > 0, cost, 0), {}))


def _terminals(
    file: NetworkFile, result: CutResult | RasterResult | None, sources: Any, sinks: Any
) -> tuple[IntArray, IntArray]:
    if getattr(result, "supply", None) is not None or getattr(result, "demand", None) is not None:
        raise ValueError("a DIMACS max-flow file cannot hold a supply or a demand")
    net, known = file.network, file if result is None else result
    ends = []
    for what, given in ("sources", sources), ("sinks", sinks):
        if given is None:
            given = getattr(known, what)
            given = np.flatnonzero(given) if given.dtype == bool else given
        if not (ids := np.unique(as_vertices(what, net._terminals(given, what), net.n))).size:
            raise ValueError(f"a DIMACS file needs {what}")
        ends.append(ids)
    if (both := np.intersect1d(ends[0], ends[1])).size:
        raise ValueError(f"vertex {both[0]} is both a source and a sink")
    return ends[0], ends[1]
