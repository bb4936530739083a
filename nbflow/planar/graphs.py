"""Searching plane graphs, and making one from another. No input is changed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.embedding.plane import PlaneGraph

ANYWHERE = -1  # in place of a corner


class Minor(NamedTuple):
    graph: PlaneGraph
    darts: IntArray  # per new dart: the old one, in increasing order
    image: IntArray  # per old vertex: the new one, or -1 if no edge is left there


def opposite(values: NDArray[Any]) -> NDArray[Any]:
    """For each dart d, the value of ``d ^ 1``."""
    swapped = np.empty_like(values)
    swapped[::2], swapped[1::2] = values[1::2], values[::2]
    return swapped


def both_ends(graph: PlaneGraph, vertices: BoolArray) -> BoolArray:
    """For each edge, whether both its ends are among the vertices."""
    ends = vertices[graph.tail]
    return ends[::2] & ends[1::2]


def reachable(graph: PlaneGraph, passable: BoolArray, starts: IntArray) -> BoolArray:
    """The vertices that a path of passable darts reaches from one of `starts`."""
    seen = np.zeros(graph.first.size, np.bool_)
    _spread(graph, passable, starts, seen, np.empty_like(graph.first))
    return seen


@bare_kernel
def _spread(
    graph: PlaneGraph, passable: BoolArray, starts: IntArray, seen: BoolArray, stack: IntArray
) -> None:
    top = 0
    for v in starts:
        if not seen[v] and graph.first[v] >= 0:
            stack[top] = v
            top += 1
        seen[v] = True
    while top:
        top -= 1
        d = start = graph.first[stack[top]]
        while True:
            w = graph.tail[d ^ 1]
            if passable[d] and not seen[w]:
                seen[w] = True
                stack[top] = w
                top += 1
            d = graph.succ[d]
            if d == start:
                break


def components(graph: PlaneGraph) -> IntArray:
    """For each vertex, the lowest vertex of its component."""
    lowest = np.arange(graph.first.size, dtype=np.int64)
    _unite(graph.tail, lowest)
    return lowest


@bare_kernel
def _unite(tail: IntArray, lowest: IntArray) -> None:
    """Union-find with path halving, in which every pointer leads to a lower vertex."""
    for d in range(0, tail.size, 2):
        u, v = tail[d], tail[d + 1]
        while u != v:
            u, v = max(u, v), min(u, v)
            if lowest[u] == u:
                lowest[u] = v
            lowest[u] = lowest[lowest[u]]
            u = lowest[u]
    for v in range(lowest.size):
        lowest[v] = lowest[lowest[v]]


def add_edges(graph: PlaneGraph, tail: IntArray, corner: IntArray, vertices: int = 0) -> PlaneGraph:
    """Append some vertices, and a dart for each entry of `tail`.

    A new dart comes next counter-clockwise after the old dart `corner`, or ANYWHERE. Those that
    share a corner, or a new vertex, keep their order. The caller sees to it that none cross.
    """
    grown = PlaneGraph(
        np.concatenate((graph.tail, tail)),
        np.concatenate((graph.succ, corner)),
        np.concatenate((graph.first, np.full(vertices, -1, np.int64))),
    )
    _splice(grown, graph.tail.size)
    return grown


@bare_kernel
def _splice(graph: PlaneGraph, old_darts: int) -> None:
    """Put each new dart into its rotation; until then its `succ` holds its corner."""
    tail, succ, first = graph
    for d in range(tail.size - 1, old_darts - 1, -1):
        if first[tail[d]] < 0:
            first[tail[d]] = succ[d] = d
        else:
            corner = first[tail[d]] if succ[d] == ANYWHERE else succ[d]
            succ[d] = succ[corner]
            succ[corner] = d


def minor(graph: PlaneGraph, keep: BoolArray, contract: IntArray) -> Minor:
    """Keep the edges of a mask, contract those of some darts, and delete the rest.

    The contracted edges must form a forest, in no tree of which a kept edge has both ends.
    Vertices that are left without an edge vanish.
    """
    size = 2 * np.count_nonzero(keep)
    tail, succ, first, darts = (np.empty(size, np.int64) for _ in range(4))
    renamed = np.full(keep.size, _DELETED, np.int64)
    renamed[contract >> 1] = _CONTRACTED
    result = Minor(PlaneGraph(tail, succ, first), darts, np.full(graph.first.size, -1, np.int64))
    vertices = _walk_rotations(graph, keep, renamed, result)
    return Minor(PlaneGraph(tail, succ, first[:vertices].copy()), darts, result.image)


_DELETED, _CONTRACTED = -1, -2


@bare_kernel
def _walk_rotations(graph: PlaneGraph, keep: BoolArray, renamed: IntArray, result: Minor) -> int:
    """Make a vertex of each walk around a tree of contracted edges. Returns their number."""
    tail, succ, first = result.graph
    darts = 0
    for edge in range(keep.size):
        if keep[edge]:
            renamed[edge] = darts
            result.darts[darts], result.darts[darts + 1] = 2 * edge, 2 * edge + 1
            darts += 2
    vertices = 0
    for start in range(darts):
        d = result.darts[start]
        if result.image[graph.tail[d]] >= 0:
            continue
        first[vertices] = last = start
        while True:
            result.image[graph.tail[d]] = vertices
            d = graph.succ[d]
            name = renamed[d >> 1]
            if name == _CONTRACTED:
                d ^= 1
            elif name != _DELETED:
                tail[last], succ[last] = vertices, name + (d & 1)
                last = succ[last]
                if last == start:
                    break
        vertices += 1
    return vertices
