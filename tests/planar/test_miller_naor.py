from collections import Counter

import numpy as np
import pytest

from nbflow.core.shortcuts import USUAL
from nbflow.embedding.plane import PlaneGraph, trace_faces
from nbflow.planar.miller_naor import miller_naor
from tests.planar.instances import SHAPES, assert_optimal, facial_terminals, grid, thin


def test_refuses_terminals_that_share_no_face():
    graph, sources, sinks = grid(25, None), np.array([0, 4]), np.array([12])
    with pytest.raises(ValueError, match="on one face"):
        miller_naor(graph, graph.tail, sources, sinks, limit=9, shortcuts=USUAL, stats=Counter())


@pytest.mark.parametrize("shape", SHAPES[:-1])
def test_it_runs_exactly_when_a_face_has_all_terminals(shape):
    rng = np.random.default_rng(0)
    graph = shape(16, rng)
    left = trace_faces(graph.succ).right[np.arange(graph.tail.size) ^ 1]
    around = [set(graph.tail[left == face]) for face in set(left)]
    for _ in range(60):
        terminals = rng.permutation(graph.first.size)[: rng.integers(2, 5)]
        problem = graph, graph.tail, terminals[:1], terminals[1:]
        if any(set(terminals) <= face for face in around):
            result = miller_naor(*problem, limit=999, shortcuts=USUAL, stats=Counter())
            assert_optimal(*problem, 999, result)
        else:
            with pytest.raises(ValueError, match="on one face"):
                miller_naor(*problem, limit=999, shortcuts=USUAL, stats=Counter())


@pytest.mark.parametrize("seed", range(20))
def test_each_component_has_its_own_face(seed):
    rng = np.random.default_rng(seed)
    parts, sources, sinks, n, darts = [], [], [], 0, 0
    for shape in rng.choice(SHAPES[:-1], 3):
        part = shape(20, rng)
        own_sources, own_sinks = facial_terminals(part, rng)
        sources += list(own_sources + n)
        sinks += list(own_sinks + n)
        parts.append((part.tail + n, part.succ + darts, part.first + darts))
        n, darts = n + part.first.size, darts + part.tail.size
    tail, succ, first = map(np.concatenate, zip(*parts, strict=True))
    graph = PlaneGraph(tail, succ, np.r_[first, -1])
    problem = graph, rng.integers(0, 9, darts), np.array([n, *sources]), np.array(sinks)
    for limit in (2**60, 10):
        result = miller_naor(*problem, limit=limit, shortcuts=USUAL, stats=Counter())
        assert_optimal(*problem, limit, result)


def test_dijkstra_runs_grow_with_the_logarithm_of_the_alternations():
    graph = thin(1500, np.random.default_rng(0))
    capacity = np.ones_like(graph.tail)
    for sources, sinks, runs in [
        (np.r_[:256:2], np.r_[1:256:2], 16),
        (np.r_[:99], np.r_[99:256], 1),
    ]:
        stats = Counter()
        miller_naor(graph, capacity, sources, sinks, limit=2**60, shortcuts=USUAL, stats=stats)
        assert 1 <= stats["dijkstra_runs"] - 2 <= runs  # two more cancel the cycles
