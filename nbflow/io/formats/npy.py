"""NumPy's .npy files, as grids."""

import io
import math
from collections.abc import Iterator

import numpy as np

from nbflow.io.grid_cells import Grid, check_grid_shape, store_cells
from nbflow.io.options import Options
from nbflow.io.solved_grid import SolvedGrid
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
    check_grid_shape(source, shape[0], shape[1], dtype.itemsize + 8)
    size = math.prod(shape) * dtype.itemsize
    source.gzip_grace += size  # a grid of no data packs to almost nothing
    data = bytearray(start.read())
    while len(data) <= size and (more := source.read(BLOCK)):
        data += more
    if len(data) != size:
        fault = "ends before" if len(data) < size else "goes on after"
        raise source.error(f"{fault} the {shape[0]:,} by {shape[1]:,} cells that it declares")
    cells = np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")
    values = np.empty(shape, np.float64 if dtype.kind == "f" else np.int64)
    step = max(BLOCK // shape[1], 1)
    for row in range(0, shape[0], step):
        store_cells(source, cells[row : row + step], signed, values, row)
    return Grid(values, {})


def npy_bytes(grid: SolvedGrid) -> Iterator[bytes]:
    """The cut as a boolean mask."""
    data = io.BytesIO()
    np.save(data, grid.cut)
    yield data.getvalue()
