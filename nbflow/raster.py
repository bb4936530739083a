"""The cheapest barrier across a grid of costs."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._base.types import BoolArray, Side
from nbflow._errors import UnboundedFlowError
from nbflow.grid.costs import Raster
from nbflow.grid.memory import check_memory
from nbflow.inputs.checks import check_choice
from nbflow.inputs.raster_input import as_grid, cell_capacities, check_connectivity, check_raster
from nbflow.network import Network
from nbflow.solve.cell_network import check_network_size, network_of_cells, solve_as_network
from nbflow.solve.cell_terms import CellRequest, RasterAnswer
from nbflow.solve.grid_routes import check_room_for_walls
from nbflow.solve.methods import METHODS
from nbflow.solve.on_cells import check_cuttable, solve_raster
from nbflow.solve.watch import ProgressOption, watch

_NETWORK_BYTES = 70  # a cell and neighbour; the least that a named method takes


@dataclass(eq=False, repr=False)
class RasterResult:
    """A barrier and the flow that proves it cheapest, as `raster_cut` returns them.

    Attributes
    ----------
    value : int or float
        The sum of the costs of the cut cells.
    cut : ndarray of bool
        The cells of the barrier. Impassable cells complete it at no cost, and are left out.
    flow : ndarray or None
        What passes through each cell in a maximum flow. None with ``flow=False``.
    source_side : ndarray of bool
        The cells on the sources' side of the barrier.
    sources, sinks : ndarray of bool
        The terminal masks.
    method : str
        What ran.
    stats : dict
        Its operation counts.
    connectivity : int or None
        4 or 8. None in a result that was stored without it.
    neighbour_flow : ndarray or None
        Shape (2, rows, columns), or (4, rows, columns) with 8 neighbours: the flow from each cell
        to the next on its right, below, below right and below left. Negative if it runs back.

    Examples
    --------
    >>> import nbflow
    >>> result = nbflow.raster_cut([[9, 2, 9]], [[True, False, False]], [[False, False, True]])
    >>> result.value, result.cut.tolist(), result.flow.tolist()
    (2, [[False, True, False]], [[2, 2, 2]])
    >>> result.neighbour_flow.tolist()
    [[[2, 2, 0]], [[0, 0, 0]]]
    """

    value: int | float
    cut: BoolArray
    flow: NDArray[Any] | None
    source_side: BoolArray
    sources: BoolArray
    sinks: BoolArray
    method: str
    stats: dict[str, int]
    connectivity: int | None = None
    neighbour_flow: NDArray[Any] | None = None

    def __repr__(self) -> str:
        return f"RasterResult(value={self.value!r}, cut of {np.count_nonzero(self.cut)} cells)"


def raster_network(cost: ArrayLike, connectivity: int = 4) -> Network:
    """Cell (r, c) is vertex r * columns + c. With 8 neighbours, an unbounded hub inside each 2x2
    block joins its four cells, which keeps the graph planar."""
    check_network_size(as_grid(cost).shape, check_connectivity(connectivity))
    return network_of_cells(cell_capacities(cost), connectivity)


def _by_network(raster: Raster, method: str, request: CellRequest) -> RasterAnswer:
    costs = cell_capacities(np.where(raster.free, raster.cost, 0))
    try:
        return solve_as_network(raster, costs, method, request)
    except UnboundedFlowError:
        check_cuttable(raster)  # raises it again, in cells
        raise


def raster_cut(
    cost: ArrayLike,
    sources: ArrayLike,
    sinks: ArrayLike,
    *,
    connectivity: int = 4,
    side: Side | None = None,
    flow: bool = True,
    method: str = "auto",
    progress: ProgressOption = None,
) -> RasterResult:
    """The cheapest set of cells that separates two areas of a grid.

    Parameters
    ----------
    cost : array_like, shape (rows, columns)
        What it costs to block each cell. A cell that is 0, NaN or masked is impassable already;
        one that is ``inf`` cannot be cut. An array of any real type is read as it is.
    sources, sinks : array_like of bool, shape (rows, columns)
        The two areas, each in any number of pieces. Their cells cannot be cut, whatever they cost.
    connectivity : {4, 8}, optional
        Whether a route can also step diagonally. A barrier against 4 leaks at its diagonals.
    side : {None, "source", "sink"}, optional
        Return the unique cheapest barrier nearest to that side, rather than any.
    flow : bool, optional
        Whether to find the flow too. Without it a solve takes less time, and much less memory.
    method : str, optional
        "auto" picks an engine. Any other method of `max_flow` runs on a network of the cells.
    progress : bool or callable, optional
        As for `max_flow`.

    Returns
    -------
    RasterResult

    Raises
    ------
    UnboundedFlowError
        If the areas touch, or cells that cannot be cut join them. Its ``path`` has a row
        (row, column) for each cell.
    MemoryError
        If the grid needs more memory than is at hand.

    Warns
    -----
    UserWarning
        If an area has no passable cell.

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
    grid, links = as_grid(cost), check_connectivity(connectivity)
    check_choice("method", method, METHODS)
    check_choice("side", side, (None, "source", "sink"))
    if not isinstance(flow, int | np.bool_):
        raise TypeError(f"flow must be True or False, got {flow!r}")
    if method == "auto":
        check_room_for_walls(grid.shape, links, flow or side is not None)
    else:
        check_network_size(grid.shape, links)
        check_memory(grid.shape, _NETWORK_BYTES * links, 'method="auto" takes much less')
    raster = check_raster(cost, grid, sources, sinks, links)
    request = CellRequest(side, bool(flow), Counter())

    def job() -> RasterAnswer:
        if method == "auto":
            return solve_raster(raster, request)
        return _by_network(raster, method, request)

    value, cut, near, between, through, ran = watch(job, grid.size, progress)
    ends = raster.sources, raster.sinks
    return RasterResult(value, cut, through, near, *ends, ran, dict(request.stats), links, between)
