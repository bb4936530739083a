from collections import Counter

import numpy as np
import pytest

from nbflow.embedding.plane import trace_faces
from nbflow.planar.dual import dual_tree, without_cycles
from nbflow.planar.graphs import opposite
from nbflow.planar.pseudoflow import excesses, return_excess
from tests.planar.instances import (
    CAPACITIES,
    SHAPES,
    assert_acyclic,
    grid,
    nested,
    net_inflow,
    triangulation,
)


def bellman_ford(right, length, labels):
    arcs = list(zip(right.tolist(), opposite(right).tolist(), length.tolist(), strict=True))
    distance, before = dict(labels), None
    while distance != before:
        before = dict(distance)
        for a, b, step in arcs:
            if a in distance and distance[a] + step < distance.get(b, 2**200):
                distance[b] = distance[a] + step
    return [distance[face] for face in range(len(distance))]


@pytest.mark.parametrize("kind", CAPACITIES)
@pytest.mark.parametrize("shape", SHAPES[:-1])
def test_distances_match_bellman_ford(shape, kind):
    rng = np.random.default_rng(0)
    graph = shape(100, rng)
    faces, length = trace_faces(graph.succ), CAPACITIES[kind](graph.tail.size, rng)
    roots = rng.permutation(faces.first.size)[:2]
    labels = rng.integers(0, 5, roots.size)
    true = bellman_ford(faces.right, length, zip(roots.tolist(), labels.tolist(), strict=True))
    distance, entry = dual_tree(graph.succ, faces, length, roots, Counter(), labels=labels)
    assert distance.view(np.uint64).tolist() == [x % 2**64 for x in true]
    for face in np.flatnonzero(entry >= 0):
        d = entry[face]
        assert faces.right[d ^ 1] == face and true[face] == true[faces.right[d]] + int(length[d])
    horizon = min(sorted(true)[len(true) // 2], 2**60)
    capped = dual_tree(graph.succ, faces, length, roots, Counter(), labels=labels, horizon=horizon)
    assert capped.distance.tolist() == [min(x, horizon) for x in true]


def test_nested_cycles_whose_sum_wraps_are_cancelled():
    graph = nested(90, None)
    on_ring = graph.tail // 3 == opposite(graph.tail) // 3
    flow = on_ring * np.tile([2**61, -(2**61)], graph.tail.size // 2)
    for turning in (flow, -flow):
        assert not without_cycles(graph.succ, trace_faces(graph.succ), turning, Counter()).any()


@pytest.mark.parametrize("largest", [1, 50])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_pseudoflow_loses_its_cycles_and_then_its_excess(shape, largest):
    rng = np.random.default_rng(largest)
    graph = shape(150, rng)
    flow = np.outer(rng.integers(-largest, largest + 1, graph.tail.size // 2), [1, -1]).ravel()
    acyclic = without_cycles(graph.succ, trace_faces(graph.succ), flow, Counter())
    assert_acyclic(graph, acyclic)
    assert (acyclic <= np.maximum(flow, 0)).all()
    excess = excesses(graph, acyclic)
    assert excess.tolist() == net_inflow(graph, flow).tolist()

    kept = (rng.random(excess.size) < 0.5) * np.maximum(excess, 0)
    surplus = excess - kept
    return_excess(graph, acyclic, surplus)
    assert (acyclic <= np.maximum(flow, 0)).all()
    assert (surplus <= 0).all() and (surplus >= np.minimum(excess, 0)).all()
    assert (surplus + kept).tolist() == net_inflow(graph, acyclic).tolist()


@pytest.mark.parametrize("shape", [grid, triangulation, nested])
def test_each_face_is_settled_once_while_distances_wrap(shape):
    rng = np.random.default_rng(0)
    graph, stats = shape(900, rng), Counter()
    faces, length = trace_faces(graph.succ), rng.integers(2**59, 2**61, graph.tail.size)
    distance, _ = dual_tree(graph.succ, faces, length, np.array([0]), stats)
    true = bellman_ford(faces.right, length, {0: 0})
    assert max(true) > 2**63 and distance.view(np.uint64).tolist() == [x % 2**64 for x in true]
    assert stats["faces_settled"] == faces.first.size
