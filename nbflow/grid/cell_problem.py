"""An integer flow problem on the cells of a raster, and its answer."""

from typing import NamedTuple

from nbflow._base.types import BoolArray, ByteArray, IntArray

# (rows down, columns right) to the neighbours that follow a cell. 4 neighbours use the first two.
STEPS = ((0, 1), (1, 0), (1, 1), (1, -1))


class CellProblem(NamedTuple):
    """Checked input: C-contiguous arrays of one shape (rows, columns), which no solver changes.

    Only cells have capacities. Neither mask is empty, and no source is a sink or next to one.
    """

    capacity: IntArray  # 0 (impassable) to INF; ignored at sources and sinks
    sources: BoolArray
    sinks: BoolArray
    connectivity: int  # 4 or 8


class CellSolution(NamedTuple):
    """A value of VALUE_LIMIT or more only says that the true one is too; the rest is then void.

    ``flow[k, r, c]`` is the net flow from cell (r, c) to its neighbour at ``STEPS[k]``, and 0 if it
    has none there. No flow enters a source or leaves a sink.

    No cell of SOURCE_SIDE is next to one of SINK_SIDE, and those IN_CUT cost `value` in all. Of the
    impassable cells, any may be IN_CUT.
    """

    value: int
    flow: IntArray | None  # shape (connectivity // 2, rows, columns), if asked for
    sides: ByteArray  # shape (rows, columns): SINK_SIDE, IN_CUT or SOURCE_SIDE, of core.problem
