"""A raster as a network, for the solvers of networks, and the way back to its cells."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import INF, BoolArray, IdArray
from nbflow.grid.cell_problem import STEPS
from nbflow.grid.costs import Raster
from nbflow.inputs.checks import Capacities, check_size
from nbflow.network import Network
from nbflow.solve.api import max_flow, min_cut
from nbflow.solve.cell_terms import CellRequest, RasterAnswer

_FIRST, _LAST, _ALL = slice(None, -1), slice(1, None), slice(None)
_CORNERS = (_FIRST, _FIRST), (_FIRST, _LAST), (_LAST, _FIRST), (_LAST, _LAST)  # cells round hubs
_CORNER_STEPS = 0, 1, 2, 3, 1, 0  # of STEPS, for each pair of those


def _both_ways(pairs: list[tuple[IdArray, IdArray]]) -> tuple[IdArray, IdArray]:
    first, second = ([ids.ravel() for ids in end] for end in zip(*pairs, strict=True))
    return np.concatenate(first + second), np.concatenate(second + first)


def _has_hubs(shape: tuple[int, ...], connectivity: int) -> bool:
    return connectivity == 8 and min(shape) >= 2


def arcs_of_cells(shape: tuple[int, ...], connectivity: int) -> int:
    """At most."""
    return (12 if _has_hubs(shape, connectivity) else 4) * shape[0] * shape[1]


def check_network_size(shape: tuple[int, ...], connectivity: int) -> None:
    check_size("arcs between cells", arcs_of_cells(shape, connectivity))


def network_of_cells(
    costs: Capacities, connectivity: int, terminal: BoolArray | None = None
) -> Network:
    rows, columns = costs.shape
    cell = np.arange(costs.size, dtype=np.int32).reshape(rows, columns)
    xy = np.empty((rows, columns, 2))
    xy[..., 0], xy[..., 1] = np.arange(columns), np.arange(rows)[::-1, None]
    sides = [(cell[:, :-1], cell[:, 1:]), (cell[:-1], cell[1:])]
    if not _has_hubs(costs.shape, connectivity):
        return Network(*_both_ways(sides), None, costs.ravel(), xy=xy.reshape(-1, 2))
    if terminal is not None:
        # Beside the hubs these arcs add no route, but they let touching terminals act as one.
        sides = [(u[keep], v[keep]) for u, v in sides for keep in [terminal[u] & terminal[v]]]
    hub = costs.size + np.arange((rows - 1) * (columns - 1), dtype=np.int32)
    tail, head = _both_ways(sides + [(cell[corner], hub) for corner in _CORNERS])
    unbounded = np.full(hub.size, np.inf if costs.dtype.kind == "f" else INF)
    centres = xy[:-1, :-1] + (0.5, -0.5)
    return Network(
        tail, head, None, np.append(costs, unbounded), xy=np.append(xy, centres).reshape(-1, 2)
    )


def _flows_on_cells(
    on_arcs: NDArray[Any], terminal: BoolArray, connectivity: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The flow between neighbours, as in CellSolution, and what each cell carries."""
    (rows, columns), half = terminal.shape, on_arcs.size // 2
    net = on_arcs[:half] - on_arcs[half:]
    flow = np.zeros((connectivity // 2, rows, columns), on_arcs.dtype)
    if _has_hubs(terminal.shape, connectivity):
        left = net[-4 * (rows - 1) * (columns - 1) :].reshape(4, rows - 1, columns - 1)
        for (i, j), k in zip(combinations(range(4), 2), _CORNER_STEPS, strict=True):
            amount = left[i].clip(np.minimum(-left[j], 0), np.maximum(-left[j], 0))
            flow[k][_CORNERS[i]] += amount
            left[i] -= amount
            left[j] += amount
    elif terminal.size:
        flow[0, :, :-1] = net[: rows * (columns - 1)].reshape(rows, columns - 1)
        flow[1, :-1] = net[rows * (columns - 1) :].reshape(rows - 1, columns)
    inflow, outflow = np.zeros((2, rows, columns), on_arcs.dtype)
    ends = {0: _ALL, 1: _FIRST, -1: _LAST}
    for part, (down, right) in zip(flow, STEPS, strict=False):
        here, there = (ends[down], ends[right]), (ends[-down], ends[-right])
        onward, back = part[here].clip(min=0), (-part[here]).clip(min=0)
        outflow[here] += onward
        inflow[there] += onward
        outflow[there] += back
        inflow[here] += back
    return flow, np.where(terminal, inflow + outflow, inflow)


def solve_as_network(
    raster: Raster, costs: Capacities, method: str, request: CellRequest
) -> RasterAnswer:
    shape, terminal = raster.free.shape, raster.sources | raster.sinks
    net = network_of_cells(costs, raster.connectivity, terminal.ravel())
    ends = np.flatnonzero(raster.sources), np.flatnonzero(raster.sinks)
    solver = max_flow if request.want_flow else min_cut
    result: Any = solver(net, *ends, method=method, side=request.side)
    request.stats.update(result.stats)
    cut = np.zeros(shape, bool)
    cut.flat[result.cut_vertices] = True
    flow = through = None
    if request.want_flow:
        flow, through = _flows_on_cells(result.flow, terminal, raster.connectivity)
    near = result.source_side[: cut.size].reshape(shape)
    return RasterAnswer(result.value, cut & raster.free, near, flow, through, result.method)
