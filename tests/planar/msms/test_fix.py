from collections import Counter

import numpy as np
import pytest

from nbflow.core.shortcuts import TEXTBOOK, USUAL
from nbflow.embedding.plane import trace_faces
from nbflow.planar.msms import distances, fix
from nbflow.planar.msms.separator import Path
from tests.planar.instances import CAPACITIES, SHAPES, grid, heads, net_inflow, reached
from tests.planar.msms.reference import face_distances, plain_flow_along_path

KINDS = ["noise", "ties", "zeros", "one-way"]


def with_path(shape, n, kind, rng):
    """A graph and its capacities, with a self-avoiding walk of edges of capacity 0."""
    graph = shape(n, rng)
    head, walks = heads(graph), []
    for start in rng.choice(graph.tail, 10):
        vertices, darts = [start], []
        while (
            ways := np.flatnonzero((graph.tail == vertices[-1]) & ~np.isin(head, vertices))
        ).size:
            darts.append(rng.choice(ways))
            vertices.append(head[darts[-1]])
        walks.append(Path(np.array(vertices), np.array(darts)))
    path = max(walks, key=lambda walk: walk.darts.size)
    capacity = CAPACITIES[kind](graph.tail.size, rng)
    capacity[path.darts] = capacity[path.darts ^ 1] = 0
    return graph, capacity, path


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_dense_distances_match_dijkstra(shape, kind, monkeypatch):
    monkeypatch.setattr(distances, "PIVOTS_PER_SLICE", 20)
    rng = np.random.default_rng(0)
    for n in (8, 40, 300):
        graph, length, path = with_path(shape, n, kind, rng)
        length[path.darts] = length[path.darts ^ 1] = 2**60
        faces, stats = trace_faces(graph.succ), Counter()
        beside, matrix = distances.dense_distances(graph, faces, length, path, stats)
        assert beside.tolist() == [*faces.right[path.darts ^ 1], *faces.right[path.darts[::-1]]]
        assert np.array_equal(matrix, face_distances(faces.right, length, beside)[:, beside])
        assert stats["pivots"] <= graph.tail.size


@pytest.mark.parametrize("shortcuts", [USUAL, TEXTBOOK])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", SHAPES[:-1])
def test_dense_form_leaves_the_excesses_of_the_plain_one(shape, kind, shortcuts, monkeypatch):
    monkeypatch.setattr(fix, "_LABELS_PER_SLICE", 100)
    rng = np.random.default_rng(1)
    graph, capacity, path = with_path(shape, 80, kind, rng)
    excess = rng.integers(-2, 3, path.vertices.size) * capacity.max()
    arguments = graph, capacity, path, excess, shortcuts, Counter()
    dense, plain = fix.flow_along_path(*arguments), plain_flow_along_path(*arguments)
    assert (dense <= capacity).all()
    assert np.array_equal(net_inflow(graph, dense), net_inflow(graph, plain))


@pytest.mark.parametrize("shortcuts", [USUAL, TEXTBOOK])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", SHAPES[:-1])
def test_no_excess_reaches_a_deficit_afterwards(shape, kind, shortcuts):
    rng = np.random.default_rng(2)
    for n in (10, 30, 150):
        graph, capacity, path = with_path(shape, n, kind, rng)
        excess = rng.integers(-1, 2, path.vertices.size) * rng.integers(1, capacity.max() + 2)
        region = np.ones(graph.first.size, bool)
        flow = fix.fix_conservation(graph, capacity, path, excess, region, shortcuts, Counter())
        assert (flow <= capacity).all() and (flow[::2] == -flow[1::2]).all()
        inflow = net_inflow(graph, flow)
        assert not np.delete(inflow, path.vertices).any()
        after = excess + inflow[path.vertices]
        near = reached(graph, capacity - flow, path.vertices[after > 0])
        assert not near & set(path.vertices[after < 0])


def test_a_long_path_runs_fr_dijkstra_by_default():
    side, rng = 150, np.random.default_rng(3)
    graph = grid(side * side, rng)
    path = Path(75 * side + np.arange(side), 2 * (75 * (side - 1) + np.arange(side - 1)))
    capacity = CAPACITIES["noise"](graph.tail.size, rng)
    capacity[path.darts] = capacity[path.darts ^ 1] = 0
    excess, stats = rng.integers(-3000, 3000, side), Counter()
    flow = fix.flow_along_path(graph, capacity, path, excess, USUAL, stats)
    assert stats["fr_dijkstra_runs"] > side // 2 and stats["dense_runs"] == 0
    assert np.array_equal(flow, fix.flow_along_path(graph, capacity, path, excess, TEXTBOOK, stats))
