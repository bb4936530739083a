"""A shortest-path tree of the dual, with the other edges in a link-cut forest of the primal.

The darts of the dual tree are saturated. Flow is pushed along the primal forest until one of its
darts is saturated too, and a pivot then moves that dart into the dual tree. Borradaile-Klein and
the multiple-source shortest paths are both sequences of such pivots.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, IdArray, IntArray
from nbflow.embedding.plane import Faces
from nbflow.planar.dual import DualTree, circulation
from nbflow.structures.linkcut import Forest, link, new_forest

PIVOTS_PER_SLICE = 200_000


class Cotree(NamedTuple):
    forest: Forest
    residual: IntArray  # per dart; stale while its edge is in the forest
    node: IntArray  # per dart: the vertex of the forest that it leaves
    right: IntArray  # per dart: the face on its right
    entry: IntArray  # per face: the dart of the dual tree that has it on its left


def plant_cotree(
    node: IntArray, faces: Faces, capacity: IntArray, tree: DualTree, is_root: BoolArray
) -> Cotree:
    """Saturate the dual tree, and hang the vertices from the roots by the other edges.

    `node` is the tail of each dart, but may split a root into several.
    """
    forest = new_forest(is_root.size, node.size // 2)
    residual = capacity - circulation(faces, tree.distance)
    cotree = Cotree(forest, residual, node, faces.right, tree.entry)
    _hang(cotree, is_root, np.zeros((is_root.size, 2), np.int32))
    return cotree


@bare_kernel
def _hang(cotree: Cotree, is_root: BoolArray, unlinked: IdArray) -> None:
    """Link the leaves, over and over.

    Per vertex, `unlinked` counts the darts yet to link and holds their XOR, which names the last.
    """
    forest, residual, node, right, entry = cotree
    for d in range(node.size):
        spare = (entry[right[d ^ 1]] != d) & (entry[right[d]] != d ^ 1)
        unlinked[node[d], 0] += spare
        unlinked[node[d], 1] ^= d * spare
    for start in range(is_root.size):
        v = start
        while v <= start and unlinked[v, 0] == 1 and not is_root[v]:
            d = int(np.int64(unlinked[v, 1]))
            link(forest, residual, v, node[d ^ 1], d)
            unlinked[v, 0] = 0
            v = node[d ^ 1]
            unlinked[v, 0] -= 1
            unlinked[v, 1] ^= d ^ 1
