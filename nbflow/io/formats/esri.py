"""ESRI ASCII grids: a header of keys and numbers, and then the cells row by row."""

import math
import re
from collections.abc import Iterator

import numpy as np

from nbflow.io.arc_list import parse_count
from nbflow.io.grid_cells import Grid, check_grid_shape, header_number
from nbflow.io.options import Options
from nbflow.io.solved_grid import SolvedGrid
from nbflow.io.text.fields import Column, first_true, split_rows
from nbflow.io.text.numerals import NumberReader, Numbers, join_numbers
from nbflow.io.text.source import Source, quoted

_PLACE_KEYS = ("xllcorner", "xllcenter", "yllcorner", "yllcenter", "cellsize", "dx", "dy")
_KEYS = ("ncols", "nrows", "nodata_value", *_PLACE_KEYS)
_HEADER_NUMBER = re.compile(r"[+-]?((\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?|(?i:nan|inf))", re.ASCII)
_NODATA = "-9999"
_UNIT_PLACE = {"xllcorner": "0", "yllcorner": "0", "cellsize": "1"}

ESRI_SIGN = re.compile(rb"\A\s*(%s)[ \t]+[-+\d]" % "|".join(_KEYS).encode(), re.I)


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


def _esri_header(source: Source, options: Options) -> tuple[dict[str, str], int, int]:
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
    check_grid_shape(source, options, shape["nrows"], shape["ncols"], line_of_shape)
    source.skip_lines(number - 1)
    return header, shape["nrows"], shape["ncols"]


def read_esri(source: Source, options: Options, signed: bool) -> Grid:
    """Negative values are an error, or read as 0 if `signed`. Rows may be wrapped at any width."""
    header, height, width = _esri_header(source, options)
    reader = _CellReader(options.decimal, header_number(header.get("nodata_value", "-9999")))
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


def esri_lines(grid: SolvedGrid) -> Iterator[bytes]:
    """1 on the cut, no data where the grid is impassable, and 0 elsewhere."""
    height, width = grid.cut.shape
    header = {"ncols": str(width), "nrows": str(height)} | (grid.cost.header or _UNIT_PLACE)
    header = {key: text.replace(",", ".") for key, text in header.items()}
    nodata = header.pop("nodata_value", _NODATA)
    nodata = _NODATA if float(nodata) in (0, 1) else nodata
    for key, text in (header | {"NODATA_value": nodata}).items():
        yield f"{key:<13} {text}\n".encode()
    spelling = np.array([nodata, "0", "1"], object)
    for cost, cut in zip(grid.cost.values, grid.cut, strict=True):
        yield (" ".join(spelling[np.where(cut, 2, cost > 0)]) + "\n").encode()
