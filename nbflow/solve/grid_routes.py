"""Which engine takes a raster when the user names none. Every such threshold is here."""

import math

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import INF, SIZE_LIMIT, VALUE_LIMIT, BoolArray, IntArray
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.grid.cell_flow import carried, nearest_barrier
from nbflow.grid.cell_problem import CellProblem
from nbflow.grid.costs import Barrier, Raster, row_blocks, whole_costs
from nbflow.grid.masks import MARGIN, connected_runs, framed, widened
from nbflow.grid.memory import check_memory, memory_at_hand
from nbflow.grid.trees.lattice import NARROW
from nbflow.grid.trees.many_areas import many_areas_bytes, solve_cells
from nbflow.grid.walls.cell_dual import COST_CAP
from nbflow.grid.walls.survey import Field, find_fields
from nbflow.grid.walls.two_areas import Terms, find_walls
from nbflow.solve.cell_network import arcs_of_cells, solve_as_network
from nbflow.solve.cell_terms import CellRequest

FEW_FIELDS = 4  # the search for walls takes this many fields,
CELLS_A_FIELD = 5000  # and one more for so many cells, which pay for its fixed overheads
MOST_WINDOWS = 8  # the fields' bounding boxes may cover the raster this often
PASSES_A_DOUBLING = 4  # laps have no good bound: they get this many passes, times log2(cells)
FEW_AREAS = 10  # what the walls leave goes to a network's laps if it has at most this many pieces,
NETWORK_CELLS = 20_000  # at least this many cells, and the memory for it
_NETWORK_BYTES = 150  # a cell and neighbour


def check_room_for_walls(shape: tuple[int, ...], connectivity: int, with_flow: bool) -> None:
    """Before anything is allocated. The other engines need more, and check for themselves."""
    framing = math.prod(length + 2 * MARGIN for length in shape) / max(math.prod(shape), 1)
    if with_flow:
        advice = "with flow=False and no side it takes much less"
        check_memory(shape, framing * (26 + 7 * connectivity), advice)
    else:
        check_memory(shape, framing * 26)


def fields_worth_walls(raster: Raster, rims: tuple[IntArray, IntArray]) -> list[Field] | None:
    checkpoint("finding the areas")
    return find_fields(raster, rims, FEW_FIELDS + raster.free.size // CELLS_A_FIELD, MOST_WINDOWS)


def by_best_engine(
    raster: Raster, fields: list[Field] | None, shift: int, bound: int, request: CellRequest
) -> tuple[Barrier, str]:
    """For the costs times ``2**shift``, whose cheapest barrier costs less than `bound`."""
    if fields is not None:
        passes = PASSES_A_DOUBLING * math.log2(raster.free.size + 2)
        terms = Terms(shift, min(bound, COST_CAP), passes, False)
        if (barrier := _by_walls(raster, fields, terms, request)) is not None:
            return barrier, "walls"
    if _is_worth_a_network(raster):
        return _by_laps(raster, shift, request)
    barrier = _by_trees(raster, shift, request)
    return barrier, "grid-trees+general" if "general_work" in request.stats else "grid-trees"


def _by_walls(
    raster: Raster, fields: list[Field], terms: Terms, request: CellRequest
) -> Barrier | None:
    side, want_flow, stats = request
    barrier = find_walls(raster, fields, terms, want_flow or side is not None, stats)
    if barrier is None or barrier.flow is None or barrier.value >= VALUE_LIMIT:
        return barrier
    through, most = carried(barrier.flow, raster.free)
    if most > barrier.value and not terms.anew:
        del barrier, through
        return _by_walls(raster, fields, terms._replace(anew=True), request)
    barrier = barrier._replace(through=through)
    if side is not None and fields:
        barrier = barrier._replace(cut=nearest_barrier(raster, barrier, terms.shift, side))
    return barrier


def _is_worth_a_network(raster: Raster) -> bool:
    """Laps take about a pass for each area. The trees can take far longer between a few."""
    size, links = raster.free.size, raster.connectivity
    if size < NETWORK_CELLS or arcs_of_cells(raster.free.shape, links) > SIZE_LIMIT:
        return False
    areas = (connected_runs(framed(area), links).part for area in (raster.sources, raster.sinks))
    if sum(np.count_nonzero(part == np.arange(part.size)) for part in areas) > FEW_AREAS:
        return False
    return size * links * _NETWORK_BYTES <= (memory_at_hand() or math.inf)


def _capacities(raster: Raster, shift: int) -> IntArray:
    capacity = np.empty(raster.free.shape, np.int64)
    for rows in row_blocks(slice(0, len(capacity)), raster.free.shape[1]):
        costs = whole_costs(raster.cost[rows], shift, VALUE_LIMIT)
        capacity[rows] = np.where(costs < VALUE_LIMIT, costs, INF) * raster.free[rows]
    return capacity


def _bordering(cut: BoolArray, near: BoolArray, raster: Raster) -> BoolArray:
    """A cost that was rounded to 0 is cut only where it borders on the near side."""
    return cut & raster.free & widened(near, raster.connectivity)


def _by_laps(raster: Raster, shift: int, request: CellRequest) -> tuple[Barrier, str]:
    capacity = _capacities(raster, shift)
    (value, cut, near, flow, through, method) = solve_as_network(raster, capacity, "auto", request)
    near = ~near & ~cut & raster.free | raster.sinks if request.side == "sink" else near
    return Barrier(int(value), _bordering(cut, near, raster), flow, through), method


def _by_trees(raster: Raster, shift: int, request: CellRequest) -> Barrier:
    (side, want_flow, stats), shape, links = request, raster.free.shape, raster.connectivity
    advice = "a raster with many areas takes several times as much as one with two"
    narrow = raster.cost.dtype.kind != "f"
    check_memory(shape, 8 + many_areas_bytes(links, want_flow, narrow), advice)
    capacity = _capacities(raster, shift)
    if narrow and capacity.max(where=capacity < INF, initial=0) > NARROW:
        check_memory(shape, many_areas_bytes(links, want_flow, False), advice)
    problem = CellProblem(capacity, raster.sources, raster.sinks, links)
    value, flow, sides = solve_cells(problem, side=side, want_flow=want_flow, stats=stats)
    near = sides == (SINK_SIDE if side == "sink" else SOURCE_SIDE)
    through = None if flow is None else carried(flow, raster.free)[0]
    return Barrier(value, _bordering(sides == IN_CUT, near, raster), flow, through)
