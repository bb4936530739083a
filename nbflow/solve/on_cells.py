"""From a checked raster to its barrier: bounds, the scale for floats, and a last guard."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.control import checkpoint
from nbflow._base.types import VALUE_LIMIT, IntArray
from nbflow._errors import UnboundedFlowError, path_text
from nbflow.grid.cell_flow import unscaled
from nbflow.grid.costs import Barrier, Raster, row_blocks, uncuttable
from nbflow.grid.masks import widened
from nbflow.grid.reach import side_of_sources, uncuttable_path
from nbflow.solve.cell_terms import CellRequest, RasterAnswer
from nbflow.solve.grid_routes import by_best_engine, fields_worth_walls

_BOUND_BITS = 55  # an upper bound on the value is scaled to just below this power of two
_GAP = 2.0**-34  # between the flow's value and the cut's true cost, relative

_Rims = tuple[IntArray, IntArray]


def _costs_at(raster: Raster, cells: IntArray) -> NDArray[Any]:
    return raster.cost[np.divmod(cells, max(raster.cost.shape[1], 1))]


def check_cuttable(raster: Raster) -> None:
    if (path := uncuttable_path(raster)).size:
        raise UnboundedFlowError(
            "the flow is unbounded: cells that cannot be cut lead from a source to a sink: "
            + path_text(list(map(tuple, path.tolist()))),
            path,
        )


def _exponent(costs: NDArray[Any]) -> int:
    """An e such that the costs sum to less than 2**e, even if that sum overflows."""
    top = math.frexp(float(costs.max(initial=0)))[1]
    return top + math.frexp(float(np.ldexp(costs.astype(float), -top).sum()) * 1.000001)[1]


def _exponent_of_all(raster: Raster) -> int:
    """Likewise for all cells that can be cut."""
    (rows, columns), cost = raster.cost.shape, raster.cost
    blocks = row_blocks(slice(0, rows), columns)
    parts = [_exponent(cost[b][raster.free[b] & ~uncuttable(cost[b])]) for b in blocks]
    return max(parts) + len(parts).bit_length()


def _solve_whole(
    raster: Raster, rims: _Rims, closed: list[NDArray[Any]], request: CellRequest
) -> tuple[Barrier, str]:
    sums = [int(rim.sum(dtype=np.int64)) for rim in closed if rim.sum(dtype=float) < VALUE_LIMIT]
    bound, fields = min(sums, default=VALUE_LIMIT) + 1, fields_worth_walls(raster, rims)
    barrier, method = by_best_engine(raster, fields, 0, bound, request)
    if barrier.value >= VALUE_LIMIT:
        raise OverflowError(
            "the maximum flow is 2**60 or more, past the limit for exact integers; "
            "scale the costs down, or give them as floats"
        )
    if (cost := sum(_costs_at(raster, np.flatnonzero(barrier.cut)).tolist())) != barrier.value:
        raise RuntimeError(f"a fault in nbflow: the cut costs {cost}, the flow is {barrier.value}")
    return barrier, method


def _solve_scaled(
    raster: Raster, rims: _Rims, closed: list[NDArray[Any]], request: CellRequest
) -> tuple[Barrier, str, int]:
    """Solve at the scale of the cheapest barrier known, until the flow nearly equals its cut.

    Rounding costs a barrier less than one unit a cell. So either its true cost is a better bound
    for the next round, or it fills the scale and the rounding is as small as it can be.
    """
    fields = fields_worth_walls(raster, rims)
    exponent = min(map(_exponent, closed)) if closed else _exponent_of_all(raster)
    while True:
        shift = _BOUND_BITS - exponent
        barrier, method = by_best_engine(raster, fields, shift, 2**_BOUND_BITS, request)
        costs = _costs_at(raster, np.flatnonzero(barrier.cut)).astype(float)
        scaled = float(np.ldexp(costs, shift).sum())
        close = barrier.value > 0 and scaled - barrier.value <= _GAP * scaled
        previous, exponent = exponent, _exponent(costs)
        if close or not costs.size or exponent >= previous:
            return barrier, method, shift
        del barrier
        request.stats["rescalings"] += 1


def solve_raster(raster: Raster, request: CellRequest) -> RasterAnswer:
    source_rim, sink_rim = (
        np.flatnonzero(widened(area, raster.connectivity) & raster.free)
        for area in (raster.sources, raster.sinks)
    )
    rims = source_rim, sink_rim
    # Each rim that can be cut is a barrier.
    closed = [costs for rim in rims if not uncuttable(costs := _costs_at(raster, rim)).any()]
    if not closed:
        check_cuttable(raster)
    value: int | float
    flows: list[Any] = [None, None]
    if raster.cost.dtype.kind == "f":
        with np.errstate(under="ignore"):
            barrier, method, shift = _solve_scaled(raster, rims, closed, request)
        try:
            value = math.fsum(_costs_at(raster, np.flatnonzero(barrier.cut)).tolist())
        except OverflowError:
            raise OverflowError("the maximum flow is too large for a float") from None
        if request.want_flow:
            flows = [unscaled(part, shift) for part in barrier[2:] if part is not None]
    else:
        barrier, method = _solve_whole(raster, rims, closed, request)
        value = barrier.value
        if request.want_flow:
            flows = [barrier.flow, barrier.through]
    checkpoint("finding the sides")
    near = side_of_sources(raster, barrier.cut, request.side)
    if (near & raster.sinks).any() or (raster.sources > near).any():
        raise RuntimeError("a fault in nbflow: the barrier does not separate the areas")
    return RasterAnswer(value, barrier.cut, near, flows[0], flows[1], method)
