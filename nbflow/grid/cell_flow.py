"""What follows from a flow between cells: what each carries, and the nearest minimum cuts."""

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.threads import in_parts
from nbflow._base.types import VALUE_LIMIT, BoolArray, ByteArray, FloatArray, IdArray, IntArray
from nbflow.grid.cell_problem import STEPS
from nbflow.grid.costs import Barrier, Raster, row_blocks, whole_costs

_SHUT, _ROOMY, _FULL, _CUT = range(
    4
)  # a cell that is reached becomes _SHUT, like an impassable one
_SLICE = 2**22  # cells between two checkpoints


@bare_kernel
def _sum_flows(
    flow: IntArray, free: BoolArray, columns: int, through: IntArray, low: int, high: int
) -> int:
    """Half of what crosses a free cell's edge comes in. Returns the most that a cell carries."""
    most = 0
    for row in range(low, high):
        first = row * columns
        own, halved = through[first : first + columns], free[first : first + columns]
        for k in range(len(flow)):
            onward = flow[k, first:]
            for c in range(columns):
                own[c] += abs(onward[c])
            # A step off the grid carries nothing, so the ends of rows need no care.
            before = first - STEPS[k][0] * columns - STEPS[k][1]
            skip = min(max(-before, 0), columns)
            inward, rest = flow[k, max(before, 0) :], own[skip:]
            for c in range(rest.size):
                rest[c] += abs(inward[c])
        for c in range(columns):
            own[c] >>= halved[c]
            most = max(most, own[c])
    return most


def carried(flow: IntArray, free: BoolArray) -> tuple[IntArray, int]:
    """What passes through each cell, or what a terminal sends or receives; and the most of that."""
    through, (rows, columns) = np.zeros(free.shape, np.int64), free.shape
    flat = flow.reshape(len(flow), free.size), free.reshape(-1), columns, through.reshape(-1)
    return through, max(in_parts(free.size, rows, _sum_flows, *flat))


@bare_kernel
def _scale_back(whole: IntArray, out: FloatArray, a: float, b: float, low: int, high: int) -> None:
    for start in range(low, high, 512):
        given, block, any_flow = whole[start : min(start + 512, high)], out[start:], 0
        for i in range(given.size):
            any_flow |= given[i]
        for i in range(given.size if any_flow else 0):  # leaves unused memory untouched
            block[i] = given[i] * a * b


def unscaled(whole: IntArray, shift: int) -> FloatArray:
    """``whole / 2**shift``, in the same memory."""
    cells, half = whole.reshape(-1), shift // 2
    factors = 2.0**-half, 2.0 ** (half - shift)  # their product may be out of range
    in_parts(cells.size, cells.size, _scale_back, cells, cells.view(np.float64), *factors)
    return whole.view(np.float64)


@inline_kernel
def _neighbour(flow: IntArray, cell: int, way: int, shape: tuple[int, int]) -> tuple[int, int]:
    """The neighbour, or -1, and the flow from it to the cell. An odd way is a step backwards."""
    (rows, columns), k, sign = shape, way >> 1, 1 - 2 * (way & 1)
    row = signed(unsigned(cell) // unsigned(columns))
    down, across = row + sign * STEPS[k][0], cell - row * columns + sign * STEPS[k][1]
    if not (0 <= down < rows and 0 <= across < columns):
        return -1, 0
    other = down * columns + across
    return other, flow[k, other] if way & 1 else -flow[k, cell]


@bare_kernel
def _search_residual(
    flow: IntArray,
    sign: int,
    shape: tuple[int, int],
    state: ByteArray,
    stack: IdArray,
    size: int,
    budget: int,
) -> int:
    """From each reached cell, enter its neighbours. A full one lets the search go on only against
    the flow. Returns the size of the stack, where ``~cell`` is a full cell just entered."""
    while size and budget:
        size, budget = size - 1, budget - 1
        cell = signed(stack[size])
        for way in range(2 * len(flow)):
            other, inflow = _neighbour(flow, max(cell, ~cell), way, shape)
            if other < 0 or state[other] == _SHUT:
                continue
            if sign * inflow > 0 or (cell >= 0 and state[other] == _ROOMY):
                state[other], stack[size], size = _SHUT, other, size + 1
            elif cell >= 0 and state[other] == _FULL:
                state[other], stack[size], size = _CUT, ~other, size + 1
    return size


def nearest_barrier(raster: Raster, barrier: Barrier, shift: int, side: str) -> BoolArray:
    """The minimum cut nearest to that side."""
    assert barrier.flow is not None and barrier.through is not None
    rows, columns = raster.free.shape
    state = raster.free.astype(np.uint8)
    for block in row_blocks(slice(0, rows), columns):
        full = barrier.through[block] == whole_costs(raster.cost[block], shift, VALUE_LIMIT)
        state[block] += full & raster.free[block]
    start = np.flatnonzero(raster.sources if side == "source" else raster.sinks)
    stack = np.empty(state.size + np.count_nonzero(state == _FULL), np.int32)
    stack[: (size := start.size)] = start
    flow, sign = barrier.flow.reshape(-1, state.size), 1 if side == "source" else -1
    while size:
        checkpoint("finding the nearest cut")
        size = _search_residual(flow, sign, (rows, columns), state.reshape(-1), stack, size, _SLICE)
    return np.asarray(state == _CUT)
