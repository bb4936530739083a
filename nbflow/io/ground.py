"""Where a grid lies on the earth, and the .prj file that says so beside an ESRI grid."""

import math
import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import FloatArray
from nbflow.io.text.source import FilePath

_PRJ_LIMIT = 2**20  # bytes


class Ground(NamedTuple):
    # (a, b, c, d, e, f): a point lies at x = a * column + b * row + c, y = d * column + e * row + f
    transform: tuple[float, ...] | None = None
    wkt: str | None = None  # the coordinate system of a GeoTIFF
    prj: bytes | None = None  # the coordinate system as a .prj file spells it

    def points(self, row: Any, column: Any) -> tuple[FloatArray, FloatArray]:
        """Row 0, column 0 is the outer corner of the first cell."""
        assert self.transform is not None
        a, b, c, d, e, f = self.transform
        return a * column + b * row + c, d * column + e * row + f

    def differs_from(self, other: "Ground", shape: tuple[int, ...]) -> bool:
        """Whether both places are known, and a corner of the grid moves by half a cell."""
        if self.transform is None or other.transform is None:
            return False
        corners = np.array([0, shape[0], 0]), np.array([0, 0, shape[1]])
        cell = math.hypot(other.transform[0], other.transform[3])
        with np.errstate(all="ignore"):
            moved = np.abs(np.subtract(self.points(*corners), other.points(*corners))).max()
        return bool(moved >= cell / 2 > 0)


def header_number(text: str) -> float:
    return float(text.replace(",", "."))


def header_transform(header: dict[str, str], rows: int) -> tuple[float, ...] | None:
    """From the header of an ESRI grid, if that gives a corner and a cell size."""
    given = {key: header_number(text) for key, text in header.items()}
    dx, dy = (given.get(key, given.get("cellsize", math.nan)) for key in ("dx", "dy"))
    left = given.get("xllcorner", given.get("xllcenter", math.nan) - dx / 2)
    bottom = given.get("yllcorner", given.get("yllcenter", math.nan) - dy / 2)
    transform = dx, 0.0, left, 0.0, -dy, bottom + rows * dy
    return transform if all(map(math.isfinite, transform)) else None


def transform_header(transform: tuple[float, ...], rows: int) -> dict[str, str]:
    """The lines of an ESRI header that put a grid in the same place."""
    dx, skew_x, left, skew_y, down, top = transform
    if skew_x or skew_y or dx <= 0 or down >= 0:
        raise ValueError("an ESRI grid cannot be rotated or mirrored, as this one is; write a .tif")
    square = math.isclose(dx, -down, rel_tol=1e-12)
    sizes = {"cellsize": dx} if square else {"dx": dx, "dy": -down}
    numbers = {"xllcorner": left, "yllcorner": top + rows * down} | sizes
    return {key: repr(number) for key, number in numbers.items()}


def prj_path(grid: FilePath, suffix: str = ".prj") -> Path:
    name = os.fsdecode(grid)
    return Path(os.path.splitext(name[:-3] if name.lower().endswith(".gz") else name)[0] + suffix)


def read_prj(grid: FilePath) -> bytes | None:
    for path in prj_path(grid), prj_path(grid, ".PRJ"):
        if os.path.isfile(path) and path.stat().st_size <= _PRJ_LIMIT:
            return path.read_bytes()
    return None
