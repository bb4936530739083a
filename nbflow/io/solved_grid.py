"""A solved grid as a mask of its cut, as rows of cells and as a report."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import BoolArray
from nbflow.io.grid_cells import Grid
from nbflow.io.grid_file import grid_of
from nbflow.io.network_file import NetworkFile
from nbflow.io.solved_network import Batches, amounts, pieces, records
from nbflow.raster import RasterResult
from nbflow.results import CutResult, FlowResult, check_result


class SolvedGrid(NamedTuple):
    cost: Grid
    cut: BoolArray
    flow: NDArray[Any] | None
    result: CutResult | RasterResult

    @classmethod
    def of(cls, file: NetworkFile, result: CutResult | RasterResult) -> "SolvedGrid":
        """From `raster_cut` on the file's cells, or from a solve of its network."""
        assert file.cost is not None
        grid, shape = grid_of(file), file.cost.shape
        if isinstance(result, RasterResult):
            if result.cut.shape != shape:
                raise ValueError(f"the grid has shape {shape}, but the result {result.cut.shape}")
            return cls(grid, result.cut, result.flow, result)
        result = check_result(file.network, result)
        cut = np.zeros(shape, bool)
        cut.flat[result.cut_vertices[result.cut_vertices < cut.size]] = True
        flow = None
        if isinstance(result, FlowResult):
            flow = result.vertex_flow[: cut.size].reshape(shape)
        return cls(grid, cut & (file.cost > 0), flow, result)

    def columns(self, cells: NDArray[np.intp], unbounded: object) -> dict[str, list[Any]]:
        """Where these cells are, what they cost and what they carry."""
        row, column = np.divmod(cells, self.cut.shape[1])
        columns = {"row": row.tolist(), "column": column.tolist()}
        if self.cost.ground.transform is not None:
            x, y = self.cost.ground.points(row + 0.5, column + 0.5)
            columns["x"], columns["y"] = x.tolist(), y.tolist()
        cost = self.cost.values[row, column]
        columns["cost"] = amounts(
            cost.astype(float if cost.dtype.kind == "f" else np.int64), unbounded
        )
        if self.flow is not None:
            columns["flow"] = self.flow[row, column].tolist()
        return columns

    def used_cells(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.cut if self.flow is None else self.cut | (self.flow > 0))


def cell_rows(grid: SolvedGrid) -> Batches:
    """A row for each cell that is cut or carries flow."""
    cells = grid.used_cells()
    yield [[*grid.columns(cells[:0], "inf"), "cut"]]
    for at in pieces(len(cells)):
        cut = grid.cut.flat[cells[at]].astype(int).tolist()
        yield zip(*grid.columns(cells[at], "inf").values(), cut, strict=True)


def grid_report(grid: SolvedGrid, whole: bool) -> dict[str, Any]:
    """The value and the cut; if `whole`, also every cell that carries flow."""
    if not whole and grid.flow is None and isinstance(grid.result, RasterResult):
        grid = grid._replace(flow=grid.cost.values)  # every maximum flow fills the cut's cells

    def cells(ids: NDArray[np.intp]) -> Iterator[list[dict[str, Any]]]:
        return (records(grid.columns(ids[at], None)) for at in pieces(len(ids)))

    report = {
        "value": grid.result.value,
        "method": grid.result.method,
        "shape": grid.cut.shape,
        "cut_cells": cells(np.flatnonzero(grid.cut)),
        "stats": grid.result.stats,
    }
    return report | {"cells": cells(grid.used_cells())} if whole else report
