"""A grid as a file holds it, whatever the format."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, SIZE_LIMIT
from nbflow.grid.memory import check_memory
from nbflow.io.ground import Ground
from nbflow.io.text.source import Source


class Grid(NamedTuple):
    values: NDArray[Any]  # two-dimensional; 0 where there is no data
    header: dict[str, str]  # of an ESRI grid, with keys in lower case and values as spelled
    ground: Ground = Ground()
    nodata: float | None = None


def check_grid_shape(
    source: Source, rows: int, columns: int, bytes_per_cell: int, line: int | None = None
) -> None:
    """Refuse a grid from its header, if it is past the limit or cannot be read into memory."""
    if not 0 < rows * columns <= SIZE_LIMIT or rows < 0:
        message = f"declares {rows:,} by {columns:,} cells; the limit is 1 to {SIZE_LIMIT:,} cells"
        raise source.error(message, line)
    try:
        check_memory((rows, columns), bytes_per_cell)
    except MemoryError as error:
        raise source.error(f"cannot be read: {error}", line) from None


def store_cells(
    source: Source, cells: NDArray[Any], signed: bool, values: NDArray[Any], first_row: int
) -> None:
    """Copy rows into `values`, with NaN as 0. A negative cell is 0 too if `signed`, or an error."""
    if not signed and (negative := cells < 0).any():
        row, column = divmod(int(negative.argmax()), cells.shape[1])
        cost = cells[row, column]
        raise source.error(f"the cost {cost} of cell {first_row + row}:{column} is negative")
    if cells.dtype.kind == "u" and cells.itemsize == 8:  # finite, however large
        cells = np.where(cells > np.uint64(INF), np.uint64(INF - 1), cells)
    with np.errstate(all="ignore"):  # a long double may be out of range
        values[first_row : first_row + len(cells)] = np.where(cells > 0, cells, cells.dtype.type(0))
