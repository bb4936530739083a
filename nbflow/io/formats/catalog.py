"""The table of formats. A new format is a file in this folder and a row here."""

import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

from nbflow._base.types import IntArray
from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.sheet import Sheet
from nbflow.io.formats import (
    dimacs,
    edgelist,
    esri,
    geopackage,
    geotiff,
    graphml,
    matpower,
    matrix_market,
    npy,
    parquet,
    result_csv,
    result_json,
    table,
    tntp,
    xlsx,
)
from nbflow.io.grid_cells import Grid
from nbflow.io.loading import Loaded
from nbflow.io.options import ARC_LIST_OPTIONS, GRID_OPTIONS, TABLE_OPTIONS, Options
from nbflow.io.solved_grid import SolvedGrid
from nbflow.io.text.source import FilePath, Source
from nbflow.network import Network
from nbflow.results import CutResult

# Its last argument says that the grid marks terminals, and so may hold negative values.
GridReader = Callable[[Source, Options, bool], Grid]


class Format(NamedTuple):
    """A format does what it has a function for."""

    name: str
    suffixes: tuple[str, ...]
    magic: tuple[bytes, ...] = ()  # a binary file starts with one of these
    sign: re.Pattern[bytes] | None = None  # a text file has this in its first lines
    options: frozenset[str] = frozenset()  # those that it takes, beyond what any file does
    has_vertices: bool = False  # it may hold a table of vertices beside its arcs
    read_network: Callable[[Source, Options, list[VertexSheet]], Loaded] | None = None
    read_vertices: Callable[[Source, Options], Sheet] | None = None
    read_grid: GridReader | None = None
    write_network: Callable[[Network, IntArray, IntArray], Iterator[bytes]] | None = None
    write_result: Callable[[Network, CutResult], Iterator[bytes]] | None = None
    write_grid: Callable[[SolvedGrid], Iterator[bytes]] | None = None
    write_beside: Callable[[FilePath, SolvedGrid], None] | None = None  # once a grid is written


FORMATS = (
    Format(
        "csv",
        (".csv",),
        write_result=partial(result_csv.network_csv, ","),
        write_grid=partial(result_csv.grid_csv, ","),
    ),
    Format(
        "tsv",
        (".tsv",),
        write_result=partial(result_csv.network_csv, "\t"),
        write_grid=partial(result_csv.grid_csv, "\t"),
    ),
    Format(
        "json", (".json",), write_result=result_json.network_json, write_grid=result_json.grid_json
    ),
    Format(
        "dimacs",
        (".max", ".dimacs"),
        sign=dimacs.DIMACS_SIGN,
        options=ARC_LIST_OPTIONS,
        read_network=dimacs.read_dimacs,
        write_network=dimacs.dimacs_lines,
    ),
    Format(
        "tntp",
        (".tntp",),
        sign=tntp.TNTP_SIGN,
        options=ARC_LIST_OPTIONS,
        read_network=tntp.read_tntp,
    ),
    Format(
        "table",
        (".csv", ".tsv"),
        options=TABLE_OPTIONS | {"header"},
        read_network=table.read_table,
        read_vertices=table.text_vertices,
    ),
    Format(
        "parquet",
        (".parquet", ".pq"),
        magic=(b"PAR1\x15",),
        options=TABLE_OPTIONS,
        read_network=parquet.read_parquet,
        read_vertices=parquet.parquet_vertices,
    ),
    Format(
        "xlsx",
        (".xlsx", ".xlsm"),
        magic=(b"PK\x03\x04",),
        options=TABLE_OPTIONS | {"header", "layer"},
        has_vertices=True,
        read_network=xlsx.read_xlsx,
        read_vertices=xlsx.xlsx_vertices,
    ),
    Format(
        "geopackage",
        (".gpkg",),
        magic=(geopackage.SQLITE_MAGIC,),
        options=TABLE_OPTIONS | {"layer"},
        has_vertices=True,
        read_network=geopackage.read_geopackage,
        read_vertices=geopackage.geopackage_vertices,
    ),
    Format(
        "graphml",
        (".graphml",),
        magic=(b"<?xml", b"<graphml", b"\xef\xbb\xbf<?xml"),
        options=TABLE_OPTIONS - {"from_column", "to_column"},
        has_vertices=True,
        read_network=graphml.read_graphml,
    ),
    Format(
        "edgelist",
        (),
        sign=edgelist.EDGELIST_SIGN,
        options=TABLE_OPTIONS | {"header"},
        read_network=edgelist.read_edgelist,
    ),
    Format(
        "matpower",
        (".m",),
        sign=matpower.MATPOWER_SIGN,
        options=ARC_LIST_OPTIONS | {"capacity_column", "arc_capacity"},
        read_network=matpower.read_matpower,
    ),
    Format(
        "mtx",
        (".mtx",),
        sign=matrix_market.MATRIX_MARKET_SIGN,
        options=ARC_LIST_OPTIONS | {"header", "arc_capacity"},
        read_network=matrix_market.read_matrix_market,
    ),
    Format(
        "esri",
        (".asc",),
        sign=esri.ESRI_SIGN,
        options=GRID_OPTIONS,
        read_grid=esri.read_esri,
        write_grid=esri.esri_lines,
        write_beside=esri.write_prj,
    ),
    Format(
        "npy",
        (".npy",),
        magic=(b"\x93NUMPY",),
        options=GRID_OPTIONS,
        read_grid=npy.read_npy,
        write_grid=npy.npy_bytes,
    ),
    Format(
        "geotiff",
        (".tif", ".tiff"),
        magic=geotiff.TIFF_MAGIC,
        options=GRID_OPTIONS,
        read_grid=geotiff.read_geotiff,
        write_grid=geotiff.geotiff_bytes,
    ),
)
READABLE = {f.name: f for f in FORMATS if f.read_network or f.read_grid}
WRITABLE = {f.name: f for f in FORMATS if f.write_network or f.write_result or f.write_grid}


def format_to_read(source: Source, options: Options) -> Format:
    """The format asked for or detected, checked against the options given."""
    kind = _detect(source) if options.format is None else _named(READABLE, options.format)
    if unused := options.unused_by(kind.options):
        raise source.error(f"{unused} does not apply to a file of the format {kind.name!r}")
    if not kind.has_vertices:
        options.check_has_vertices()
    return kind


def vertex_sheet(source: Source, options: Options) -> Sheet:
    """For a file that must be a table of vertices: a binary one by its first bytes, or text."""
    kind = _by_magic(source) or READABLE["table"]
    if kind.read_vertices is None:
        raise source.error(f"is of the format {kind.name!r}, which is no table of vertices")
    if options.vertex_layer is not None and "layer" not in kind.options:
        raise source.error(f"--vertex-layer does not apply to a file of the format {kind.name!r}")
    return kind.read_vertices(source, options)


def grid_reader(source: Source) -> GridReader:
    """For a file that must be a grid: a binary one by its first bytes, or else ESRI's text."""
    kind = _by_magic(source)
    return kind and kind.read_grid or esri.read_esri


def format_to_write(path: FilePath, format: str | None, is_grid: bool) -> Format:
    """The format asked for or named by the suffix, checked against what is to be written."""
    name = os.fsdecode(path)
    kind = _by_suffix(WRITABLE, name) if format is None else _named(WRITABLE, format)
    if kind is None:
        suffixes = ", ".join(suffix for f in WRITABLE.values() for suffix in f.suffixes)
        raise ValueError(f"{name}: the name must end in one of {suffixes}, then any .gz")
    if not (is_grid or kind.write_network or kind.write_result):
        raise ValueError(f"{name}: only the cut of a grid can be written as a grid")
    return kind


def _detect(source: Source) -> Format:
    """The content decides, and then the name. What has neither sign nor suffix is a table."""
    named = _by_suffix(READABLE, source.name)
    if binary := _by_magic(source) or (named if named and named.magic else None):
        return binary
    if not source.head.strip():
        raise source.error("is empty" if source.is_small else "starts with only blank lines")
    start = source.head[: 2**16]
    signed = (f for f in READABLE.values() if f.sign and f.sign.search(start))
    return next(signed, named or READABLE["table"])


def _by_magic(source: Source) -> Format | None:
    return next((f for f in READABLE.values() if source.start.startswith(f.magic)), None)


def _by_suffix(formats: dict[str, Format], name: str) -> Format | None:
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    return next((f for f in formats.values() if suffix in f.suffixes), None)


def _named(formats: dict[str, Format], name: str) -> Format:
    if name not in list(formats):
        raise ValueError(f"format must be one of {', '.join(map(repr, formats))}, not {name!r}")
    return formats[name]
