"""Making a long balanced cycle short, along breadth-first levels (Har-Peled and Nayyeri).

Parts of two short cycles around levels replace its ends. This works on the mesh of `separator`,
built in full.
"""

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, IntArray
from nbflow.embedding.plane import Faces, PlaneGraph


def short_cycle(
    graph: PlaneGraph,
    faces: Faces,
    level: IntArray,
    marked: IntArray,
    inside: BoolArray,
    closing: int,
    levels: range,
) -> tuple[IntArray, BoolArray]:
    """The darts of a short cycle in order, and the triangles within it.

    The long one lies around `inside`, is closed by the dart `closing`, and crosses `levels` twice.
    """
    darts = graph.tail.size
    tail, succ, right = np.empty((3, 3 * darts), np.int64)
    _join_corners(graph, faces.right, tail, succ, right)
    top = np.minimum(level[graph.tail], level[graph.first.size + faces.right])
    top = np.minimum(top, level[graph.tail[np.arange(darts) ^ 1]])
    enclosure = _enclosure(succ, right, top, right[closing])
    inside = _shorten(right, enclosure, marked, inside, levels)
    return _rim(tail, inside[right]), inside


@bare_kernel
def _join_corners(
    graph: PlaneGraph, face: IntArray, tail: IntArray, succ: IntArray, right: IntArray
) -> None:
    """Fill in the mesh, and the triangle on the right of each of its darts."""
    darts = graph.tail.size
    for d in range(darts):
        spoke, after = darts + 2 * d, graph.succ[d]
        tail[d] = tail[spoke] = graph.tail[d]
        tail[spoke + 1] = graph.first.size + face[d ^ 1]
        succ[d], succ[spoke] = spoke, after
        succ[darts + 2 * (after ^ 1) + 1] = spoke + 1
        right[d], right[spoke], right[spoke + 1] = d, d ^ 1, after


def _enclosure(succ: IntArray, right: IntArray, top: IntArray, start: int) -> IntArray:
    """For each triangle, the greatest level that a dual path to it from `start` can keep to.

    `top` is the least level among the vertices of each triangle.
    """
    enclosure, following = np.full((2, top.size), -1, np.int64)
    bucket = np.full(top[start] + 1, -1, np.int64)
    enclosure[start], bucket[-1] = top[start], start
    _flood(succ, right, top, bucket, following, enclosure)
    return enclosure


@bare_kernel
def _flood(
    succ: IntArray,
    right: IntArray,
    top: IntArray,
    bucket: IntArray,
    following: IntArray,
    enclosure: IntArray,
) -> None:
    for level in range(bucket.size - 1, -1, -1):
        while bucket[level] >= 0:
            d = bucket[level]
            bucket[level] = following[d]
            for _ in range(3):
                face = right[d ^ 1]
                if enclosure[face] < 0:
                    own = enclosure[face] = min(level, top[face])
                    following[face], bucket[own] = bucket[own], face
                d = succ[d ^ 1]


def _shorten(
    right: IntArray, enclosure: IntArray, marked: IntArray, inside: BoolArray, levels: range
) -> BoolArray:
    """The triangles within a short cycle that is as balanced as the one around `inside`.

    The triangles of enclosure i or more form a disc, whose rim lies on level i and crosses the
    long cycle twice. The rims are disjoint, so a short one is near on each side of the median.
    """
    one, other = enclosure[right[::2]], enclosure[right[1::2]]
    opens = np.bincount(np.minimum(one, other) + 1, minlength=levels.stop + 2)
    closes = np.bincount(np.maximum(one, other) + 1, minlength=levels.stop + 2)
    rim = np.cumsum(opens - closes)[levels.start : levels.stop]
    short = levels.start + np.flatnonzero(rim * rim <= enclosure.size // 2 + 2)
    heavy = np.bincount(enclosure[marked], minlength=levels.stop)[::-1].cumsum()[::-1][short]
    heavy = 2 * heavy > marked.size
    outer = enclosure < short[heavy].max(initial=0)
    inner = enclosure >= short[~heavy].min(initial=levels.stop + 1)
    band = ~(outer | inner)
    discs = outer, inner, band & inside, band & ~inside, outer | band & inside
    return min(discs, key=lambda disc: abs(2 * np.count_nonzero(disc[marked]) - marked.size))


def _rim(tail: IntArray, on_right: BoolArray) -> IntArray:
    """The darts around a disc in order, given for each dart whether the disc is on its right."""
    rim = 2 * np.flatnonzero(on_right[::2] != on_right[1::2])
    rim += ~on_right[rim]
    leaving = dict(zip(tail[rim].tolist(), range(rim.size), strict=True))
    heads, walk = tail[rim ^ 1].tolist(), [0]
    for _ in range(rim.size - 1):
        walk.append(leaving[heads[walk[-1]]])
    return rim[walk]
