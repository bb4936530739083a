"""Seeded plane graphs of awkward shapes, and checks of a flow on their darts."""

from graphlib import TopologicalSorter

import numpy as np
from scipy.spatial import Delaunay

from nbflow.embedding.plane import trace_faces
from nbflow.planar.graphs import add_edges
from tests.support.case import INF, Case
from tests.support.oracle import true_value
from tests.support.plane import plane_graph


def _lattice(rows, columns):
    ids = np.arange(rows * columns).reshape(rows, columns)
    across = np.c_[ids[:, :-1].ravel(), ids[:, 1:].ravel()]
    down = np.c_[ids[:-1].ravel(), ids[1:].ravel()]
    return np.r_[across, down], np.c_[ids.ravel() % columns, ids.ravel() // columns]


def _circle(count):
    angle = 2 * np.pi * np.arange(count) / count
    return np.c_[np.cos(angle), np.sin(angle)]


def _delaunay(n, rng):
    xy = rng.random((n, 2))
    start, neighbour = Delaunay(xy).vertex_neighbor_vertices
    edges = np.c_[np.repeat(np.arange(n), np.diff(start)), neighbour]
    return edges[edges[:, 0] < edges[:, 1]], xy


def grid(n, rng):
    return plane_graph(*_lattice(round(n**0.5), round(n**0.5)))


def thin(n, rng):
    rows = int(rng.integers(1, 4))
    return plane_graph(*_lattice(rows, n // rows + 1))


def triangulation(n, rng):
    return plane_graph(*_delaunay(n, rng))


def tree(n, rng):
    parent = [rng.integers(max(0, v - 6), v) for v in range(1, n)]
    return plane_graph(np.c_[parent, 1:n], rng.random((n, 2)))  # any rotation of a tree is plane


def nested(n, rng, around=3):
    """Nested polygons, each joined to the next: a long tube."""
    ids = np.arange((n // around + 1) * around).reshape(-1, around)
    rings = np.c_[ids.ravel(), np.roll(ids, 1, axis=1).ravel()]
    rungs = np.c_[ids[:-1].ravel(), ids[1:].ravel()]
    xy = np.concatenate([_circle(around) * (1 + ring) for ring in range(len(ids))])
    return plane_graph(np.r_[rings, rungs], xy)


def hub(n, rng):
    rim = np.arange(n - 1)
    edges = np.r_[np.c_[rim, np.roll(rim, 1)], np.c_[rim, np.full(n - 1, n - 1)]]
    return plane_graph(edges, np.r_[_circle(n - 1), [[0, 0]]])


def ragged(n, rng):
    """Components, isolated vertices, bridges, cut vertices and parallel edges."""
    edges, xy = _delaunay(n, rng)
    graph = plane_graph(edges[rng.random(len(edges)) < rng.uniform(0.3, 0.7)], xy)
    for d in rng.permutation(graph.tail.size)[: min(n // 4, 30)]:
        corners = np.array([d, np.flatnonzero(graph.succ == d ^ 1)[0]])
        graph = add_edges(graph, graph.tail[corners], corners)
    return graph


SHAPES = [grid, thin, triangulation, tree, nested, hub, ragged]

CAPACITIES = {
    "noise": lambda darts, rng: rng.integers(1, 1000, darts),
    "ties": lambda darts, rng: np.ones(darts, np.int64),
    "zeros": lambda darts, rng: rng.integers(0, 3, darts),
    "one-way": lambda darts, rng: (
        rng.integers(1, 9, darts)
        * ((np.arange(darts) + rng.integers(2, size=darts // 2).repeat(2)) % 2)
    ),
    "huge": lambda darts, rng: rng.integers(0, 2**61, darts, endpoint=True) >> rng.integers(7),
    "mixed": lambda darts, rng: np.where(rng.random(darts) < 0.4, 2**61, rng.integers(0, 9, darts)),
}


def scattered_terminals(graph, rng):
    """From 2 to n/2 terminals, anywhere."""
    n = graph.first.size
    return _split(rng.permutation(n)[: rng.integers(2, max(2, n // 2) + 1)], rng)


def facial_terminals(graph, rng):
    """Terminals of mixed kinds on one face, often the largest."""
    right = trace_faces(graph.succ).right
    face = np.bincount(right).argmax() if rng.random() < 0.7 else rng.choice(right)
    around = rng.permutation(np.unique(graph.tail[right == face]))
    return _split(around[: rng.integers(2, around.size + 1)], rng)


def _split(terminals, rng):
    return np.split(terminals, [rng.integers(1, terminals.size)])


def heads(graph):
    return graph.tail[np.arange(graph.tail.size) ^ 1]


def maximum(graph, capacity, sources, sinks):
    unbounded = np.full(graph.first.size, INF)
    return true_value(Case(graph.tail, heads(graph), capacity, unbounded, sources, sinks, None))


def net_inflow(graph, flow):
    inflow = np.zeros(graph.first.size, object)
    np.add.at(inflow, heads(graph), flow.astype(object))
    return inflow


def reached(graph, residual, starts):
    """The set of vertices at the end of a residual path."""
    leaving = [[] for _ in graph.first]
    for u, v in zip(graph.tail[residual > 0], heads(graph)[residual > 0], strict=True):
        leaving[u].append(v)
    seen, stack = set(starts), list(starts)
    while stack:
        fresh = set(leaving[stack.pop()]) - seen
        seen |= fresh
        stack += fresh
    return seen


def assert_plane(graph):
    """Assert that the arrays are a rotation system, and that Euler's formula holds."""
    from scipy.sparse import csgraph, csr_array

    def count_components(tail, head, n):
        ends = tail.astype(np.int32), head.astype(np.int32)
        return csgraph.connected_components(csr_array((np.ones(tail.size), ends), (n, n)))[0]

    darts, used = np.arange(graph.tail.size), np.unique(graph.tail)
    assert (np.sort(graph.succ) == darts).all() and (graph.tail[graph.succ] == graph.tail).all()
    assert (graph.tail != heads(graph)).all(), "a loop"
    assert np.array_equal(np.flatnonzero(graph.first >= 0), used)
    assert (graph.tail[graph.first[used]] == used).all()
    assert count_components(darts, graph.succ, darts.size) == used.size
    n = graph.first.size
    parts = count_components(graph.tail, heads(graph), n) - (n - used.size)
    assert used.size - darts.size // 2 + trace_faces(graph.succ).first.size == 2 * parts


def assert_acyclic(graph, flow):
    order = TopologicalSorter()
    for u, v in zip(graph.tail[flow > 0].tolist(), heads(graph)[flow > 0].tolist(), strict=True):
        order.add(v, u)
    order.prepare()  # raises CycleError


def assert_optimal(graph, capacity, sources, sinks, limit, result):
    """Assert all that the solvers promise. A saturated cut proves a value below the limit."""
    value, flow = result
    assert (flow[::2] == -flow[1::2]).all() and (flow <= capacity).all()
    assert (flow[np.isin(graph.tail, sources)] >= 0).all(), "flow enters a source"
    assert (flow[np.isin(graph.tail, sinks)] <= 0).all(), "flow leaves a sink"
    inflow = net_inflow(graph, flow)
    assert not np.delete(inflow, np.r_[sources, sinks]).any(), "flow is not conserved"
    assert inflow[sinks].sum() == value <= limit
    assert value == limit or not reached(graph, capacity - flow, sources) & set(sinks)
    assert_acyclic(graph, flow)
