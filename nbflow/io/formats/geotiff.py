"""GeoTIFF, through rasterio."""

import contextlib
import math
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.extras import require
from nbflow._errors import warn_caller
from nbflow.io.grid_cells import Grid, check_grid_shape, store_cells
from nbflow.io.ground import Ground
from nbflow.io.options import Options
from nbflow.io.solved_grid import SolvedGrid
from nbflow.io.text.source import Source

TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
STRIP = 2**22  # cells that are read or written at a time
_NODATA = 255


@contextlib.contextmanager
def _gdal() -> Iterator[Any]:
    """rasterio, with a small cache, and content with an image that lies nowhere."""
    rasterio = require("rasterio", "geo")
    with rasterio.Env(GDAL_CACHEMAX=2**26), warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        yield rasterio


@contextlib.contextmanager
def _dataset(rasterio: Any, source: Source) -> Iterator[Any]:
    """By name if it can be, so that GDAL sees the files beside it, which may hold its NODATA."""
    if os.path.isfile(source.name):
        with open(source.name, "rb") as file:
            by_name = file.read(4) in TIFF_MAGIC
        if by_name:
            with rasterio.open(Path(source.name).absolute(), driver="GTiff") as dataset:
                yield dataset
            return
    with rasterio.MemoryFile(source.whole()) as memory, memory.open(driver="GTiff") as dataset:
        yield dataset


def read_geotiff(source: Source, options: Options, signed: bool) -> Grid:
    """What GDAL masks is 0. Cells keep their type, unless the band has a scale or an offset."""
    if not source.start.startswith(TIFF_MAGIC):
        raise source.error("is not a TIFF file")
    with _gdal() as rasterio:
        errors = rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError
        try:
            with _dataset(rasterio, source) as dataset:
                values = _cells(source, dataset, signed)
                return Grid(values, {}, _ground(dataset), dataset.nodata)
        except (*errors, rasterio._err.CPLE_BaseError) as error:
            reason = str(error.__cause__ or error).rpartition(":")[2].strip()
            raise source.error(f"the TIFF data is damaged or cut short ({reason!r})") from None


def _cells(source: Source, dataset: Any, signed: bool) -> np.ndarray:
    bands = sum(colour.name != "alpha" for colour in dataset.colorinterp[1:]) + 1
    if bands > 1:
        raise source.error(f"has {bands} bands, not one; pick one with gdal_translate -b")
    if (kind := dataset.dtypes[0]).startswith("complex"):
        raise source.error(f"must hold real numbers, not {kind}")
    scale, offset = dataset.scales[0], dataset.offsets[0]
    scaled = (scale, offset) != (1, 0)
    dtype = np.dtype("float64" if scaled else "int64" if kind == "uint64" else kind)
    height, width = dataset.shape
    check_grid_shape(source, height, width, dtype.itemsize)
    values = np.empty((height, width), dtype)
    block = dataset.block_shapes[0][0]
    step = block * max(STRIP // (block * width), 1)
    for row in range(0, height, step):
        checkpoint("reading", row / height)
        window = (row, min(row + step, height)), (0, width)
        cells = dataset.read(1, window=window)
        if scaled:
            cells = cells.astype(np.float64) * scale + offset
        cells[dataset.read_masks(1, window=window) == 0] = 0
        store_cells(source, cells, signed, values, row)
    return values


def _ground(dataset: Any) -> Ground:
    transform = None if dataset.transform.is_identity else tuple(dataset.transform)[:6]
    if not dataset.crs:
        return Ground(transform)
    wkt = dataset.crs.to_wkt(version="WKT2_2019")
    try:
        return Ground(transform, wkt, dataset.crs.to_wkt(version="WKT1_ESRI").encode())
    except ValueError:  # ESRI's dialect lacks some systems
        return Ground(transform, wkt, wkt.encode())


def _crs(rasterio: Any, ground: Ground) -> Any:
    if not (text := ground.wkt or (ground.prj or b"").decode("utf-8-sig", "replace").strip()):
        return None
    try:
        return rasterio.CRS.from_wkt(text)
    except ValueError:
        warn_caller("the grid's .prj file is not WKT, so the GeoTIFF gets no coordinate system")
        return None


def _mark_type(nodata: float | None) -> tuple[float, str]:
    """The input's NODATA, unless it is a mark, and the narrowest type that holds it."""
    if nodata is None or nodata in (0, 1):
        return _NODATA, "uint8"
    if math.isfinite(nodata) and nodata == int(nodata):
        for dtype in "uint8", "int16", "uint16", "int32", "uint32":
            if np.iinfo(dtype).min <= nodata <= np.iinfo(dtype).max:
                return nodata, dtype
    with np.errstate(over="ignore"):
        narrow = math.isnan(nodata) or float(np.float32(nodata)) == nodata
    return nodata, "float32" if narrow else "float64"


def geotiff_bytes(grid: SolvedGrid) -> Iterator[bytes]:
    """1 on the cut, no data where the grid is impassable, and 0 elsewhere."""
    (height, width), ground = grid.cut.shape, grid.cost.ground
    nodata, dtype = _mark_type(grid.cost.nodata)
    profile = {"height": height, "width": width, "count": 1, "dtype": dtype, "nodata": nodata}
    with _gdal() as rasterio, rasterio.MemoryFile() as memory:
        profile["crs"] = _crs(rasterio, ground)
        profile["transform"] = ground.transform and rasterio.Affine(*ground.transform)
        with memory.open(driver="GTiff", compress="deflate", **profile) as dataset:
            step = max(STRIP // width, 1)
            for row in range(0, height, step):
                marks = grid.cut[row : row + step].astype(dtype)
                marks[grid.cost.values[row : row + step] == 0] = nodata
                dataset.write(marks, 1, window=((row, row + len(marks)), (0, width)))
        data = memory.read()
    yield data
