"""A raster with any number of areas, where each cell has a capacity."""

from typing import Any

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, BoolArray, IntArray, Side, Stats
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.grid.cell_problem import STEPS, CellProblem, CellSolution
from nbflow.grid.trees import lattice as layout
from nbflow.grid.trees.lattice import CEILING, Lattice, split_lattice
from nbflow.grid.trees.saturate import saturate_lattice

_Cells = tuple[slice, slice]


def many_areas_bytes(connectivity: int, want_flow: bool, narrow: bool) -> int:
    """The most that `solve_cells` takes for a cell. `narrow`: no finite capacity is over NARROW."""
    width = 4 if narrow else 8
    lattice, forest = 2 * width * (connectivity + 2), 2 * (28 + width)
    return lattice + max(forest, want_flow * (4 * connectivity + width)) + 8


def solve_cells(
    problem: CellProblem, *, side: Side | None, want_flow: bool, stats: Stats
) -> CellSolution:
    """A minimum cut, the nearest to `side` if that is given, and a maximum flow."""
    capacity = problem.capacity
    if capacity.max(where=capacity < INF, initial=0) <= layout.NARROW:
        # While the value is below the ceiling, nothing that was cut down to it is full.
        limit = CEILING[np.dtype(np.int32)]
        solution = _solve(problem, np.int32, limit, side, want_flow, stats)
        if solution.value < limit:
            return solution
    return _solve(problem, np.int64, VALUE_LIMIT, side, want_flow, stats)


def _pairs(down: int, right: int) -> tuple[_Cells, _Cells]:
    """The cells that have a neighbour at this step, and those neighbours."""
    ends = {0: slice(None), 1: slice(None, -1), -1: slice(1, None)}
    return (ends[down], ends[right]), (ends[-down], ends[-right])


def _lattice(problem: CellProblem, inner: BoolArray, dtype: Any) -> Lattice:
    """Of a source only the exit is used, and of a sink only the entry."""
    capacity, sources, sinks, connectivity = problem
    lattice = split_lattice(capacity.shape, connectivity, dtype)
    ceiling = dtype(CEILING[lattice.room.dtype])
    room = lattice.room.reshape(*capacity.shape, -1)
    excess = lattice.excess.reshape(*capacity.shape, 2)
    np.minimum(capacity, ceiling, out=room[..., 0], where=inner, casting="unsafe")
    excess[..., 0][sinks], excess[..., 1][sources] = -ceiling, ceiling
    sends, takes = inner | sources, inner | sinks
    for k, step in enumerate(STEPS[: connectivity // 2]):
        here, there = _pairs(*step)
        np.multiply(sends[here] & takes[there], ceiling, out=room[(*here, 2 + 4 * k)])
        np.multiply(sends[there] & takes[here], ceiling, out=room[(*there, 4 + 4 * k)])
    return lattice


def _net_flow(lattice: Lattice, shape: tuple[int, ...], connectivity: int) -> IntArray:
    """The room of an arc's reverse is its flow."""
    room = lattice.room.reshape(*shape, -1)
    flow = np.zeros((connectivity // 2, *shape), np.int64)
    for k, step in enumerate(STEPS[: connectivity // 2]):
        here, there = _pairs(*step)
        flow[k][here] = room[(*here, 3 + 4 * k)] - room[(*there, 5 + 4 * k)]
    return flow


def _solve(
    problem: CellProblem, dtype: Any, limit: int, side: Side | None, want_flow: bool, stats: Stats
) -> CellSolution:
    capacity, sources, sinks, connectivity = problem
    inner = (capacity > 0) & ~sources & ~sinks
    lattice = _lattice(problem, inner, dtype)
    value, with_sources = saturate_lattice(lattice, limit, side, want_flow, stats)
    halves = with_sources.view(np.uint8).reshape(*capacity.shape, 2)
    sides = halves[..., 0] + halves[..., 1]  # a side counts the halves with the sources
    sides[capacity == 0] = IN_CUT
    sides[sources], sides[sinks] = SOURCE_SIDE, SINK_SIDE
    flow = _net_flow(lattice, capacity.shape, connectivity) if want_flow else None
    return CellSolution(value, flow, sides)
