"""GeoPackages, through pyogrio. Columns name the ends of a line; a point gives x and y."""

import math
import struct
from typing import Any

from nbflow._base.extras import require
from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.column_names import XY_NAMES, plain_name
from nbflow.inputs.tables.frames import FrameSheet
from nbflow.inputs.tables.sheet import Sheet, quoted
from nbflow.io.blame import blaming
from nbflow.io.layers import book_vertices, load_book
from nbflow.io.loading import Loaded
from nbflow.io.options import Options
from nbflow.io.text.source import Source

SQLITE_MAGIC = b"SQLite format 3\0"

_FORMAT = "a GeoPackage"


def read_geopackage(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    return load_book(_Package(source, options), "layer", options, vertices)


def geopackage_vertices(source: Source, options: Options) -> Sheet:
    return book_vertices(_Package(source, options), options)


class _Package:
    def __init__(self, source: Source, options: Options) -> None:
        # GDAL opens whatever it knows, and some of its formats refer to other files and hosts.
        if not source.start.startswith(SQLITE_MAGIC) or source.start[68:70] != b"GP":
            raise source.error("is not a GeoPackage")
        self.source, self._decimal, self._data = source, options.decimal, source.whole()
        self._pyogrio = require("pyogrio", "geo")
        with blaming(source, _FORMAT):
            titles = self._pyogrio.list_layers(self._data)[:, 0].tolist()
            self._info = {t: self._pyogrio.read_info(self._data, layer=t) for t in titles}
        self.headers = {
            title: [[*info["fields"], info.get("fid_column") or "fid"]]
            for title, info in self._info.items()
        }

    def _sheet(self, title: str, with_points: bool) -> Sheet:
        with blaming(self.source, _FORMAT):
            meta, fids, shapes, fields = self._pyogrio.raw.read(
                self._data, layer=title, read_geometry=with_points, return_fids=True
            )
        columns: dict[str, Any] = dict(zip(meta["fields"], fields, strict=True))
        columns.setdefault(self.headers[title][0][-1], fids)  # the primary key may be the id
        present = set(map(plain_name, columns))
        if shapes is not None and not any(map(present.issuperset, XY_NAMES)):
            points = [_point(shape) for shape in shapes]
            if present.isdisjoint("xy") and any(x == x for x, _ in points):
                columns["x"], columns["y"] = zip(*points, strict=True)
        return FrameSheet(f"{self.source.name}, layer {quoted(title)}", columns, self._decimal)

    def arcs(self, title: str) -> Sheet:
        return self._sheet(title, False)

    def vertices(self, title: str) -> Sheet:
        return self._sheet(title, True)


def _point(shape: bytes | None) -> tuple[float, float]:
    """Well-known binary: the byte order, the type (1, with flags for z and m), then x and y."""
    if shape is not None and len(shape) >= 21:
        kind, x, y = struct.unpack_from("<Idd" if shape[0] else ">Idd", shape, 1)
        if (kind & 0xFFFF) % 1000 == 1:
            return x, y
    return math.nan, math.nan
