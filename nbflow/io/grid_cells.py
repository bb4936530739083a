"""A grid as a file holds it, whatever the format."""

import math
from typing import NamedTuple

import numpy as np

from nbflow._base.types import SIZE_LIMIT
from nbflow.io.options import Options
from nbflow.io.text.numerals import Numbers
from nbflow.io.text.source import Source

_CELL_BYTES = 32  # a generous length for a cell as text


class Grid(NamedTuple):
    values: Numbers  # two-dimensional; 0 where there is no data
    header: dict[str, str]  # of an ESRI grid, with keys in lower case and values as spelled

    def bounds(self) -> list[float] | None:
        """The least x and y and then the greatest, if the header gives them."""
        given = {key: header_number(text) for key, text in self.header.items()}
        low: list[float] = []
        high: list[float] = []
        for axis, cells in zip("yx", self.values.shape, strict=True):
            step = given.get("d" + axis, given.get("cellsize", math.nan))
            centre = given.get(axis + "llcenter", math.nan)
            low.insert(0, given.get(axis + "llcorner", centre - step / 2))
            high.insert(0, low[0] + cells * step)
        return low + high if np.isfinite(low + high).all() else None


def header_number(text: str) -> float:
    return float(text.replace(",", "."))


def check_grid_shape(
    source: Source, options: Options, rows: int, columns: int, line: int | None
) -> None:
    limit = SIZE_LIMIT // options.connectivity  # a cell has that many arcs out
    if not 0 < rows * columns <= limit or rows < 0:
        message = f"declares {rows:,} by {columns:,} cells; the limit is 1 to {limit:,} cells"
        raise source.error(message, line)
    # A grid of no data packs to almost nothing, and its header now bounds the memory.
    source.gzip_grace += _CELL_BYTES * rows * columns
