import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph
from scipy.spatial import Delaunay

from nbflow._base.control import listener
from nbflow.embedding import planarity, planarity_tree
from nbflow.embedding.planarity import planar_rotation


def darts(edges):
    return np.array(edges, np.int32).reshape(-1)


def components(size, tail, head):
    graph = coo_array((np.ones(len(tail), bool), (tail, head)), shape=(size, size))
    return csgraph.connected_components(graph, directed=False)[0] if size else 0


def assert_plane(n, tail, succ):
    """`succ` is one cycle around each vertex, and Euler's formula holds in each component."""
    every = np.arange(len(tail), dtype=np.int32)
    assert succ.dtype == np.int32 and np.array_equal(np.sort(succ), every)
    assert np.array_equal(tail[succ], tail)
    used = len(np.unique(tail))
    assert components(len(tail), every, succ) == used
    faces = components(len(tail), every, succ[every ^ 1])
    pieces = components(n, tail[::2], tail[1::2]) - (n - used)
    assert used - len(tail) // 2 + faces == 2 * pieces


def assert_agrees_with_networkx(n, edges):
    tail = darts(edges)
    succ = planar_rotation(n, tail)
    if succ is None:
        assert not nx.is_planar(nx.Graph(tail.reshape(-1, 2).tolist()))
    else:
        assert_plane(n, tail, succ)
    return succ is not None


def shuffled(n, edges, rng):
    return rng.permuted(rng.permutation(n)[rng.permutation(np.array(edges))], axis=1)


def delaunay_edges(n, rng):
    start, head = Delaunay(rng.random((n, 2))).vertex_neighbor_vertices
    tail = np.repeat(np.arange(n), np.diff(start))
    return np.c_[tail, head][tail < head]


def stacked_edges(n, rng):
    """A triangulation with hubs: each vertex goes inside a face."""
    edges, faces = [(0, 1), (1, 2), (0, 2)], [(0, 1, 2), (0, 1, 2)]
    for v in range(3, n):
        a, b, c = faces.pop(rng.integers(len(faces)))
        edges += [(a, v), (b, v), (c, v)]
        faces += [(a, b, v), (b, c, v), (a, c, v)]
    return np.array(edges)


def test_every_graph_on_up_to_seven_vertices():
    planar = [assert_agrees_with_networkx(len(g), list(g.edges)) for g in nx.graph_atlas_g()]
    assert sum(planar) == 1 + 1 + 2 + 4 + 11 + 33 + 142 + 822


@pytest.mark.parametrize("make_edges", [delaunay_edges, stacked_edges])
def test_planar_graphs_with_a_few_stray_edges(make_edges):
    rng = np.random.default_rng(1)
    answers = []
    for _ in range(400):
        n = int(rng.integers(6, 80))
        edges = make_edges(n, rng)
        edges = edges[rng.random(len(edges)) < rng.uniform(0.4, 1.1)]
        edges = np.sort(np.r_[edges, rng.integers(0, n, (rng.integers(3), 2))], axis=1)
        edges = np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0)
        answers.append(assert_agrees_with_networkx(n, shuffled(n, edges, rng)))
    assert 100 < sum(answers) < 300


@pytest.mark.parametrize("core", [nx.complete_graph(5), nx.complete_bipartite_graph(3, 3)])
def test_a_subdivided_obstruction_in_a_later_component(core):
    edges = [(v, v + 1) for v in range(50)]
    for i, (u, v) in enumerate(core.edges):
        edges += itertools.pairwise([60 + u, *range(70 + 5 * i, 75 + 5 * i), 60 + v])
    assert planar_rotation(130, darts(edges)) is None
    assert_plane(130, darts(edges[:-1]), planar_rotation(130, darts(edges[:-1])))


N = 50_000
IDS, ZERO = np.arange(2, N), np.zeros(N - 2, int)
PATH = np.c_[IDS[:-1], IDS[1:]]
LARGE = {
    "path": PATH,
    "star": np.c_[ZERO, IDS],
    "matching": PATH[::2],
    "two hubs": np.r_[np.c_[ZERO, IDS], np.c_[ZERO + 1, IDS]],
    "double wheel": np.r_[np.c_[ZERO, IDS], np.c_[ZERO + 1, IDS], PATH, [(2, N - 1)]],
    "strip": np.r_[PATH, np.c_[IDS[:-2], IDS[2:]], np.c_[IDS[:-3], IDS[3:]]],
}


@pytest.mark.parametrize("shape", LARGE)
@pytest.mark.parametrize("shuffle", [False, True])
def test_deep_trees_and_high_degrees(shape, shuffle):
    edges = shuffled(N, LARGE[shape], np.random.default_rng(2)) if shuffle else LARGE[shape]
    tail = darts(edges)
    assert_plane(N, tail, planar_rotation(N, tail))
    assert np.array_equal(tail, darts(edges))


@pytest.mark.parametrize("seed", range(5))
def test_hubs_whose_edges_return_to_many_heights(seed):
    rng = np.random.default_rng(seed)
    tail = darts(shuffled(5000, stacked_edges(5000, rng), rng))
    assert_plane(5000, tail, planar_rotation(5000, tail))


def test_pausing_changes_nothing(monkeypatch):
    tail = darts(delaunay_edges(200, np.random.default_rng(3)))
    whole = planar_rotation(200, tail)
    monkeypatch.setattr(planarity, "SLICE", 1)
    monkeypatch.setattr(planarity_tree, "SLICE", 1)
    pauses = []
    token = listener.set(lambda stage, fraction: pauses.append(stage))
    try:
        assert np.array_equal(planar_rotation(200, tail), whole)
    finally:
        listener.reset(token)
    assert len(pauses) > 3 * len(tail) // 2
