"""The check of a barrier and its flow on a grid of costs, a band of rows at a time."""

import math
import numbers
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, BoolArray

_TOLERANCE = 1e-9
_BAND = 2**16  # cells
_NEIGHBOURS = (0, 1), (1, 0), (1, 1), (1, -1)  # as `neighbour_flow` lists them


class _Grid(NamedTuple):
    """A problem, and the value that is claimed for it."""

    cost: NDArray[Any]
    hidden: BoolArray
    sources: BoolArray
    sinks: BoolArray
    neighbours: tuple[tuple[int, int], ...]
    value: Any
    exact: bool

    @property
    def slack(self) -> float:
        return 0 if self.exact else _TOLERANCE * self.value

    def bands(self) -> Iterator[slice]:
        rows, columns = self.cost.shape
        height = max(_BAND // max(columns, 1), 4)
        return (slice(top, min(top + height, rows)) for top in range(0, rows, height))

    def costs(self, rows: slice) -> NDArray[Any]:
        """In 64 bits, with 0 where a cell is impassable."""
        given = self.cost[rows]
        shut = self.hidden[rows] | (given != given)
        _refuse(rows, (given < 0) & ~shut, lambda at: f"its cost is negative ({given[at]})")
        if given.dtype.kind == "u" and given.itemsize == 8:
            given = np.where(given > np.uint64(INF), np.uint64(INF - 1), given)
        costs = np.where(shut, 0, given.astype(np.int64 if self.exact else np.float64))
        return costs if self.exact else np.where(costs == float(INF), np.inf, costs)


def verify_raster(cost: Any, sources: Any, sinks: Any, result: Any) -> None:
    """As `verify`. A result that does not name its connectivity is held to 4 neighbours."""
    values, hidden = _read_costs(cost)
    shape, exact, value = values.shape, values.dtype.kind != "f", getattr(result, "value", None)
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise ValueError(f"the value must be a finite number, not negative; got {value!r}")
    if exact and value % 1:
        raise ValueError(f"the value is {value}, but the costs are integers")
    if (connectivity := getattr(result, "connectivity", None)) not in (None, 4, 8):
        raise ValueError(f"connectivity must be 4 or 8, got {connectivity!r}")
    grid = _Grid(
        values,
        hidden,
        _read_mask(sources, "sources", shape),
        _read_mask(sinks, "sinks", shape),
        _NEIGHBOURS if connectivity == 8 else _NEIGHBOURS[:2],
        math.floor(value) if exact else float(value),
        exact,
    )
    cut, near = (_read_mask(getattr(result, n, None), n, shape) for n in ("cut", "source_side"))
    _check_barrier(grid, cut, near)
    through, between = getattr(result, "flow", None), getattr(result, "neighbour_flow", None)
    if through is not None:
        _check_cell_flow(grid, through := _read_flow(through, "flow", shape))
    if between is not None:
        between = _read_flow(between, "neighbour_flow", (len(grid.neighbours), *shape))
        _check_neighbour_flow(grid, between, through)
    elif through is not None and connectivity is not None:
        raise ValueError("the result has a flow, but no neighbour_flow to prove it")


def _check_barrier(grid: _Grid, cut: BoolArray, near: BoolArray) -> None:
    """Every step off the source side is to a cut or impassable cell; the cut costs the value."""
    total: Any = 0
    for rows in grid.bands():
        costs, sources, sinks = grid.costs(rows), grid.sources[rows], grid.sinks[rows]
        _refuse(rows, sources & sinks, lambda _: "it is in both sources and sinks")
        _refuse(rows, cut[rows] & (sources | sinks), lambda _: "it is a terminal, but is cut")
        _refuse(rows, cut[rows] & near[rows], lambda _: "it is both cut and on source_side")
        _refuse(rows, sources & ~near[rows], lambda _: "it is a source, but not on source_side")
        _refuse(rows, sinks & near[rows], lambda _: "it is a sink, but on source_side")
        unbounded = costs == (INF if grid.exact else np.inf)
        _refuse(rows, cut[rows] & unbounded, lambda _: "it cannot be cut")
        total += sum(costs[cut[rows]].tolist())  # Python's integers do not wrap
        wider = slice(max(rows.start - 1, 0), rows.stop + 1)
        passable = (grid.costs(wider) > 0) | grid.sources[wider]
        inner = slice(rows.start - wider.start, rows.stop - wider.start)
        far = ((costs > 0) | sinks) & ~near[rows] & ~cut[rows]
        for down, right in grid.neighbours:
            for sign in (1, -1):
                leak = far & _shifted(near[wider] & passable, inner, sign * down, sign * right)
                _refuse(rows, leak, lambda _: "the barrier leaks, from source_side into it")
    if abs(total - grid.value) > grid.slack:
        raise ValueError(f"the cut costs {total}, but the value is {grid.value}")


def _check_cell_flow(grid: _Grid, through: NDArray[Any]) -> None:
    """No cell carries more than it costs, and each area's cells carry the value in all."""
    totals: dict[str, Any] = {"sources": 0, "sinks": 0}
    for rows in grid.bands():
        amounts = _amounts(grid, through[rows], rows, "flow")
        _refuse(rows, amounts < 0, lambda _: "its flow is negative")
        _check_capacity(grid, rows, amounts)
        for name in totals:
            totals[name] += sum(amounts[getattr(grid, name)[rows]].tolist())
    _check_totals(grid, totals)


def _check_capacity(grid: _Grid, rows: slice, amounts: NDArray[Any]) -> None:
    costs = grid.costs(rows)
    over = (amounts - costs > grid.slack) & ~grid.sources[rows] & ~grid.sinks[rows]
    _refuse(rows, over, lambda at: f"it carries {amounts[at]}, above its cost {costs[at]}")


def _check_totals(grid: _Grid, totals: dict[str, Any]) -> None:
    for name, total in totals.items():
        if abs(total - grid.value) > grid.slack:
            raise ValueError(f"the flow at the {name} is {total}, but the value is {grid.value}")


def _check_neighbour_flow(grid: _Grid, between: NDArray[Any], through: Any) -> None:
    """The flow stays on the grid, is conserved, keeps every cost, and has the value."""
    totals: dict[str, Any] = {"sources": 0, "sinks": 0}
    for rows in grid.bands():
        inflow, outflow = _in_and_out(grid, between, rows)
        sources, sinks, surplus = grid.sources[rows], grid.sinks[rows], inflow - outflow
        _refuse(
            rows,
            ((surplus > grid.slack) & ~sinks) | ((surplus < -grid.slack) & ~sources),
            partial(_imbalance, inflow, outflow),
        )
        _check_capacity(grid, rows, carried := np.maximum(inflow, outflow))
        totals["sources"] -= sum(surplus[sources].tolist())
        totals["sinks"] += sum(surplus[sinks].tolist())
        if through is not None:
            wrong = abs(_amounts(grid, through[rows], rows, "flow") - carried) > grid.slack
            _refuse(rows, wrong, lambda _: "its flow is not what neighbour_flow brings or takes")
    _check_totals(grid, totals)


def _imbalance(inflow: NDArray[Any], outflow: NDArray[Any], at: tuple[int, int]) -> str:
    return f"flow is not conserved: it receives {inflow[at]} and sends {outflow[at]}"


def _in_and_out(grid: _Grid, between: NDArray[Any], rows: slice) -> tuple[Any, Any]:
    wider = slice(max(rows.start - 1, 0), rows.stop)
    inner = slice(rows.start - wider.start, rows.stop - wider.start)
    on_grid = np.broadcast_to(True, grid.cost.shape)
    inflow: Any = 0
    outflow: Any = 0
    for part, (down, right) in zip(between, grid.neighbours, strict=True):
        amounts = _amounts(grid, part[wider], wider, "neighbour_flow")
        if grid.exact and max(int(amounts.max(initial=0)), -int(amounts.min(initial=0))) >= 2**60:
            amounts = amounts.astype(object)  # eight of them could wrap
        lost = (amounts[inner] != 0) & ~_shifted(on_grid, rows, down, right)
        _refuse(rows, lost, lambda _: "flow leaves the grid there")
        for onward in amounts[inner], -_shifted(amounts, inner, -down, -right):
            inflow, outflow = inflow - np.minimum(onward, 0), outflow + np.maximum(onward, 0)
    return inflow, outflow


def _shifted(grid: NDArray[Any], rows: slice, down: int, right: int) -> NDArray[Any]:
    """For each cell of these rows, the entry at that step from it, or 0 if there is none."""
    out = np.zeros((rows.stop - rows.start, grid.shape[1]), grid.dtype)
    top, left = rows.start + down, max(-right, 0)
    found = grid[max(top, 0) : rows.stop + down, max(right, 0) : grid.shape[1] - left]
    out[max(-top, 0) :, left:][: found.shape[0], : found.shape[1]] = found
    return out


def _refuse(rows: slice, faults: BoolArray, describe: Callable[[tuple[int, int]], str]) -> None:
    if faults.any():
        row, column = divmod(int(faults.argmax()), faults.shape[1])
        raise ValueError(f"cell ({rows.start + row}, {column}): {describe((row, column))}")


def _amounts(grid: _Grid, given: NDArray[Any], rows: slice, name: str) -> NDArray[Any]:
    if given.dtype.kind != "i":
        valid = (
            (abs(given) < 2.0**63) & (given == np.floor(given))
            if grid.exact
            else np.isfinite(given)
        )
        _refuse(rows, ~valid, lambda at: f"its {name} is {given[at]}")
    return given.astype(np.int64 if grid.exact else np.float64, copy=False)


def _read_flow(given: Any, name: str, shape: tuple[int, ...]) -> NDArray[Any]:
    flow = np.asarray(given)
    if flow.shape != shape or flow.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be numbers of shape {shape}, got {flow.dtype} {flow.shape}")
    return flow


def _read_mask(given: Any, name: str, shape: tuple[int, ...]) -> BoolArray:
    mask = np.asarray(np.ma.filled(given, False))
    if mask.shape != shape or (mask.dtype != bool and not ((mask == 0) | (mask == 1)).all()):
        raise ValueError(f"{name} must be a boolean mask of shape {shape}")
    return mask.astype(bool, copy=False)


def _read_costs(cost: Any) -> tuple[NDArray[Any], BoolArray]:
    """The costs, and where they are masked. Integers beside `inf` or None stay exact."""
    values = np.asarray(cost)
    if values.ndim != 2 or values.dtype.kind not in "biufO":
        raise ValueError("expected a Network, or a two-dimensional grid of costs")
    mask = np.ma.getmask(cost) if isinstance(cost, np.ndarray) else False
    hidden = np.broadcast_to(mask, values.shape)
    if values.dtype == object or (isinstance(cost, list | tuple) and values.dtype.kind == "f"):
        items = np.where(hidden, 0, np.array(cost, object)).ravel().tolist()
        items = [INF if x is None or x == math.inf else x for x in items]
        if all(isinstance(x, numbers.Integral) for x in items):
            items = [x if x == INF else min(x, INF - 1) for x in items]
            return np.array(items, np.int64).reshape(values.shape), hidden
        values = np.array(items, np.float64).reshape(values.shape)
    return values, hidden
