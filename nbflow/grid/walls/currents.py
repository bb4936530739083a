"""From the depths of a field's faces to the flow between its cells."""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, inner_kernel
from nbflow._base.threads import in_parts
from nbflow._base.types import BoolArray, ByteArray, IntArray
from nbflow.grid.masks import FREE, MARGIN
from nbflow.grid.walls.depths import Ports
from nbflow.grid.walls.gates import gate_of
from nbflow.grid.walls.survey import Field


class _Sheet(NamedTuple):
    """A field's depths, and the raster's flow, in which its framed cell (0, 0) is `corner`."""

    depth: IntArray
    ports: Ports
    inside: BoolArray
    kinds: ByteArray
    flow: IntArray  # a row for each of STEPS
    corner: int
    columns: int  # of the raster


@inner_kernel
def _outflows(sheet: _Sheet, row: int, out: IntArray) -> None:
    """``out[j, c]`` leaves cell c of the row between its ports j and j + 1."""
    depth, ports, inside = sheet.depth, sheet.ports, sheet.inside[row]
    for j in range(4):
        before = depth[row * ports.pitch + ports.offsets[j] :]
        after, line = depth[row * ports.pitch + ports.offsets[(j + 1) & 3] :], out[j]
        for c in range(inside.size - 1):
            line[c] = (after[c] - before[c]) & -np.int64(inside[c])
    first = row * inside.size
    gate = gate_of(ports.cells, first)
    gate += ports.cells[gate] < first
    while ports.cells[gate] < first + inside.size:
        c, faces, lift = ports.cells[gate] - first, ports.faces[gate], ports.lift[gate]
        for j in range(4 * inside[c]):
            k = (j + 1) & 3
            out[j, c] = depth[faces[k]] + lift[k] - depth[faces[j]] - lift[j]
        gate += 1


@inline_kernel
def _send(flow: IntArray, step: int, cell: int, amount: int) -> None:
    if amount:  # so also if there is no such cell
        flow[step, unsigned(cell)] += amount


@bare_kernel
def _across_sides(sheet: _Sheet, out: IntArray, low: int, high: int) -> None:
    """With 4 neighbours, the outflows go south, west, north and east."""
    flow, inside, columns = sheet.flow, sheet.inside, sheet.columns
    for row in range(max(low, MARGIN), min(high, len(inside) - MARGIN)):
        _outflows(sheet, row, out)
        south, west, north, east = out[0], out[1], out[2], out[3]
        for c in range(MARGIN, inside.shape[1] - MARGIN):
            if south[c] | west[c] | north[c]:
                cell = sheet.corner + row * columns + c
                if sheet.kinds[row, c + 1]:
                    flow[0, unsigned(cell)] = east[c]
                if sheet.kinds[row + 1, c]:
                    flow[1, unsigned(cell)] = south[c]
                if sheet.kinds[row, c - 1] > FREE:
                    flow[0, unsigned(cell - 1)] = -west[c]
                if sheet.kinds[row - 1, c] > FREE:
                    flow[1, unsigned(cell - columns)] = -north[c]


@inline_kernel
def _trade(first: int, second: int) -> tuple[int, int, int]:
    """What one cell of a hub can send to another, and what each has left to send."""
    amount = min(max(first, 0), max(-second, 0)) - min(max(-first, 0), max(second, 0))
    return amount, first - amount, second + amount


@bare_kernel
def _through_hubs(sheet: _Sheet, out: IntArray, low: int, high: int) -> None:
    """With 8, they go to the hubs at the south-east, south-west, north-west and north-east."""
    flow, kinds, columns = sheet.flow, sheet.kinds, sheet.columns
    for row in range(max(low - 1, 1), min(high, len(kinds) - 1)):
        above, below = out[~row & 1], out[row & 1]
        _outflows(sheet, row, below)
        for c in range(1, kinds.shape[1] - 2 if row >= max(low, 2) else 0):
            nw, ne, sw, se = above[0, c], above[1, c + 1], below[3, c], below[2, c + 1]
            if nw | ne | sw | se == 0:
                continue
            surplus = nw + ne + sw + se
            if surplus:  # a terminal at the hub takes it
                if kinds[row - 1, c] > FREE:
                    nw = -surplus
                elif kinds[row - 1, c + 1] > FREE:
                    ne = -surplus
                elif kinds[row, c] > FREE:
                    sw = -surplus
                else:
                    se = -surplus
            cell = sheet.corner + (row - 1) * columns + c
            falling, nw, se = _trade(nw, se)
            rising, ne, sw = _trade(ne, sw)
            top, nw, ne = _trade(nw, ne)
            left, nw, sw = _trade(nw, sw)
            right, ne, se = _trade(ne, se)
            _send(flow, 0, cell, top)
            _send(flow, 0, cell + columns, sw)
            _send(flow, 1, cell, left)
            _send(flow, 1, cell + 1, right)
            _send(flow, 2, cell, falling)
            _send(flow, 3, cell + 1, rising)


def add_currents(field: Field, depth: IntArray, ports: Ports, flow: IntArray) -> None:
    """Write the field's share of `flow`, which is as in CellSolution."""
    columns, kinds = flow.shape[2], np.ascontiguousarray(field.kinds)
    corner = (field.top - MARGIN) * columns + field.left - MARGIN
    sheet = _Sheet(depth, ports, field.inside, kinds, flow.reshape(len(flow), -1), corner, columns)
    height, width = kinds.shape

    def sides(low: int, high: int) -> None:
        _across_sides(sheet, np.zeros((4, width), np.int64), low, high)

    def hubs(low: int, high: int) -> int:
        _through_hubs(sheet, np.zeros((2, 4, width), np.int64), low + 1, high)
        return low

    if field.connectivity == 4:
        in_parts(kinds.size, height, sides)
    else:  # two rows of hubs add to the cells between them, so the row between the parts waits
        for start in in_parts(kinds.size, height, hubs)[1:]:
            hubs(start - 1, start + 1)
