"""The dual of the ring graph, with the rings implicit, and the flow that its labels stand for.

Its nodes are the faces, then the vertices. The dual of dart d runs from its right face to its left
one. The corner of d gives two more arcs: from its face to its vertex, of the vertex's capacity less
``offset[d]``, and back, of ``offset[d]``. The flow is what was pushed along seams, which the
lengths and offsets already allow for, plus ``label[left] - label[right]`` on each dart. It is
feasible when no arc can be relaxed; an arc's slack is then a residual capacity.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import AHEAD, prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.threads import both
from nbflow._base.types import ByteArray, IdArray, IntArray
from nbflow.embedding.packed import Embedding, twin
from nbflow.planar.arcs import merged_capacity

Values = NDArray[Any]  # int32 where the answer allows, else int64

HUB_DEGREE = 12  # above it, rescanning a vertex costs more than queueing it
_LISTED_SHARE = 8  # past one node in 8, sweeping them all is quicker than keeping a list


def _node_type(value: str) -> np.dtype[Any]:
    # label: never positive; base: the label before this lap; origin: the seam arc that lowered it.
    # data: a face's first dart, or a vertex's capacity c, stored as ~c if it must be queued,
    # as a hub and any vertex with an offset other than 0 must.
    return np.dtype([("label", value), ("base", value), ("data", value), ("origin", "i4")], True)


_NODE = {True: _node_type("i4"), False: _node_type("i8")}


class Dual(NamedTuple):
    nodes: NDArray[Any]
    length: Values  # per dart
    offset: Values  # per corner
    lowered: IdArray  # a count, then the nodes lowered in this lap, if they fit
    changed: IdArray  # the same, for nodes whose label is not 0
    unbounded: int  # the length of what cannot be cut; values and labels stay below a quarter of it


def pass_size(embedding: Embedding) -> int:
    """The work of one pass over the dual, with room for the fixed costs of a small one."""
    return embedding.darts.size + 10_000


@inline_kernel
def note(listing: IdArray, node: Any) -> None:
    """Count a node, and list it if there is room. The last slot takes what does not fit."""
    listing[0] += 1
    listing[unsigned(min(listing[0], listing.size - 1))] = node


@inline_kernel
def all_listed(listing: IdArray) -> bool:
    return listing[0] < listing.size


@inline_kernel
def must_queue(data: int) -> bool:
    """The mark shares the capacity's field, so that a node of 32-bit values fits in 16 bytes."""
    return data < 0


@inline_kernel
def queued_capacity(data: int) -> int:
    """The capacity of a vertex that must be queued from its `data`, and the other way round."""
    return ~data


@inline_kernel
def vertex_capacity(node: Any) -> int:
    return max(signed(node["data"]), ~signed(node["data"]))


@inline_kernel
def _reset_vertex(embedding: Embedding, dual: Dual, capacity: int, v: int) -> None:
    node = dual.nodes[embedding.face_dart.size + v]
    capacity = min(capacity, dual.unbounded)
    node["label"] = node["base"] = node["origin"] = 0
    node["data"] = (
        capacity if embedding.start[v + 1] - embedding.start[v] <= HUB_DEGREE else ~capacity
    )


@bare_kernel
def _fill_nodes(embedding: Embedding, dual: Dual, per_vertex: IntArray) -> None:
    for face in range(embedding.face_dart.size):
        node = dual.nodes[face]
        node["label"] = node["base"] = node["origin"] = 0
        node["data"] = embedding.face_dart[face]
    for v in range(per_vertex.size):
        _reset_vertex(embedding, dual, per_vertex[v], v)


@bare_kernel
def _fill_lengths(embedding: Embedding, dual: Dual, per_arc: IntArray) -> None:
    arc, parallel = embedding.arc, embedding.parallel
    for d in range(arc.size):
        if d + AHEAD < arc.size:
            prefetch(per_arc, arc[d + AHEAD])
            prefetch(parallel, arc[d + AHEAD])
        dual.length[d] = merged_capacity(signed(arc[d]), parallel, per_arc, dual.unbounded)


def new_dual(embedding: Embedding, per_arc: IntArray, per_vertex: IntArray, narrow: bool) -> Dual:
    """The dual of the zero flow, in 32 bits if `narrow`."""
    nodes, darts = embedding.face_dart.size + per_vertex.size, embedding.darts.size
    value = np.int32 if narrow else np.int64
    dual = Dual(
        np.empty(nodes, _NODE[narrow]),
        np.empty(darts, value),
        np.zeros(darts, value),
        np.zeros(nodes // _LISTED_SHARE + 2, np.int32),
        np.zeros(nodes // _LISTED_SHARE + 2, np.int32),
        int(np.iinfo(value).max) // 2,
    )
    both(
        darts,
        lambda: _fill_lengths(embedding, dual, per_arc),
        lambda: _fill_nodes(embedding, dual, per_vertex),
    )
    return dual


@bare_kernel
def open_terminals(
    embedding: Embedding, dual: Dual, region: ByteArray, terminals: IntArray, sending: bool
) -> None:
    """Make a region one unbounded vertex, which flow can only leave, or only enter."""
    start, darts = embedding.start, embedding.darts
    for v in terminals:
        _reset_vertex(embedding, dual, dual.unbounded, v)
        for d in range(start[v], start[v + 1]):
            if region[darts[d]["head"]] == region[v]:
                dual.length[d] = dual.unbounded
            else:
                dual.length[twin(start, darts, signed(d)) if sending else d] = 0


@bare_kernel
def restore(
    embedding: Embedding, dual: Dual, per_arc: IntArray, per_vertex: IntArray, edited: IntArray
) -> None:
    """Back to the zero flow, given all terminals and seam vertices, and a complete `changed`."""
    for i in range(1, dual.changed[0] + 1):
        node = dual.nodes[dual.changed[i]]
        node["label"] = node["base"] = 0
    dual.changed[0] = 0
    for v in edited:
        _reset_vertex(embedding, dual, per_vertex[v], v)
        for d in range(embedding.start[v], embedding.start[v + 1]):
            dual.offset[d] = 0
            for e in (signed(d), twin(embedding.start, embedding.darts, signed(d))):
                dual.length[e] = merged_capacity(
                    signed(embedding.arc[e]), embedding.parallel, per_arc, dual.unbounded
                )


@bare_kernel
def _write_circulation(embedding: Embedding, dual: Dual, flow: Values) -> None:
    darts, nodes = embedding.darts, dual.nodes
    for d in range(darts.size):
        if d + AHEAD < darts.size:
            prefetch(nodes, darts[d + AHEAD]["left"])
        flow[d] = nodes[darts[d]["left"]]["label"] - nodes[darts[d]["right"]]["label"]


def label_flow(embedding: Embedding, dual: Dual) -> Values:
    """Per dart, the flow that the labels stand for."""
    flow = np.empty_like(dual.length)
    _write_circulation(embedding, dual, flow)
    return flow


@bare_kernel
def add_along(embedding: Embedding, path: IdArray, amount: int, flow: Values) -> None:
    for d in path:
        flow[d] += amount
        flow[twin(embedding.start, embedding.darts, signed(d))] -= amount


@bare_kernel
def clear_inside(
    embedding: Embedding, region: ByteArray, terminals: IntArray, flow: Values
) -> None:
    """Drop the flow between the vertices of a region, which is not bound by their arcs."""
    for v in terminals:
        for d in range(embedding.start[v], embedding.start[v + 1]):
            if region[embedding.darts[d]["head"]] == region[v]:
                flow[d] = 0
