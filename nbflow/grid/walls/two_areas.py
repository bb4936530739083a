"""The cheapest wall of each field of a raster, and a flow that proves it."""

from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import Stats
from nbflow.grid.costs import Barrier, Raster
from nbflow.grid.masks import MARGIN
from nbflow.grid.walls.cell_dual import build_cell_dual
from nbflow.grid.walls.circuits import WallSearch
from nbflow.grid.walls.currents import add_currents
from nbflow.grid.walls.depths import face_relief
from nbflow.grid.walls.eddies import without_eddies
from nbflow.grid.walls.survey import Field


class Terms(NamedTuple):
    shift: int  # costs count 2**shift times, rounded down
    bound: int  # more than any field's value, or COST_CAP if that is less
    passes: float  # how often a search may visit each cell, on average
    # A path of the flow may circle an area and pass a cell twice. If the labels are made anew
    # once the value is known, no cell carries more than that.
    anew: bool


def _solve_field(
    raster: Raster, field: Field, terms: Terms, out: Barrier, stats: Stats
) -> int | None:
    shift, bound, passes, anew = terms
    checkpoint("reading the costs")
    dual, seam = build_cell_dual(field, raster.cost, shift)
    cells = int(np.count_nonzero(field.inside))
    budget = passes * (cells + dual.gates.head.size)
    search = WallSearch(dual, bound, budget, stats)
    if not search.run(cells) or search.wall is None or (anew and not search.run(cells)):
        return None
    wall = search.wall[search.wall < field.inside.size]
    row, column = np.divmod(wall[field.inside.reshape(-1)[wall]], field.inside.shape[1])
    out.cut[row + (field.top - MARGIN), column + (field.left - MARGIN)] = True
    value, mounds = search.value, search.dropped_late
    if out.flow is not None and value:
        relief = face_relief(field, seam, search)
        spare = dual.nodes.view(np.int64)
        if (depth := without_eddies(relief, value, mounds, passes, spare)) is None:
            return None
        checkpoint("writing the flow")
        ports = relief.ports
        del relief
        add_currents(field, depth, ports, out.flow)
    return value


def find_walls(
    raster: Raster, fields: list[Field], terms: Terms, want_flow: bool, stats: Stats
) -> Barrier | None:
    """None if a field has no wall below the bound, or a search runs long."""
    shape = raster.free.shape
    flow = np.zeros((raster.connectivity // 2, *shape), np.int64) if want_flow else None
    out, total = Barrier(0, np.zeros(shape, bool), flow), 0
    for field in fields:
        if (value := _solve_field(raster, field, terms, out, stats)) is None:
            return None
        total += value
    return out._replace(value=total)
