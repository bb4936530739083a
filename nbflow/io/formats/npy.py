"""NumPy's .npy files, as grids."""

import io
import math
from collections.abc import Iterator

import numpy as np

from nbflow._base.types import INF
from nbflow.io.grid_cells import Grid, check_grid_shape
from nbflow.io.options import Options
from nbflow.io.solved_grid import SolvedGrid
from nbflow.io.text.fields import first_true
from nbflow.io.text.source import BLOCK, Source


def read_npy(source: Source, options: Options, signed: bool) -> Grid:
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
    check_grid_shape(source, options, shape[0], shape[1], None)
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


def npy_bytes(grid: SolvedGrid) -> Iterator[bytes]:
    """The cut as a boolean mask."""
    data = io.BytesIO()
    np.save(data, grid.cut)
    yield data.getvalue()
