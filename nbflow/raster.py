"""The cheapest barrier across a grid of costs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._base.types import INF, BoolArray, IdArray
from nbflow.inputs.checks import Capacities, as_numbers, check_size
from nbflow.network import Network
from nbflow.solve.api import max_flow
from nbflow.solve.watch import ProgressOption


@dataclass(eq=False, repr=False)
class RasterResult:
    """A barrier and the flow that proves it cheapest, as `raster_cut` returns them.

    Attributes
    ----------
    value : int or float
        The sum of the costs of the cut cells.
    cut : ndarray of bool
        The cells of the barrier. Impassable cells complete it at no cost, and are left out.
    flow : ndarray
        What passes through each cell in a maximum flow.
    source_side : ndarray of bool
        The cells on the sources' side of the barrier.
    sources, sinks : ndarray of bool
        The terminal masks.
    method : str
        What ran.
    stats : dict
        Its operation counts.

    Examples
    --------
    >>> import nbflow
    >>> result = nbflow.raster_cut([[9, 2, 9]], [[True, False, False]], [[False, False, True]])
    >>> result.value, result.cut.tolist(), result.flow.tolist()
    (2, [[False, True, False]], [[2, 2, 2]])
    """

    value: int | float
    cut: BoolArray
    flow: NDArray[Any]
    source_side: BoolArray
    sources: BoolArray
    sinks: BoolArray
    method: str
    stats: dict[str, int]

    def __repr__(self) -> str:
        return f"RasterResult(value={self.value!r}, cut of {np.count_nonzero(self.cut)} cells)"


def _costs(cost: Any) -> Capacities:
    """NaN and masked cells become 0."""
    if isinstance(cost, np.ndarray):
        cost = np.asarray(cost.filled(0) if hasattr(cost, "filled") else cost)
    try:
        grid = np.asarray(cost)
    except ValueError:
        raise ValueError("cost must be a grid with rows of one length") from None
    if grid.ndim != 2:
        raise ValueError(f"cost must be two-dimensional, got shape {grid.shape}")
    check_size("arcs between cells", 4 * grid.size)
    if grid.dtype.kind == "f" and (missing := np.isnan(grid)).any():
        cost = np.where(missing, 0, grid)
    return as_numbers("cost", cost)


def _mask(name: str, value: Any, shape: tuple[int, ...]) -> BoolArray:
    mask = np.array(value.filled(False) if hasattr(value, "filled") else value)
    if mask.shape != shape:
        raise ValueError(f"{name} has shape {mask.shape}, but cost has shape {shape}")
    if mask.dtype.kind != "b" and not (mask.dtype.kind in "iuf" and np.isin(mask, (0, 1)).all()):
        raise ValueError(f"{name} must be a boolean mask, got other values of {mask.dtype}")
    return mask.astype(bool, copy=False)


def _both_ways(pairs: list[tuple[IdArray, IdArray]]) -> tuple[IdArray, IdArray]:
    first, second = ([ids.ravel() for ids in end] for end in zip(*pairs, strict=True))
    return np.concatenate(first + second), np.concatenate(second + first)


def raster_network(cost: ArrayLike, connectivity: int = 4) -> Network:
    """Cell (r, c) is vertex r * columns + c. With 8 neighbours, an unbounded hub inside each 2x2
    block joins its four cells, which keeps the graph planar."""
    return _network(_costs(cost), connectivity)


def _network(costs: Capacities, connectivity: int, terminal: BoolArray | None = None) -> Network:
    if connectivity not in (4, 8):
        raise ValueError(f"connectivity must be 4 or 8, got {connectivity!r}")
    rows, columns = costs.shape
    cell = np.arange(costs.size, dtype=np.int32).reshape(rows, columns)
    xy = np.empty((rows, columns, 2))
    xy[..., 0], xy[..., 1] = np.arange(columns), np.arange(rows)[::-1, None]
    sides = [(cell[:, :-1], cell[:, 1:]), (cell[:-1], cell[1:])]
    if connectivity == 4 or min(rows, columns) < 2:
        return Network(*_both_ways(sides), None, costs.ravel(), xy=xy.reshape(-1, 2))
    check_size("arcs between cells", 12 * costs.size)
    if terminal is not None:
        # Beside the hubs these arcs add no route, but they let touching terminals act as one.
        sides = [(u[keep], v[keep]) for u, v in sides for keep in [terminal[u] & terminal[v]]]
    hub = costs.size + np.arange((rows - 1) * (columns - 1), dtype=np.int32)
    corners = cell[:-1, :-1], cell[:-1, 1:], cell[1:, :-1], cell[1:, 1:]
    tail, head = _both_ways(sides + [(corner, hub) for corner in corners])
    unbounded = np.full(hub.size, np.inf if costs.dtype.kind == "f" else INF)
    centres = xy[:-1, :-1] + (0.5, -0.5)
    return Network(
        tail, head, None, np.append(costs, unbounded), xy=np.append(xy, centres).reshape(-1, 2)
    )


def raster_cut(
    cost: ArrayLike,
    sources: ArrayLike,
    sinks: ArrayLike,
    *,
    connectivity: int = 4,
    method: str = "auto",
    progress: ProgressOption = None,
) -> RasterResult:
    """The cheapest set of cells that separates two areas of a grid.

    Parameters
    ----------
    cost : array_like, shape (rows, columns)
        What it costs to block each cell. A cell that is 0, NaN or masked is impassable already;
        one that is ``inf`` cannot be cut.
    sources, sinks : array_like of bool, shape (rows, columns)
        The two areas. Their cells cannot be cut, whatever they cost.
    connectivity : {4, 8}, optional
        Whether a route can also step diagonally.
    method, progress
        As for `max_flow`.

    Returns
    -------
    RasterResult

    Raises
    ------
    UnboundedFlowError
        If the areas touch, or cells that cannot be cut join them.

    Examples
    --------
    >>> import numpy as np, nbflow
    >>> cost = np.array([[1, 1, 9, 1], [1, 9, 2, 1]])
    >>> column = np.indices(cost.shape)[1]
    >>> nbflow.raster_cut(cost, column == 0, column == 3).cut.astype(int)
    array([[0, 1, 0, 0],
           [0, 0, 1, 0]])
    >>> nbflow.raster_cut(cost, column == 0, column == 3, connectivity=8).value
    10
    """
    costs = _costs(cost)
    fed, drained = _mask("sources", sources, costs.shape), _mask("sinks", sinks, costs.shape)
    if (both := fed & drained).any():
        row, column = np.argwhere(both)[0]
        raise ValueError(f"cell ({row}, {column}) is in both sources and sinks")
    net = _network(costs, connectivity, (fed | drained).ravel())
    result = max_flow(
        net, np.flatnonzero(fed), np.flatnonzero(drained), method=method, progress=progress
    )
    cut = np.zeros(costs.size, bool)
    cut[result.cut_vertices] = True
    flow = result.vertex_flow[: costs.size].reshape(costs.shape)
    return RasterResult(
        result.value,
        cut.reshape(costs.shape) & (costs > 0),
        flow,
        result.source_side[: costs.size].reshape(costs.shape),
        fed,
        drained,
        result.method,
        result.stats,
    )
