"""The dense distance graph of the faces along a path, by Klein's multiple-source shortest paths.

Without the duals of the path's edges, the faces beside it lie around one face of the dual. The root
of a shortest-path tree goes once round them, and each dart enters the tree at most once on the way.

Moving the root past one side of a path vertex is a flow: out of the edges on that side, into the
rest of the path. So each such side is a root of the cotree, and what has flowed out of it is the
difference between the distances of the faces before and after it.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import INF, IntArray, Stats
from nbflow.embedding.plane import Faces, PlaneGraph
from nbflow.planar.cotree import PIVOTS_PER_SLICE, Cotree, plant_cotree
from nbflow.planar.dual import dual_tree
from nbflow.planar.msms.separator import Path
from nbflow.structures.linkcut import augment, evert, find_root, link


class DenseDistances(NamedTuple):
    faces: IntArray  # out along the left of the path and back along its right; may repeat
    matrix: IntArray  # the dual distance from each of them to each


def dense_distances(
    graph: PlaneGraph, faces: Faces, length: IntArray, path: Path, stats: Stats
) -> DenseDistances:
    """Takes O(n log n + k**2) for k edges on the path, whose darts must be too long to use."""
    tour = np.concatenate((path.darts, path.darts[::-1] ^ 1))
    beside = faces.right[tour ^ 1]
    tree = dual_tree(graph.succ, faces, length, beside[:1], stats)
    node = graph.tail.copy()
    _name_sides(graph, tour, node)
    is_side = np.arange(graph.first.size + tour.size) >= graph.first.size
    cotree = plant_cotree(node, faces, length, tree, is_side)
    rise = tree.distance[np.concatenate((beside[1:], beside[:1]))] - tree.distance[beside]
    dense = DenseDistances(beside, np.empty((tour.size, tour.size), np.int64))
    row = 0
    while row < tour.size:
        checkpoint("msms")
        row, pivots = _move_root(cotree, graph.first.size, rise, dense, row, PIVOTS_PER_SLICE)
        stats["pivots"] += pivots
    return dense


@bare_kernel
def _name_sides(graph: PlaneGraph, tour: IntArray, node: IntArray) -> None:
    """Give the darts between steps i and i + 1 of the tour the new tail n + i."""
    for i in range(tour.size):
        d = graph.succ[tour[(i + 1) % tour.size]]
        while d != tour[i] ^ 1:
            node[d] = graph.first.size + i
            d = graph.succ[d]


@bare_kernel
def _move_root(
    cotree: Cotree, n: int, rise: IntArray, dense: DenseDistances, row: int, budget: int
) -> tuple[int, int]:
    """Fill in rows from `row` on, for about `budget` pivots. Returns the next row and the pivots.

    The dual tree is rooted at the face of the row, and `rise[i]` is the distance of face i + 1 less
    that of face i. During a move it has both roots, and the new one wins a subtree with each pivot.
    """
    forest, residual, node, right, entry = cotree
    size, pivots = rise.size, 0
    while row < size and pivots < budget:
        distance = 0
        for column in range(row, size):
            dense.matrix[row, column] = distance
            distance += rise[column]
        for column in range(row):
            dense.matrix[row, column] = distance
            distance += rise[column]
        if row + 1 < size and dense.faces[row] != dense.faces[row + 1]:
            face, saturated = dense.faces[row + 1], -1
            while True:
                freed, entry[face] = entry[face], saturated
                if freed < 0:
                    break
                evert(forest, node[freed ^ 1])
                link(forest, residual, node[freed ^ 1], node[freed], freed ^ 1)
                amount, saturated = augment(forest, residual, n + row, int(np.int64(INF)))
                if amount:
                    rise[row] -= amount
                    rise[find_root(forest, node[saturated ^ 1]) - n] += amount
                face = right[saturated ^ 1]
                pivots += 1
            evert(forest, n + row)
        row += 1
    return row, pivots
