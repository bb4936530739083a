"""The dual of a field: its cells, the impassable cells next to them, and its shores.

A wall against 4 neighbours may step diagonally, and one against 8 may not. A node costs its
capacity to pass. The inside of a hole is no node, since a wall can follow its edge at no cost.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.threads import in_parts
from nbflow._base.types import INF, BoolArray, IntArray
from nbflow.grid.costs import row_blocks, whole_costs
from nbflow.grid.masks import MARGIN, SINK, SOURCE, compass, widened
from nbflow.grid.walls.crossing import NO_SEAM, SeamCells, lay_seam
from nbflow.grid.walls.gates import Gates, make_gates
from nbflow.grid.walls.shores import KIND, NEXT_KIND
from nbflow.grid.walls.survey import Field

COST_CAP = 2**55  # a cell that costs this much is never cut

# entry: the label with which a path reaches the node; 0, which nothing improves, if it is no node.
# word: the cost above COST_SHIFT, the flag GATE, and the step or link by which the path came.
NODE = np.dtype([("entry", "i8"), ("word", "i8")])
BY_LINK, PARENT, GATE, COST_SHIFT = 8, 15, 16, 5


class CellDual(NamedTuple):
    nodes: NDArray[Any]  # the field's framed cells, then its shores
    steps: IntArray
    stride: int  # 1 if all 8 directions are steps, 2 if only the even ones are
    gates: Gates


@bare_kernel
def _open_nodes(nodes: NDArray[Any], is_node: BoolArray, low: int, high: int) -> None:
    for node in range(low, high):
        if is_node[unsigned(node)]:  # leaves the memory under wide impassable areas untouched
            nodes[unsigned(node)]["entry"] = INF


@bare_kernel
def _set_costs(nodes: NDArray[Any], inside: BoolArray, costs: IntArray, first_row: int) -> None:
    for row in range(len(costs)):
        own, wanted = costs[row], inside[first_row + row, MARGIN:]
        line = nodes[(first_row + row) * inside.shape[1] + MARGIN :]
        for column in range(own.size):
            if wanted[column]:
                line[column]["entry"], line[column]["word"] = INF, own[column] << COST_SHIFT


def _load(field: Field, cost: NDArray[Any], shift: int, is_node: BoolArray) -> NDArray[Any]:
    inside, window = field.inside, cost[field.window()]
    # A row and a column more, so that the faces of the flow fit into the same memory.
    nodes = np.zeros(inside.size + len(field.touches) + sum(inside.shape) + 1, NODE)

    def load(low: int, high: int) -> None:
        for rows in row_blocks(slice(low, high), window.shape[1]):
            costs = whole_costs(window[rows], shift, COST_CAP)
            _set_costs(nodes, inside, costs, rows.start + MARGIN)

    in_parts(inside.size, len(window), load)
    _open_nodes(nodes, is_node & ~inside.reshape(-1), 0, inside.size)
    nodes["entry"][inside.size :][: len(field.touches)] = INF
    return nodes


def _seam_links(
    seam: SeamCells, steps: IntArray, stride: int, is_node: BoolArray, by_shore: IntArray
) -> tuple[IntArray, IntArray]:
    """The steps across the seam, and their directions. `by_shore` lists 8 * cell + direction."""
    which, direction = np.nonzero(seam.right[:, None] >> np.arange(0, 8, stride) & 1)
    cell, direction = seam.cells[which], direction * stride
    other = cell + steps[direction]
    keep = is_node[other] & ~np.isin(8 * cell + direction, by_shore, kind="sort")
    keep &= seam.on_right(other, direction ^ 4) == 0
    return np.array([other, cell, np.ones_like(cell)])[:, keep], direction[keep]


def build_cell_dual(field: Field, cost: NDArray[Any], shift: int) -> tuple[CellDual, SeamCells]:
    inside, steps = field.inside.reshape(-1), compass(field.inside.shape[1])
    cell, direction, shore = field.contacts.T
    is_node = widened(field.inside, 8).reshape(-1)
    for turn in (-1, 0, 1):  # shores stand for the cells beyond them
        beyond = cell + steps[(direction + turn) & 7]
        is_node[beyond] = inside[beyond]
    stride = field.connectivity // 4
    # A diagonal step through a shore's corner might leave by another shore.
    closed = [np.array([cell, direction])[:, is_node[cell + steps[direction]]]]
    before, after = field.touches[:, KIND], field.touches[:, NEXT_KIND]
    if (before != after).any():  # a wall leads from one shore to another, and needs no seam
        seam = NO_SEAM
        ends = [np.flatnonzero((before != after) & (before == kind)) for kind in (SOURCE, SINK)]
        across = np.array([*(inside.size + end for end in ends), [1]])
    else:
        seam = lay_seam(field)
        across, way = _seam_links(seam, steps, stride, is_node, 8 * closed[0][0] + closed[0][1])
        closed += [np.array([across[1], way]), np.array([across[0], way ^ 4])]
    ashore = np.array([inside.size + shore, cell, seam.on_right(cell, direction)])
    gates = make_gates(np.hstack([ashore, across]), np.hstack(closed), seam.cells)
    gates.closed[gates.node >= inside.size] = 255  # a shore has links alone
    nodes = _load(field, cost, shift, is_node)
    nodes["word"][gates.node] |= GATE
    return CellDual(nodes, steps, stride, gates), seam
