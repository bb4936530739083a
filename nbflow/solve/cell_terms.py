"""What is asked about a raster, and what is answered."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from nbflow._base.types import BoolArray, Side, Stats


class CellRequest(NamedTuple):
    side: Side | None
    want_flow: bool
    stats: Stats


class RasterAnswer(NamedTuple):
    value: int | float
    cut: BoolArray
    source_side: BoolArray
    flow: NDArray[Any] | None  # as in CellSolution
    through: NDArray[Any] | None
    method: str
