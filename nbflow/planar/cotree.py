"""A shortest-path tree of the dual, with the other edges in a link-cut forest of the primal.

The darts of the dual tree are saturated. Flow is pushed along the primal forest until one of its
darts is saturated too, and a pivot then moves that dart into the dual tree. Borradaile-Klein and
the multiple-source shortest paths are both sequences of such pivots.
"""

from typing import NamedTuple

import numpy as np

from nbflow._jit import bare_kernel
from nbflow._types import BoolArray, IntArray
from nbflow.embedding.plane import Faces, PlaneGraph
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
    graph: PlaneGraph,
    faces: Faces,
    capacity: IntArray,
    tree: DualTree,
    roots: IntArray,
    node: IntArray,
) -> Cotree:
    """Saturate the dual tree, and hang the vertices from `roots` by the other edges.

    `node` is the tail of each dart, but may split a root into several by giving them new ids.
    """
    forest = new_forest(max(graph.first.size, int(node.max()) + 1), node.size // 2)
    residual = capacity - circulation(faces, tree.distance)
    cotree = Cotree(forest, residual, node, faces.right, tree.entry)
    _hang(graph, cotree, roots, np.zeros(graph.first.size, np.bool_), np.empty_like(graph.first))
    return cotree


@bare_kernel
def _hang(
    graph: PlaneGraph, cotree: Cotree, roots: IntArray, seen: BoolArray, stack: IntArray
) -> None:
    forest, residual, node, right, entry = cotree
    top = 0
    for v in roots:
        seen[v] = True
        stack[top] = v
        top += 1
    while top:
        top -= 1
        d = start = graph.first[stack[top]]
        while True:
            w = graph.tail[d ^ 1]
            if not seen[w] and entry[right[d ^ 1]] != d and entry[right[d]] != d ^ 1:
                link(forest, residual, w, node[d], d ^ 1)
                seen[w] = True
                stack[top] = w
                top += 1
            d = graph.succ[d]
            if d == start:
                break
