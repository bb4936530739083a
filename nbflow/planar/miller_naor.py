"""Maximum flow between k terminals on one face in O(n log n): Miller and Naor's algorithm.

A hub in the face has a spoke to each terminal. A piece of the graph halves its spokes, sends what
it can from the first half to the second by one dual Dijkstra (Hassin), and splits along the
saturated cut. Once both parts are solved, it sends from the second half to the first.

The pieces at one depth meet only at the hub, so one Dijkstra on the whole graph serves them all.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, IntArray, Stats
from nbflow.core.shortcuts import Shortcuts
from nbflow.embedding.plane import Faces, PlaneGraph, trace_faces
from nbflow.planar.dual import circulation, dual_tree, without_cycles
from nbflow.planar.graphs import ANYWHERE, add_edges, components, opposite, reachable
from nbflow.planar.plane_problem import DartFlow
from nbflow.planar.pseudoflow import usable_capacity


class _Wheel(NamedTuple):
    """The graph with its hub. The spokes are the last edges, in counter-clockwise order."""

    graph: PlaneGraph
    faces: Faces
    terminal: IntArray  # per spoke
    is_source: BoolArray  # per spoke
    rank: IntArray  # per spoke; its bits, highest first, say which half it takes at each depth


def miller_naor(
    graph: PlaneGraph,
    capacity: IntArray,
    sources: IntArray,
    sinks: IntArray,
    *,
    limit: int,
    shortcuts: Shortcuts,
    stats: Stats,
) -> DartFlow:
    """An acyclic flow of value min(maximum, limit); none enters a source or leaves a sink.

    Raises ValueError unless the terminals of each component share a face.
    """
    stats["miller_naor_calls"] += 1
    faces = trace_faces(graph.succ)
    corners = _corners_in_order(graph, faces, np.concatenate((sources, sinks)))
    if corners is None:
        raise ValueError(
            "miller-naor needs all sources and sinks of a component on one face, but no face of "
            "this embedding touches them all; msms takes terminals anywhere"
        )
    capacity = usable_capacity(graph, capacity, sources, sinks, limit)
    flow = np.zeros_like(capacity)
    if corners.size == 0:
        return DartFlow(0, flow)
    wheel = _add_hub(graph, corners, sources, shortcuts.merged_terminals)
    bits = range(int(wheel.rank[-1]).bit_length())
    piece = np.zeros_like(graph.first)  # per vertex: the leading bits of the ranks in its piece
    value = 0
    for bit, forward in [(bit, True) for bit in bits[::-1]] + [(bit, False) for bit in bits]:
        if value == limit:
            break
        checkpoint("miller-naor")
        if not forward:
            piece >>= 1
        inside = piece[graph.tail]
        inside = inside == opposite(inside)
        in_piece = piece[wheel.terminal] == wheel.rank >> (bit + 1)
        sends = wheel.is_source if forward else ~wheel.is_source
        first_half = (wheel.rank >> bit) & 1 == 0
        starts, ends = in_piece & sends & first_half, in_piece & ~sends & ~first_half
        if starts.any() and ends.any():
            # Sending from the second half is sending from the first in the reversed graph.
            room = (capacity - flow) * inside
            room = room if forward else opposite(room)
            step = _hassin(wheel, room, starts, ends, piece, limit - value, stats)
            flow += step.flow if forward else -step.flow
            value += step.value
        if forward:
            piece = 2 * piece + ~reachable(
                graph, inside & (flow < capacity), wheel.terminal[starts]
            )
    return DartFlow(value, without_cycles(graph.succ, faces, flow, stats))


def _corners_in_order(graph: PlaneGraph, faces: Faces, terminals: IntArray) -> IntArray | None:
    """A corner of each terminal that has one, counter-clockwise around the common faces."""
    component = components(graph)
    last_face = np.full_like(graph.first, -2)
    last_face[terminals[graph.first[terminals] >= 0]] = -1
    wanted = np.bincount(component[last_face == -1], minlength=component.size).astype(np.int64)
    corners = np.empty(wanted.sum(), np.int64)
    found = _walk_faces(graph, faces.first, component, wanted, last_face, corners)
    return corners[::-1] if found == corners.size else None


@bare_kernel
def _walk_faces(
    graph: PlaneGraph,
    starts: IntArray,
    component: IntArray,
    wanted: IntArray,
    last_face: IntArray,
    corners: IntArray,
) -> int:
    """List the terminals' corners on the first face of each component to have all it wants.

    `last_face` is -2 but at a terminal, where it keeps a face from counting it twice.
    """
    found = 0
    for face in range(starts.size):
        d = starts[face]
        own = component[graph.tail[d]]
        count = 0
        while wanted[own]:
            v = graph.tail[d ^ 1]
            if -1 <= last_face[v] < face:
                last_face[v] = face
                corners[found + count] = d ^ 1
                count += 1
            if count == wanted[own]:
                found += count
                wanted[own] = 0
            d = graph.succ[d ^ 1]
            if d == starts[face]:
                break
    return found


def _add_hub(graph: PlaneGraph, corners: IntArray, sources: IntArray, merged: bool) -> _Wheel:
    kind = np.zeros(graph.first.size, np.bool_)
    kind[sources] = True
    is_source = kind[graph.tail[corners]]
    turn = np.argmax(is_source != is_source[-1])  # so that no run of one kind wraps round
    order = (np.arange(corners.size) + turn) % corners.size
    corners, is_source = corners[order], is_source[order]
    terminal = graph.tail[corners]
    rank = np.arange(corners.size, dtype=np.int64)
    if merged:  # neighbours of one kind share a rank
        rank[1:] = np.cumsum(is_source[1:] != is_source[:-1])
    tail, corner = np.empty((2, 2 * corners.size), np.int64)
    tail[::2], tail[1::2] = graph.first.size, terminal
    corner[::2], corner[1::2] = ANYWHERE, corners
    with_hub = add_edges(graph, tail, corner, vertices=1)
    return _Wheel(with_hub, trace_faces(with_hub.succ), terminal, is_source, rank)


def _hassin(
    wheel: _Wheel,
    room: IntArray,
    starts: BoolArray,
    ends: BoolArray,
    piece: IntArray,
    limit: int,
    stats: Stats,
) -> DartFlow:
    """In each piece a maximum flow from the spokes `starts` to `ends`, of at most `limit` in all.

    Every edge between pieces has length 0, so the corners between their spokes are at distance 0.
    From there the distance rises across a piece's `starts`, by as much as they send.
    """
    length = np.zeros_like(wheel.graph.tail)
    darts = room.size
    length[:darts], length[darts::2], length[darts + 1 :: 2] = room, starts * limit, ends * limit
    right = wheel.faces.right
    root, beyond = right[darts : darts + 1], right[darts + 1 :: 2][starts]
    distance, _ = dual_tree(
        wheel.graph.succ, wheel.faces, length, root, stats, horizon=limit, targets=beyond
    )
    sent = np.zeros(wheel.rank[-1] + 1, np.int64)
    np.maximum.at(sent, piece[wheel.terminal[starts]], distance[beyond])
    total = sum(sent.tolist())
    if total <= limit:
        return DartFlow(total, circulation(wheel.faces, distance)[:darts])
    share = np.diff([0, *(min(so_far, limit) for so_far in accumulate(sent.tolist()))])
    cap = share[piece[wheel.graph.tail[:darts]]]
    on_right = np.minimum(distance[right[:darts]], np.minimum(cap, opposite(cap)))
    return DartFlow(limit, opposite(on_right) - on_right)
