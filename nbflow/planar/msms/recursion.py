"""Maximum flow between any sources and sinks of a plane graph in O(n log**3 n).

The algorithm is that of Borradaile, Klein, Mozes, Nussbaum and Wulff-Nilsen: solve each side of a
cycle separator with the cycle contracted to a free vertex, and then balance the cycle's vertices.
"""

from functools import partial

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import BoolArray, IntArray, Stats
from nbflow.core.shortcuts import Shortcuts
from nbflow.embedding.plane import PlaneGraph, trace_faces
from nbflow.planar.dual import without_cycles
from nbflow.planar.graphs import ANYWHERE, add_edges, both_ends, components, minor, reachable
from nbflow.planar.msms.merge import merge
from nbflow.planar.msms.piece import FREE, SINK, SOURCE, Piece, solve_small
from nbflow.planar.msms.separator import separate
from nbflow.planar.msms.side_by_side import solve_sides
from nbflow.planar.plane_problem import DartFlow
from nbflow.planar.pseudoflow import excesses, return_excess, usable_capacity

MOST_FREE = 9  # a piece with so many free vertices splits them, rather than its edges
_ALWAYS_A_LEAF = 200  # edges, unless the shortcuts ask for fewer
_SUM_BITS = 56  # with capacities that sum to less, no excess, distance or potential overflows


def msms(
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

    If the capacities sum to too much, their leading bits are solved first. The cut that those
    leave bounds what remains to be sent, and so the capacities of the next phase.
    """
    capacity = usable_capacity(graph, capacity, sources, sinks, limit)
    flow, value, bound = np.zeros_like(capacity), 0, int(limit)
    while bound:
        room = usable_capacity(graph, capacity - flow, sources, sinks, bound)
        shift = max(_exact_sum(room).bit_length() - _SUM_BITS, 0)
        coarse = room >> shift
        sent, step = _solve_phase(graph, coarse, sources, sinks, bound >> shift, shortcuts, stats)
        flow += step << shift
        value += sent << shift
        if not shift:
            break
        near = reachable(graph, step < coarse, sources)
        remaining = bound - (sent << shift)
        if not near[sinks].any():
            cut = near[graph.tail] & ~both_ends(graph, near).repeat(2)
            remaining = min(remaining, _exact_sum((room - (step << shift))[cut]))
        if remaining == bound:
            raise OverflowError("msms cannot scale capacities this large on so many edges")
        bound = remaining
    return DartFlow(value, without_cycles(graph.succ, trace_faces(graph.succ), flow, stats))


def _exact_sum(values: IntArray) -> int:
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def _solve_phase(
    graph: PlaneGraph,
    capacity: IntArray,
    sources: IntArray,
    sinks: IntArray,
    limit: int,
    shortcuts: Shortcuts,
    stats: Stats,
) -> DartFlow:
    """A flow of value min(maximum, limit), perhaps with cycles, for capacities of a small sum."""
    if not reachable(graph, capacity > 0, sources)[sinks].any():
        return DartFlow(0, np.zeros_like(capacity))
    role = np.zeros(graph.first.size, np.uint8)
    role[sources], role[sinks] = SOURCE, SINK
    whole = _connect(graph)
    quarter = max(whole.tail.size // 8, _ALWAYS_A_LEAF)  # so that small graphs are split too
    shortcuts = shortcuts._replace(leaf_edges=min(shortcuts.leaf_edges, quarter))
    flow = _solve(Piece(whole, _padded(capacity, whole), role), 0, shortcuts, stats)[
        : capacity.size
    ]
    received = excesses(graph, flow)[sinks]
    value = int(received.sum())
    if value > limit:
        unwanted = np.zeros_like(graph.first)
        unwanted[sinks] = np.clip(np.cumsum(received) - limit, 0, received)
        flow = without_cycles(graph.succ, trace_faces(graph.succ), flow, stats)
        return_excess(graph, flow, unwanted)
    return DartFlow(min(value, limit), flow)


def _connect(graph: PlaneGraph) -> PlaneGraph:
    """The graph with an edge from vertex 0 to each other component."""
    others = np.flatnonzero(components(graph) == np.arange(graph.first.size))[1:]
    tail = np.zeros(2 * others.size, np.int64)
    tail[1::2] = others
    return add_edges(graph, tail, np.full_like(tail, ANYWHERE))


def _padded(capacity: IntArray, grown: PlaneGraph) -> IntArray:
    return np.concatenate((capacity, np.zeros(grown.tail.size - capacity.size, np.int64)))


def _solve(piece: Piece, newest: int, shortcuts: Shortcuts, stats: Stats) -> IntArray:
    """The flow on each dart of a piece. The recursion is O(log n) deep.

    A separator through `newest`, the vertex contracted last, adds no free vertex to its sides.
    """
    checkpoint("msms")
    stats.update(("msms_pieces", "pieces"))  # the second is its released name
    darts, role = piece.capacity.size, piece.role
    if darts <= 2 * shortcuts.leaf_edges:
        return solve_small(piece, stats)
    free = np.flatnonzero(role == FREE)
    marked = piece.graph.first[free] if free.size >= MOST_FREE else np.arange(0, darts, 2)
    graph, path, sides = separate(piece.graph, marked, newest)
    stats["separator_vertices"] += path.vertices.size
    capacity = _padded(piece.capacity, graph)
    flow = np.zeros_like(capacity)

    def solve_side(side: BoolArray, stats: Stats) -> None:
        if (role[side] & (SOURCE | SINK)).any():
            part, kept, image = minor(graph, ~both_ends(graph, ~side), path.darts)
            cycle = int(image[path.vertices[0]])
            roles = np.full(part.first.size, FREE, np.uint8)
            roles[image[side]] = role[side]
            flow[kept] = _solve(Piece(part, capacity[kept], roles), cycle, shortcuts, stats)

    solve_sides(darts, partial(solve_side, sides[0]), partial(solve_side, sides[1]), stats)
    return merge(Piece(graph, capacity, role), path, flow, shortcuts, stats)[:darts]
