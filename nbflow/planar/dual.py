"""Shortest paths in the dual, and the circulations that they give.

Distances are kept modulo 2**64. Only their differences across an edge are ever used, and those are
exact as long as the two lengths of each edge sum to at most 2**62.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import prefetch
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IdArray, IntArray, Stats
from nbflow.embedding.plane import Faces
from nbflow.structures.radix import RadixQueue, clear, new_queue, pop, push

_ROOT, _UNSEEN = -1, -2
_EPOCH = 2**62
_NO_FACES = np.empty(0, np.int64)
_NODE = np.dtype((np.record, [("distance", np.int64), ("entry", np.int32), ("start", np.uint32)]))
_ARC = np.dtype((np.record, [("length", np.int64), ("left", np.uint32), ("dart", np.int32)]))


class DualTree(NamedTuple):
    distance: IntArray  # per face
    entry: IntArray  # per face: the tree dart that has it on its left; negative at a root


class _Search(NamedTuple):
    """The dual, packed so that a face and its arcs take a cache line or two."""

    nodes: NDArray[Any]  # per face, and one more to end the arcs of the last
    arcs: NDArray[Any]
    queue: RadixQueue
    postponed: IdArray  # of arcs


def dual_tree(
    succ: IntArray,
    faces: Faces,
    length: IntArray,
    roots: IntArray,
    stats: Stats,
    *,
    labels: IntArray | None = None,
    horizon: int = -1,
    targets: IntArray = _NO_FACES,
) -> DualTree:
    """Dijkstra from the faces `roots`, which start at `labels` (never negative), or 0.

    A component without a root is searched from its lowest face. A `horizon` of 0 or more caps the
    distances, and falls to that of the farthest of any `targets`. The entries of the faces at the
    horizon are void.
    """
    search = _Search(
        np.empty(faces.first.size + 1, _NODE),
        np.empty(succ.size, _ARC),
        new_queue(succ.size + roots.size),
        np.empty(succ.size, np.int32),
    )
    tree = DualTree(np.empty_like(faces.first), np.empty_like(faces.first))
    labels = np.zeros(roots.size, np.int64) if labels is None else labels
    _pack(succ, faces, length, search)
    stats["dijkstra_runs"] += 1
    stats["faces_settled"] += _dijkstra(search, roots, labels, int(horizon), targets, tree)
    return tree


@bare_kernel
def _pack(succ: IntArray, faces: Faces, length: IntArray, search: _Search) -> None:
    position = 0
    for face in range(faces.first.size):
        node = search.nodes[face]
        node.entry, node.start = _UNSEEN, position
        d = faces.first[face]
        while True:
            arc = search.arcs[np.uint64(position)]
            arc.length, arc.left, arc.dart = length[np.uint64(d)], faces.right[np.uint64(d ^ 1)], d
            position += 1
            d = succ[np.uint64(d ^ 1)]
            if d == faces.first[face]:
                break
    search.nodes[faces.first.size].start = position


@bare_kernel
def _dijkstra(
    search: _Search,
    roots: IntArray,
    labels: IntArray,
    horizon: int,
    targets: IntArray,
    tree: DualTree,
) -> int:
    """Fill in the tree. Returns the number of faces settled.

    A key in the queue is a distance less `base`. One of _EPOCH or more waits in `postponed` until
    the queue runs dry and `base` moves up, so that keys never wrap, although distances may.
    """
    nodes, arcs, queue, postponed = search
    base = waiting = settled = unseen = found = 0
    for i in range(roots.size):
        nodes[roots[i]].distance, nodes[roots[i]].entry = labels[i], _ROOT
        push(queue, labels[i], roots[i])
    while True:
        key, face = pop(queue)
        if key < 0 and waiting:
            clear(queue)
            base = _difference(base, -_EPOCH)
            for position in postponed[:waiting]:
                arc = arcs[position]
                if nodes[arc.left].entry == arc.dart:
                    push(queue, _difference(nodes[arc.left].distance, base), arc.left)
            waiting = 0
            continue
        if key < 0:
            while unseen < tree.entry.size and nodes[unseen].entry != _UNSEEN:
                unseen += 1
            if unseen == tree.entry.size:
                break
            clear(queue)
            base, key, face = 0, 0, np.uint32(unseen)
            nodes[face].distance, nodes[face].entry = 0, _ROOT
        distance = nodes[face].distance
        if _difference(distance, base) != key:
            continue
        while found < targets.size:
            target = nodes[targets[found]]
            if target.entry == _UNSEEN or target.distance > distance:
                break
            found += 1
            horizon = min(horizon, distance) if found == targets.size else horizon
        if 0 <= horizon <= distance:
            break
        settled += 1
        for position in range(nodes[face].start, nodes[face + np.uint32(1)].start):
            arc = arcs[position]
            left, offer = nodes[arc.left], _difference(distance, -arc.length)
            if left.entry == _UNSEEN or _difference(offer, left.distance) < 0:
                left.distance, left.entry = offer, arc.dart
                prefetch(arcs, left.start)
                prefetch(arcs, left.start + 3)
                if key + arc.length < _EPOCH:
                    push(queue, key + arc.length, arc.left)
                elif horizon < 0:
                    postponed[waiting] = position
                    waiting += 1
    for i in range(tree.entry.size):
        node = nodes[i]
        capped = horizon >= 0 and (node.entry == _UNSEEN or node.distance > horizon)
        tree.distance[i], tree.entry[i] = horizon if capped else node.distance, node.entry
    return settled


@bare_kernel
def _difference(a: int, b: int) -> int:
    """``a - b`` modulo 2**64. The compiler assumes that signed arithmetic never wraps."""
    return int(np.int64(np.uint64(a) - np.uint64(b)))


def circulation(faces: Faces, potential: IntArray) -> IntArray:
    """The flow on each dart: the potential on its left less that on its right."""
    flow = np.empty_like(faces.right)
    _differences(faces.right, potential, flow)
    return flow


@bare_kernel
def _differences(right: IntArray, potential: IntArray, flow: IntArray) -> None:
    for d in range(0, flow.size, 2):
        flow[d] = _difference(potential[right[d + 1]], potential[right[d]])
        flow[d + 1] = -flow[d]


def without_cycles(succ: IntArray, faces: Faces, flow: IntArray, stats: Stats) -> IntArray:
    """An acyclic flow with the same excesses, in which no dart's flow has grown or turned round.

    One circulation cancels the clockwise cycles, and its mirror image the others (Kaplan and
    Nussbaum).
    """
    for _ in range(2):
        flow = -flow
        tree = dual_tree(succ, faces, np.maximum(flow, 0), _NO_FACES, stats)
        flow -= circulation(faces, tree.distance)
    return flow
