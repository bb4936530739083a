"""A network as a graph that serves every change of capacity, for fixed terminals.

The junctions stay, with the terminals and the dead ends that hold one. Each is an entry, an exit
and an edge between them. A segment is the path from one such vertex to the next, and is an edge
each way even where nothing can pass. Segment k has the edges 2k and 2k + 1; the vertices' follow.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.types import BoolArray, ByteArray, IntArray
from nbflow.core.darts import dart_graph, pair
from nbflow.core.flow_graph import AMPLE, DART, FlowGraph, Indices, mark_reached
from nbflow.solve.answer import Answer, Request
from nbflow.solve.floats import BOUND_BITS, solve_floats
from nbflow.solve.instance import Instance, skeleton_of
from nbflow.solve.routes import by_general_engine

NOTHING = -1


class Segments(NamedTuple):
    """The darts here are the skeleton's. Its own arrays are `capacity` and `limit`, up to AMPLE."""

    arc_dart: Indices
    dart_tail: Indices
    arc_start: IntArray  # the arcs along dart d are arcs[arc_start[d]:arc_start[d + 1]]
    arcs: IntArray
    links: IntArray  # the darts of segment k are links[link_start[k]:link_start[k + 1]]
    link_start: IntArray
    dart_edge: IntArray  # per dart: the edge that it is part of, or NOTHING
    vertex_edge: IntArray  # per vertex: its own edge, the even one of its segment, or NOTHING
    vertices: IntArray  # those that stay: the i-th has the entry 2i and the exit 2i + 1
    pinned: BoolArray  # per edge: of a free terminal, or into a free source or out of a free sink
    capacity: IntArray
    limit: IntArray


class Model(NamedTuple):
    """A maximum flow. The excesses are the supply to spare and the demand not met."""

    segments: Segments
    graph: FlowGraph
    edge_dart: Indices  # per edge: its dart in the graph, whose mate's room is its flow
    answer: Answer


@inner_kernel
def dart_width(segments: Segments, d: int) -> int:
    width = 0
    for i in range(segments.arc_start[d], segments.arc_start[d + 1]):
        width = min(width + segments.capacity[segments.arcs[i]], AMPLE)
    return width


@inner_kernel
def narrowest(segments: Segments, e: int) -> tuple[int, int, int]:
    """The width of an edge, its width without its narrowest part, and that part.

    A part is a dart d, or a vertex v as ~v. A pinned edge is AMPLE or 0, whatever its parts are.
    """
    own = e - 2 * (segments.link_start.size - 1)
    if own >= 0:
        v = segments.vertices[own]
        return AMPLE if segments.pinned[e] else segments.limit[v], signed(AMPLE), ~v
    begin, least, second = segments.link_start[e >> 1], signed(AMPLE), signed(AMPLE)
    part = segments.links[begin] ^ (e & 1)
    if segments.pinned[e]:
        return signed(0), signed(0), part
    for i in range(2 * begin + 1, 2 * segments.link_start[(e >> 1) + 1]):
        d = segments.links[i >> 1]
        here = d ^ (e & 1) if i & 1 else ~signed(segments.dart_tail[d])
        width = dart_width(segments, here) if i & 1 else segments.limit[~here]
        part = here if width < least else part
        least, second = min(least, width), min(second, max(least, width))
    return least, second, part


@bare_kernel
def measure_edges(segments: Segments, rows: IntArray) -> None:
    """Fill a column for each edge with `narrowest`."""
    for e in range(rows.shape[1]):
        rows[0, e], rows[1, e], rows[2, e] = narrowest(segments, e)


@bare_kernel
def _mark_stems(twigs: Indices, stays: BoolArray) -> None:
    for i in range(twigs.shape[0]):
        stays[twigs[i, 1]] |= stays[twigs[i, 0]]


def _find_segments(instance: Instance) -> tuple[Segments, IntArray]:
    """And the two nodes of each edge, side by side."""
    skeleton, n = skeleton_of(instance.topology), instance.topology.n
    dart_tail, twigs = skeleton.dart_tail, skeleton.twigs
    stays, free_source, free_sink = np.zeros((3, n), bool)
    stays[skeleton.junctions] = stays[instance.sources] = stays[instance.sinks] = True
    free_source[instance.sources] = instance.supply is None
    free_sink[instance.sinks] = instance.demand is None
    _mark_stems(twigs, stays)
    links = np.append(skeleton.links, twigs[stays[twigs[:, 0]], 2]).astype(np.int64)
    begins, vertices = stays[dart_tail[links]], np.flatnonzero(stays)
    link_start, even = np.flatnonzero(np.append(begins, True)), 2 * np.cumsum(begins) - 2
    outer = pair(links[link_start[:-1]], links[link_start[1:] - 1] ^ 1)  # leave a segment's ends
    tail = dart_tail[outer]
    head = tail[np.arange(tail.size) ^ 1]
    dart_edge, vertex_edge = np.full(dart_tail.size, NOTHING), np.full(n, NOTHING)
    dart_edge[links], dart_edge[links ^ 1], vertex_edge[dart_tail[links]] = even, even + 1, even
    vertex_edge[vertices] = tail.size + np.arange(vertices.size)
    pinned = np.append(free_sink[tail] | free_source[head], (free_source | free_sink)[vertices])
    along = dart_graph(dart_tail.size, skeleton.arc_dart.astype(np.int64))
    segments = Segments(
        *(skeleton.arc_dart, dart_tail, along.start, along.darts, links, link_start),
        *(dart_edge, vertex_edge, vertices, pinned),
        np.minimum(instance.capacity, AMPLE),
        np.minimum(instance.vertex_capacity, AMPLE),
    )
    entry = 2 * (vertex_edge - tail.size)
    return segments, np.append(pair(entry[tail] + 1, entry[head]), np.arange(2 * vertices.size))


def terminal_totals(n: int, ends: IntArray, bounds: IntArray | None) -> IntArray:
    """Per vertex: its supply or demand, up to AMPLE."""
    totals = np.zeros(n, np.int64)
    _add_bounds(ends, np.full(ends.size, AMPLE) if bounds is None else bounds, totals)
    return totals


@bare_kernel
def _add_bounds(ends: IntArray, bounds: IntArray, totals: IntArray) -> None:
    for i in range(ends.size):
        totals[ends[i]] = min(totals[ends[i]] + min(bounds[i], AMPLE), AMPLE)


@bare_kernel
def _read_flows(segments: Segments, arc_flow: IntArray, flow: IntArray) -> None:
    """A segment carries what its first dart does, since no terminal lies inside it."""
    for e in range(2 * (segments.link_start.size - 1)):
        d = segments.links[segments.link_start[e >> 1]] ^ (e & 1)
        for i in range(segments.arc_start[d], segments.arc_start[d + 1]):
            flow[e] += arc_flow[segments.arcs[i]]


def shift_for_value(instance: Instance) -> int:
    """For floats, the fixed point that suits the value; if that is 0, the least amount."""
    request = Request("general", None, False, False, Counter())
    value = solve_floats(instance, lambda scaled: by_general_engine(scaled, request)).value
    least = min(part.min(initial=np.inf, where=part > 0) for part in instance.amounts)
    return BOUND_BITS - math.frexp(value or least)[1]


def build_model(instance: Instance) -> Model:
    """For an integer instance. The general engine's flow has no cycles, so its sums are small."""
    answer = by_general_engine(instance, Request("general", None, True, False, Counter()))
    assert answer.flows is not None
    (segments, tail), n = _find_segments(instance), instance.topology.n
    kept, edges = segments.vertices, tail.size // 2
    flow, widths = np.zeros(edges, np.int64), np.empty((3, edges), np.int64)
    _read_flows(segments, answer.flows.flow, flow)
    flow[edges - kept.size :] = answer.flows.vertex_flow[kept]
    measure_edges(segments, widths)
    _, start, order = dart_graph(2 * kept.size, tail)
    place = np.empty(order.size, np.uint32)
    place[order] = np.arange(order.size)
    darts = np.empty(order.size, DART)
    darts["head"], darts["mate"] = tail[order ^ 1], place[order ^ 1]
    darts["room"] = pair(widths[0] - flow, flow)[order]
    spare = terminal_totals(n, instance.sources, instance.supply) - answer.flows.sent
    unmet = terminal_totals(n, instance.sinks, instance.demand) - answer.flows.received
    graph = FlowGraph(start.astype(np.uint32), darts, pair(spare[kept], -unmet[kept]))
    return Model(segments, graph, place[::2].copy(), answer)


def reached_nodes(graph: FlowGraph, sign: int) -> BoolArray:
    """What the excess can reach, or for sign -1 what can reach a deficit."""
    reached = np.empty(graph.excess.size, np.uint8)
    _mark(graph, sign, reached, np.empty(reached.size + 1, np.uint32))
    return reached.view(bool)


@bare_kernel
def _mark(graph: FlowGraph, sign: int, reached: ByteArray, queue: Indices) -> None:
    mark_reached(graph, sign, reached, queue)
