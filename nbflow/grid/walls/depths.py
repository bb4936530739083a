"""From the labels of a field's cells to depths on its faces, whose differences are a flow.

The faces are the corners of cells with 4 neighbours. With 8, a hub at each corner joins the cells
round it, and the faces are the sides of cells. Either way they form a square lattice, and a cell
has four *ports* on it, clockwise. What leaves a cell between two ports is the rise in depth.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.threads import in_parts
from nbflow._base.types import IntArray
from nbflow.grid.walls.cell_dual import COST_SHIFT, GATE, CellDual
from nbflow.grid.walls.circuits import BASE, WallSearch
from nbflow.grid.walls.crossing import SeamCells
from nbflow.grid.walls.gates import Gates, make_gates
from nbflow.grid.walls.survey import Field
from nbflow.grid.walls.wave import exit_label

MIRROR = BASE + 2**58  # a depth is this less a label, so it is positive; 0 stands for no face


class Ports(NamedTuple):
    """Port j of cell (r, c) is face ``r * pitch + c + offsets[j]``, unless the cell is listed."""

    pitch: int
    offsets: IntArray
    cells: IntArray  # ascending, and then one beyond the last cell
    faces: IntArray  # four for each listed cell
    lift: IntArray  # likewise: what the cell adds to the depth there, to see it across the seam


class Relief(NamedTuple):
    depth: IntArray  # the faces of the lattice, then the shores
    steps: IntArray  # to the four neighbours of a face
    gates: Gates
    ports: Ports
    anchor: int  # a face on the wall
    seam_faces: IntArray  # the ports of the seam's cells


@inline_kernel
def _cell_depths(dual: CellDual, first: int, ceiling: int, limit: int, out: IntArray) -> None:
    for column in range(out.size):
        record = dual.nodes[unsigned(first + column)]
        entry, word = record["entry"], record["word"]
        depth = MIRROR - min(min(entry, ceiling) + min(word >> COST_SHIFT, limit), ceiling)
        out[column] = depth if (entry != 0) & (word & GATE == 0) else 0


@bare_kernel
def _lattice_depths(
    dual: CellDual, bounds: tuple[int, int], rows: IntArray, depth: IntArray, low: int, high: int
) -> None:
    """A face is as deep as the deepest cell at it. Gates are left out."""
    width, (ceiling, limit) = dual.steps[2], bounds
    for row in range(max(low - 1, 0), high):
        above, own = rows[~row & 1], rows[row & 1]
        _cell_depths(dual, row * width, ceiling, limit, own)
        if row < max(low, 1):
            continue
        if dual.stride == 1:
            corners = depth[row * width + 1 :]
            for c in range(width - 1):
                corners[c] = max(max(above[c], above[c + 1]), max(own[c], own[c + 1]))
        else:
            north, west = depth[row * (2 * width + 1) :], depth[row * (2 * width + 1) + width + 1 :]
            for c in range(width - 1):
                north[c], west[c] = max(above[c], own[c]), max(own[c], own[c + 1])


@bare_kernel
def _gate_depths(
    dual: CellDual, bounds: tuple[int, int], ports: Ports, depth: IntArray, shift: int
) -> None:
    ceiling, limit = bounds
    for gate in range(dual.gates.node.size):
        node = dual.gates.node[gate]
        own = MIRROR - exit_label(dual, node, ceiling, limit)
        if gate >= len(ports.faces):
            depth[node + shift] = max(depth[node + shift], own)
            continue
        for j in range(4):
            face = ports.faces[gate, j]
            depth[face] = max(depth[face], own - ports.lift[gate, j])


def _face_gates(ports: Ports, right: IntArray, steps: IntArray, lattice: int) -> Gates:
    tail, head = ports.faces, np.roll(ports.faces, -1, axis=1)
    winding = right - np.roll(right, -1, axis=1)
    ashore = np.maximum(tail, head) >= lattice
    links = np.array(
        [part[ashore & (tail != head) | (winding != 0)] for part in (tail, head, winding)]
    )
    a, b = links[:2, links[:2].max(axis=0) < lattice]
    way = ((b - a)[:, None] == steps).argmax(axis=1)
    gates = make_gates(links, np.array([np.r_[a, b], np.r_[way, way ^ 2]]), links[0, :0])
    gates.closed[gates.node >= lattice] = 15  # a shore has links alone
    return gates


def _anchor(wall: IntArray, dual: CellDual, ports: Ports, cells: int, lattice: int) -> int:
    """Without a seam it must be the shallow end of the wall, which is listed first."""
    if (shores := wall[wall >= cells]).size:
        return int(shores[0]) - cells + lattice
    port = int(np.flatnonzero(dual.steps == wall[0] - wall[1])[0]) >> 1
    if ports.cells[gate := np.searchsorted(ports.cells, wall[1])] == wall[1]:
        return int(ports.faces[gate, port])
    row, column = divmod(int(wall[1]), int(dual.steps[2]))
    return row * ports.pitch + column + int(ports.offsets[port])


def face_relief(field: Field, seam: SeamCells, search: WallSearch) -> Relief:
    dual, (height, width), size = search.dual, field.inside.shape, field.inside.size
    if field.connectivity == 4:
        pitch, offsets, steps = width, [width + 1, width, 0, 1], [1, width, -1, -width]
    else:
        pitch, offsets = 2 * width + 1, [width + 1, 2 * width + 1, width, 0]
        steps = [width, width + 1, -width, -width - 1]
    lattice = (height + 1) * pitch
    cells = dual.gates.node[dual.gates.node < size]
    faces = (cells // width * pitch + cells % width)[:, None] + offsets
    cell, direction, shore = field.contacts.T
    faces[np.searchsorted(cells, cell), direction >> 1] = lattice + shore
    right = seam.on_right(cells[:, None], np.arange(0, 8, 2) + (field.connectivity == 4))
    ports = Ports(pitch, np.array(offsets), np.r_[cells, size], faces, right * search.value)
    depth, bounds = np.zeros(lattice + len(field.touches), np.int64), (search.ceiling, search.limit)

    def sweep(low: int, high: int) -> None:
        _lattice_depths(dual, bounds, np.empty((2, width), np.int64), depth, low, high)

    in_parts(size, height, sweep)
    _gate_depths(dual, bounds, ports, depth, lattice - size)
    gates = _face_gates(ports, right, np.array(steps), lattice)
    assert search.wall is not None
    anchor = _anchor(search.wall, dual, ports, size, lattice)
    on_seam = faces[np.searchsorted(cells, seam.cells)].reshape(-1)
    return Relief(depth, np.array(steps), gates, ports, anchor, on_seam)
