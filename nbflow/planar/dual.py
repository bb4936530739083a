"""Shortest paths in the dual, and the circulations that they give.

Distances are kept modulo 2**64. Only their differences across an edge are ever used, and those are
exact as long as the two lengths of each edge sum to less than 2**63.
"""

from typing import NamedTuple

import numpy as np

from nbflow._jit import bare_kernel
from nbflow._types import IntArray, Stats
from nbflow.embedding.plane import Faces
from nbflow.structures.heap import difference, heap_pop, heap_push

_ROOT, _UNSEEN = -1, -2
_NO_ROOTS = np.empty(0, np.int64)


class DualTree(NamedTuple):
    distance: IntArray  # per face
    entry: IntArray  # per face: the tree dart that has it on its left; negative at a root


def dual_tree(
    succ: IntArray,
    faces: Faces,
    length: IntArray,
    roots: IntArray,
    stats: Stats,
    *,
    labels: IntArray | None = None,
    horizon: int = -1,
) -> DualTree:
    """Dijkstra from the faces `roots`, which start at `labels`, or 0.

    A component without a root is searched from its lowest face. A `horizon` of 0 or more caps
    the distances, and leaves the entries of the faces at that distance void.
    """
    tree = DualTree(np.empty_like(faces.first), np.full(faces.first.size, _UNSEEN, np.int64))
    tree.distance[roots] = 0 if labels is None else labels
    tree.entry[roots] = _ROOT
    heap = np.empty((succ.size + roots.size + 1, 2), np.int64)
    stats["dijkstra_runs"] += 1
    stats["faces_settled"] += _dijkstra(succ, faces, length, roots, horizon, tree, heap)
    return tree


@bare_kernel
def _dijkstra(
    succ: IntArray,
    faces: Faces,
    length: IntArray,
    roots: IntArray,
    horizon: int,
    tree: DualTree,
    heap: IntArray,
) -> int:
    """Fill in the tree, whose roots are set. Returns the number of faces settled.

    Most residual lengths are 0. A face reached by one skips the heap: it waits on a stack that
    grows down from the end of the same array.
    """
    distance, entry = tree
    size = settled = unseen = 0
    for face in roots:
        size = heap_push(heap, size, distance[face], face)
    while True:
        if size:
            key, face, size = heap_pop(heap, size)
            if key != distance[face]:
                continue
        else:
            while unseen < entry.size and entry[unseen] != _UNSEEN:
                unseen += 1
            if unseen == entry.size:
                return settled
            key, face = 0, unseen
            distance[face], entry[face] = 0, _ROOT
        if 0 <= horizon <= key:
            for face in range(entry.size):
                if entry[face] == _UNSEEN or distance[face] > horizon:
                    distance[face] = horizon
            return settled
        top = len(heap) - 1
        heap[top, 1] = face
        while top < len(heap):
            d = start = faces.first[heap[top, 1]]
            top += 1
            settled += 1
            while True:
                left = faces.right[d ^ 1]
                offer = difference(key, -length[d])
                if entry[left] == _UNSEEN or difference(offer, distance[left]) < 0:
                    distance[left], entry[left] = offer, d
                    if offer == key:
                        top -= 1
                        heap[top, 1] = left
                    else:
                        size = heap_push(heap, size, offer, left)
                d = succ[d ^ 1]
                if d == start:
                    break


def circulation(faces: Faces, potential: IntArray) -> IntArray:
    """The flow on each dart: the potential on its left less that on its right."""
    flow = np.empty_like(faces.right)
    _differences(faces.right, potential, flow)
    return flow


@bare_kernel
def _differences(right: IntArray, potential: IntArray, flow: IntArray) -> None:
    for d in range(0, flow.size, 2):
        flow[d] = difference(potential[right[d + 1]], potential[right[d]])
        flow[d + 1] = -flow[d]


def without_cycles(succ: IntArray, faces: Faces, flow: IntArray, stats: Stats) -> IntArray:
    """An acyclic flow with the same excesses, in which no dart's flow has grown or turned round.

    One circulation cancels the clockwise cycles, and its mirror image the others (Kaplan and
    Nussbaum).
    """
    for _ in range(2):
        flow = -flow
        tree = dual_tree(succ, faces, np.maximum(flow, 0), _NO_ROOTS, stats)
        flow -= circulation(faces, tree.distance)
    return flow
