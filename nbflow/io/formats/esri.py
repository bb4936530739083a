"""ESRI ASCII grids: a header of keys and numbers, and then the cells row by row."""

import math
import os
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from nbflow.inputs.tables.quantities import Numbers, first_true, is_unbounded, join_numbers
from nbflow.inputs.tables.sheet import quoted
from nbflow.io.arc_list import parse_count
from nbflow.io.atomic import replacing
from nbflow.io.grid_cells import Grid, check_grid_shape
from nbflow.io.ground import (
    Ground,
    header_number,
    header_transform,
    prj_path,
    read_prj,
    transform_header,
)
from nbflow.io.options import Options
from nbflow.io.solved_grid import SolvedGrid
from nbflow.io.text.fields import Column, split_rows
from nbflow.io.text.numerals import NumberReader
from nbflow.io.text.source import FilePath, Source

_PLACE_KEYS = ("xllcorner", "xllcenter", "yllcorner", "yllcenter", "cellsize", "dx", "dy")
_KEYS = ("ncols", "nrows", "nodata_value", *_PLACE_KEYS)
_HEADER_NUMBER = re.compile(r"[+-]?((\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?|(?i:nan|inf))", re.ASCII)
_NODATA = "-9999"
_UNIT_PLACE = {"xllcorner": "0", "yllcorner": "0", "cellsize": "1"}
_CELL_BYTES = 32  # a generous length for a cell as text
_FLOAT_MARKS = b".,eE"

ESRI_SIGN = re.compile(rb"\A\s*(%s)[ \t]+[-+\d]" % "|".join(_KEYS).encode(), re.I)


class _CellReader(NumberReader):
    """Reads NaN and the no-data value as 0, before they can turn whole numbers into floats.

    As in GDAL, a grid of 32-bit integers must have the no-data value exactly, and any other grid
    to the precision of a float32, since that is what such files are printed from.
    """

    def __init__(self, decimal: str | None, nodata: str) -> None:
        super().__init__("cell value", decimal)
        self.nodata = header_number(nodata)
        self.floats = any(mark in nodata.encode() for mark in _FLOAT_MARKS)
        self.floats |= not -(2**31) <= self.nodata < 2**31
        # The lowest float32 is a usual no-data value, and is printed with varying digits.
        margin = abs(self.nodata) * (1e-5 if abs(self.nodata) > 1e30 else 2.0**-21)
        margin = margin if math.isfinite(margin) else 0
        self._low, self._high = self.nodata - margin, self.nodata + margin

    def is_near(self, values: Any) -> Any:
        return (values >= self._low) & (values <= self._high)

    def odd_value(self, column: Column, i: int, blank: float | None) -> int | float:
        value = super().odd_value(column, i, blank)
        floats = self.floats or isinstance(value, float) or abs(value) >= 2**31
        return 0 if value != value or (floats and self.is_near(value)) else value

    def cells(self, column: Column, signed: bool) -> Numbers:
        """Positive cells that are only near the no-data value wait for the end of the file."""
        values = self.numbers(column)
        self.floats = self.floats or any(mark in column.text for mark in _FLOAT_MARKS)
        if self.nodata == math.inf:
            values[is_unbounded(values)] = 0
        else:
            values[self.is_near(values) if self.nodata < 0 else values == self.nodata] = 0
        if not signed and (i := first_true(values < 0)) is not None:
            cost = quoted(column.field(i))
            raise column.error(f"the cost {cost} is negative, and is not the NODATA_value", i)
        return np.maximum(values, 0)


def _esri_header(source: Source) -> tuple[dict[str, str], int, int]:
    header: dict[str, str] = {}
    shape: dict[str, int] = {}
    number = line_of_shape = 1
    for number, line in enumerate(source.head.split(b"\n", 100), 1):
        words = line[:1000].decode(errors="replace").split()
        if not words:
            continue
        if (key := words[0].lower()) not in _KEYS:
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
    check_grid_shape(source, shape["nrows"], shape["ncols"], 16, line_of_shape)
    source.skip_lines(number - 1)
    return header, shape["nrows"], shape["ncols"]


def read_esri(source: Source, options: Options, signed: bool) -> Grid:
    """Negative values are an error, or read as 0 if `signed`. Rows may be wrapped at any width."""
    header, height, width = _esri_header(source)
    reader = _CellReader(options.decimal, header.get("nodata_value", _NODATA))
    declared = f"the {height:,} rows of {width:,} that the header declares"
    parts, count, lines, usual = [], 0, 0, None
    uneven = None  # the first line whose length differs from that of the first
    for rows in split_rows(source):
        column = rows.cells()
        parts.append(reader.cells(column, signed))
        source.extend_grace(_CELL_BYTES * len(column.start))  # no data packs to almost nothing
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
    if reader.nodata > 0 and (reader.floats or any(part.max() >= 2**31 for part in parts)):
        for part in parts:
            part[reader.is_near(part)] = 0
    ground = Ground(header_transform(header, height), prj=read_prj(source.name))
    return Grid(join_numbers(parts).reshape(height, width), header, ground, reader.nodata)


def esri_header(grid: Grid) -> dict[str, str]:
    """The header of an ESRI grid that lies where this one does."""
    (height, width), transform = grid.values.shape, grid.ground.transform
    header = grid.header or (transform_header(transform, height) if transform else _UNIT_PLACE)
    if grid.nodata is not None and not grid.header:
        header = header | {"nodata_value": f"{grid.nodata:.17g}"}
    return {"ncols": str(width), "nrows": str(height)} | header


def esri_lines(grid: SolvedGrid) -> Iterator[bytes]:
    """1 on the cut, no data where the grid is impassable, and 0 elsewhere."""
    header = {key: text.replace(",", ".") for key, text in esri_header(grid.cost).items()}
    nodata = header.pop("nodata_value", _NODATA)
    nodata = _NODATA if float(nodata) in (0, 1) else nodata
    for key, text in (header | {"NODATA_value": nodata}).items():
        yield f"{key:<13} {text}\n".encode()
    spelling = np.array([nodata, "0", "1"], object)
    for cost, cut in zip(grid.cost.values, grid.cut, strict=True):
        yield (" ".join(spelling[np.where(cut, 2, cost > 0)]) + "\n").encode()


def write_prj(path: FilePath, grid: SolvedGrid) -> None:
    """Put the coordinate system beside the grid, unless that went to a pipe or a device."""
    if grid.cost.ground.prj is not None and os.path.isfile(path):
        with replacing(prj_path(path)) as file:
            file.write(grid.cost.ground.prj)
