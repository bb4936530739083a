"""From the packed embedding to a `PlaneGraph`, and changes that are easier made there."""

import numpy as np

from nbflow._base.intrinsics import signed
from nbflow._base.jit import kernel
from nbflow._base.types import IdArray, IntArray
from nbflow.embedding.edges import Edges
from nbflow.embedding.packed import Embedding, twin
from nbflow.embedding.plane import PlaneGraph, trace_faces


def unpack(embedding: Embedding) -> tuple[PlaneGraph, IdArray]:
    """The same graph with d ^ 1 reversing d, and for each of its darts an arc along it, or -1."""
    graph, packed = unpack_darts(embedding)
    return graph, embedding.arc[packed]


@kernel
def unpack_darts(embedding: Embedding) -> tuple[PlaneGraph, IdArray]:
    """The same graph with d ^ 1 reversing d, and for each of its darts the packed one."""
    start, darts = embedding.start, embedding.darts
    name = np.empty(darts.size, np.int64)
    tail, succ = np.empty(darts.size, np.int64), np.empty(darts.size, np.int64)
    first, packed = np.full(start.size - 1, -1, np.int64), np.empty(darts.size, np.int32)
    count = 0
    for v in range(first.size):
        for d in range(start[v], start[v + 1]):
            if darts[d]["head"] > v:
                name[d], name[twin(start, darts, signed(d))] = count, count + 1
                count += 2
        for d in range(start[v], start[v + 1]):
            first[v] = name[start[v]]
            tail[name[d]], packed[name[d]] = v, d
            succ[name[d]] = name[d + 1] if d + 1 < start[v + 1] else first[v]
    return PlaneGraph(tail, succ, first), packed


def busiest_corners(graph: PlaneGraph, vertices: IntArray) -> IntArray:
    """Per vertex, a dart whose left face touches most of `vertices`; -1 for the rest.

    If those of one component share a face, they all get the same one.
    """
    faces = trace_faces(graph.succ)
    darts = np.flatnonzero(np.isin(graph.tail, vertices))
    face, vertex = faces.right[darts ^ 1], graph.tail[darts]
    n = graph.first.size
    touching = np.bincount(np.unique(face * n + vertex) // n)
    best_first = np.lexsort((face, -touching[face]))
    chosen, position = np.unique(vertex[best_first], return_index=True)
    corner = np.full(n, -1, np.int64)
    corner[chosen] = darts[best_first[position]]
    return corner


@kernel
def _splice(succ: IdArray, corner: IntArray, anchors: IntArray) -> None:
    """The last edges run from the anchors to their leaves; put each in its anchor's corner."""
    for i in range(anchors.size):
        d = succ.size - 2 * (anchors.size - i)
        succ[d], succ[d + 1] = d, d + 1
        before = corner[anchors[i]]
        if before >= 0:
            succ[d] = succ[before]
            succ[before] = d
        corner[anchors[i]] = d


def attach_leaves(
    embedding: Embedding, anchors: IntArray, inward: int, terminals: IntArray
) -> tuple[Edges, IdArray]:
    """Edges and successors with a new vertex and arc at each anchor, in the face that most
    terminals touch. The first `inward` new arcs point to their anchors, the rest away."""
    graph, arc = unpack(embedding)
    n, m, index = graph.first.size, embedding.parallel.size, np.arange(anchors.size)
    new_tail = np.column_stack((anchors, n + index))
    new_arc = np.full((anchors.size, 2), -1)
    new_arc[index, (index < inward).astype(int)] = m + index
    edges = Edges(
        np.append(graph.tail, new_tail).astype(np.int32),
        np.append(arc, new_arc).astype(np.int32),
        np.append(embedding.parallel, np.zeros(anchors.size, np.int32)),
    )
    succ = np.append(graph.succ, new_tail).astype(np.int32)
    _splice(succ, busiest_corners(graph, terminals), anchors)
    return edges, succ
