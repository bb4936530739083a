"""Read grids: ESRI ASCII rasters and NumPy's .npy files."""

import io
import math
import re
from typing import NamedTuple

import numpy as np

from nbflow._base.types import INF, SIZE_LIMIT
from nbflow.io.arc_list import parse_count
from nbflow.io.options import Options
from nbflow.io.text.fields import Column, first_true, split_rows
from nbflow.io.text.numerals import NumberReader, Numbers, join_numbers
from nbflow.io.text.source import BLOCK, Source, quoted

NPY_MAGIC = b"\x93NUMPY"

_PLACE_KEYS = ("xllcorner", "xllcenter", "yllcorner", "yllcenter", "cellsize", "dx", "dy")
ESRI_KEYS = ("ncols", "nrows", "nodata_value", *_PLACE_KEYS)
_HEADER_NUMBER = re.compile(r"[+-]?((\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?|(?i:nan|inf))", re.ASCII)
_CELL_BYTES = 32  # a generous length for a cell as text


class Grid(NamedTuple):
    values: Numbers  # two-dimensional; 0 where there is no data
    header: dict[str, str]  # of an ESRI grid, with keys in lower case and values as spelled

    def bounds(self) -> list[float] | None:
        """The least x and y and then the greatest, if the header gives them."""
        given = {key: _header_number(text) for key, text in self.header.items()}
        low: list[float] = []
        high: list[float] = []
        for axis, cells in zip("yx", self.values.shape, strict=True):
            step = given.get("d" + axis, given.get("cellsize", math.nan))
            centre = given.get(axis + "llcenter", math.nan)
            low.insert(0, given.get(axis + "llcorner", centre - step / 2))
            high.insert(0, low[0] + cells * step)
        return low + high if np.isfinite(low + high).all() else None


def _header_number(text: str) -> float:
    return float(text.replace(",", "."))


class _CellReader(NumberReader):
    """Reads NaN and the no-data value as 0, before they can turn whole numbers into floats."""

    def __init__(self, decimal: str | None, nodata: float) -> None:
        super().__init__("cell value", decimal)
        self._nodata = nodata

    def odd_value(self, column: Column, i: int, blank: float | None) -> int | float:
        value = super().odd_value(column, i, blank)
        # The lowest float32 is a usual no-data value, and is printed with varying digits.
        near = abs(value) > 1e30 and math.isclose(value, self._nodata, rel_tol=1e-5)
        return 0 if near or math.isnan(value) else value

    def cells(self, column: Column, signed: bool) -> Numbers:
        values = self.numbers(column)
        values[values == self._nodata] = 0
        if not signed and (i := first_true(values < 0)) is not None:
            cost = quoted(column.field(i))
            raise column.error(f"the cost {cost} is negative, and is not the NODATA_value", i)
        return np.maximum(values, 0)


def _check_shape(
    source: Source, options: Options, rows: int, columns: int, line: int | None
) -> None:
    limit = SIZE_LIMIT // options.connectivity  # a cell has that many arcs out
    if not 0 < rows * columns <= limit or rows < 0:
        message = f"declares {rows:,} by {columns:,} cells; the limit is 1 to {limit:,} cells"
        raise source.error(message, line)
    # A grid of no data packs to almost nothing, and its header now bounds the memory.
    source.gzip_grace += _CELL_BYTES * rows * columns


def _esri_header(source: Source, options: Options) -> tuple[dict[str, str], int, int]:
    header: dict[str, str] = {}
    shape: dict[str, int] = {}
    number = line_of_shape = 1
    for number, line in enumerate(source.head.split(b"\n", 100), 1):
        words = line[:1000].decode(errors="replace").split()
        if not words:
            continue
        if (key := words[0].lower()) not in ESRI_KEYS:
            break
        if key in header:
            raise source.error(f"{key} is given twice", number)
        if len(words) != 2 or not _HEADER_NUMBER.fullmatch(words[1]):
            raise source.error(f"expected {key} and a number, found {quoted(line)}", number)
        header[key] = words[1]
        if key in ("nrows", "ncols"):
            shape[key], line_of_shape = parse_count(source, words[1], key, number), number
    for key in "ncols", "nrows":
        if key not in shape:
            raise source.error(f"expected {key} in the header, found {quoted(line)}", number)
    _check_shape(source, options, shape["nrows"], shape["ncols"], line_of_shape)
    source.skip_lines(number - 1)
    return header, shape["nrows"], shape["ncols"]


def read_esri(source: Source, options: Options, *, signed: bool = False) -> Grid:
    """Negative values are an error, or read as 0 if `signed`. Rows may be wrapped at any width."""
    header, height, width = _esri_header(source, options)
    reader = _CellReader(options.decimal, _header_number(header.get("nodata_value", "-9999")))
    declared = f"the {height:,} rows of {width:,} that the header declares"
    parts, count, lines, usual = [], 0, 0, None
    uneven = None  # the first line whose length differs from that of the first
    for rows in split_rows(source):
        column = rows.cells()
        parts.append(reader.cells(column, signed))
        usual = usual or int(rows.width[0])
        if uneven is None and (row := first_true(rows.width != usual)) is not None:
            uneven = rows.error(f"has {rows.width[row]:,} cells, unlike the rows above", row)
        if count + len(column.start) > height * width:
            if usual == width and uneven is not None:
                raise uneven
            raise column.error(f"more cells follow than {declared}", height * width - count)
        count, lines = count + len(column.start), lines + len(rows.first)
    if uneven is not None and lines == height:
        raise uneven
    if count < height * width:
        raise source.error(f"ends after {count:,} cells, short of {declared}")
    if lines == width != height == usual and uneven is None and min(width, height) > 1:
        raise source.error(f"has {width:,} rows of {height:,}, not {declared}", source.line)
    return Grid(join_numbers(parts).reshape(height, width), header)


def read_npy(source: Source, options: Options, *, signed: bool = False) -> Grid:
    """Reads only plain arrays of numbers, and so never runs a pickle."""
    start = io.BytesIO(source.start)
    try:
        version = np.lib.format.read_magic(start)
        old, new = np.lib.format.read_array_header_1_0, np.lib.format.read_array_header_2_0
        shape, fortran, dtype = (old if version == (1, 0) else new)(start)
    except Exception:  # NumPy evaluates the header as a Python literal, which fails in many ways
        raise source.error("is not a NumPy .npy file, or its header is damaged") from None
    if len(shape) != 2 or dtype.kind not in "biuf":
        raise source.error(f"must hold a 2-D array of real numbers, not a {len(shape)}-D {dtype}")
    _check_shape(source, options, shape[0], shape[1], None)
    size = math.prod(shape) * dtype.itemsize
    data = bytearray(start.read())
    while len(data) <= size and (more := source.read(BLOCK)):
        data += more
    if len(data) != size:
        fault = "ends before" if len(data) < size else "goes on after"
        raise source.error(f"{fault} the {shape[0]:,} by {shape[1]:,} cells that it declares")
    values = np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")
    if not signed and (i := first_true(values.ravel() < 0)) is not None:
        row, column = divmod(i, shape[1])
        raise source.error(f"the cost {values[row, column]} of cell {row}:{column} is negative")
    if dtype.kind == "f":
        with np.errstate(all="ignore"):  # a long double may be out of range
            return Grid(np.where(values > 0, values, 0).astype(float, order="C"), {})
    if dtype.kind == "u" and dtype.itemsize == 8:
        values = np.where(values > INF, np.uint64(INF - 1), values)
    return Grid(np.maximum(values.astype(np.int64, order="C"), 0), {})
