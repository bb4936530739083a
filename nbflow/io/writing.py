"""`write`: a result as a table, as JSON or as a grid, and a network as DIMACS."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._base.types import IntArray
from nbflow.io.atomic import replacing
from nbflow.io.formats.catalog import format_to_write
from nbflow.io.grid_cells import Grid
from nbflow.io.network_file import NetworkFile
from nbflow.io.solved_grid import SolvedGrid, grid_report
from nbflow.io.solved_network import network_report
from nbflow.io.text.source import FilePath
from nbflow.labels import By
from nbflow.network import Network
from nbflow.raster import RasterResult
from nbflow.results import CutResult, check_result


def write(
    path: FilePath,
    net: NetworkFile | Network | ArrayLike,
    result: CutResult | RasterResult | None = None,
    *,
    sources: Any = None,
    sinks: Any = None,
    by: By = None,
    format: str | None = None,
) -> None:
    """Save a flow and its cut under the vertices' labels, or a network for other solvers.

    If the write fails, any old file is left whole. A name that ends in ``.gz`` is gzipped.

    Parameters
    ----------
    path : str or path-like
        Its suffix picks the format: ``.csv``, ``.tsv`` or ``.json`` for a result, ``.tif``,
        ``.asc`` or ``.npy`` for the cut of a grid, ``.max`` or ``.dimacs`` for the network, with
        each vertex that has a capacity split in two.
    net : Network, what `read` returned, or the cost grid given to `raster_cut`
        A grid that `read` returned passes on its place, coordinate system and NODATA.
    result : optional
        From `max_flow`, `min_cut` or `raster_cut`. Every format but DIMACS needs one.
    sources, sinks : optional
        For DIMACS, as for `max_flow`. By default those of `result`, else those that `read` found.
    by : {None, "label", "id"}, optional
        What `sources` and `sinks` mean, as for `max_flow`.
    format : {"csv", "tsv", "json", "geotiff", "esri", "npy", "dimacs"}, optional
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
    kind = format_to_write(path, format, file.cost is not None)
    if kind.write_network is not None:
        pieces = kind.write_network(file.network, *_terminals(file, result, sources, sinks, by))
    elif result is None:
        raise ValueError(f"writing {kind.name} needs a result; only DIMACS holds a bare network")
    elif sources is not None or sinks is not None:
        raise ValueError("sources and sinks are only for DIMACS; a result carries its own")
    elif file.cost is None:
        assert kind.write_result is not None
        pieces = kind.write_result(file.network, check_result(file.network, result))
    else:
        assert kind.write_grid is not None
        pieces = kind.write_grid(grid := SolvedGrid.of(file, result))
    with replacing(path) as stream:
        stream.writelines(pieces)
    if kind.write_beside is not None:
        kind.write_beside(path, grid)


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
    file: NetworkFile, result: CutResult | RasterResult | None, sources: Any, sinks: Any, by: By
) -> tuple[IntArray, IntArray]:
    bounded = file if result is None and sources is None and sinks is None else result
    if getattr(bounded, "supply", None) is not None or getattr(bounded, "demand", None) is not None:
        raise ValueError("a DIMACS max-flow file cannot hold a supply or a demand")
    net, known = file.network, file if result is None else result
    ends = []
    for what, given in ("sources", sources), ("sinks", sinks):
        if given is None:
            ids = net._vertices(np.ravel(getattr(known, what)), what, "id")
        else:
            ids = net._vertices(given, what, by)
        if not (ids := np.unique(ids)).size:
            raise ValueError(f"a DIMACS file needs {what}")
        ends.append(ids)
    if (both := np.intersect1d(ends[0], ends[1])).size:
        raise ValueError(f"vertex {both[0]} is both a source and a sink")
    return ends[0], ends[1]
