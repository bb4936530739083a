"""What Borradaile-Klein, Miller-Naor and the multiple-source algorithm all promise."""

from collections import Counter

import numpy as np
import pytest

import nbflow
from nbflow.core.shortcuts import TEXTBOOK, Shortcuts
from nbflow.planar.borradaile_klein import borradaile_klein
from nbflow.planar.miller_naor import miller_naor
from nbflow.planar.msms.recursion import msms
from nbflow.solve.published import taking
from tests.planar.instances import (
    CAPACITIES,
    SHAPES,
    assert_optimal,
    facial_terminals,
    heads,
    maximum,
    scattered_terminals,
)
from tests.support.plane import plane_graph

SMALL_LEAVES = Shortcuts(leaf_edges=40)


def one_pair(graph, capacity, sources, sinks, shortcuts, **options):
    return borradaile_klein(graph, capacity, sources[0], sinks[0], **options)


def two_terminals(graph, rng):
    return [terminals[:1] for terminals in scattered_terminals(graph, rng)]


SOLVERS = [
    pytest.param(one_pair, two_terminals, SMALL_LEAVES, id="borradaile-klein"),
    pytest.param(miller_naor, facial_terminals, SMALL_LEAVES, id="miller-naor"),
    pytest.param(miller_naor, facial_terminals, TEXTBOOK, id="miller-naor-textbook"),
    pytest.param(msms, scattered_terminals, SMALL_LEAVES, id="msms"),
    pytest.param(msms, scattered_terminals, TEXTBOOK, id="msms-textbook"),
]


@pytest.mark.parametrize("kind", CAPACITIES)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("solve", "place", "shortcuts"), SOLVERS)
def test_flow_is_maximum_up_to_the_limit(solve, place, shortcuts, shape, kind):
    rng = np.random.default_rng([SHAPES.index(shape), list(CAPACITIES).index(kind)])
    for n in (6, 12, 25, 50, 100 if shortcuts == TEXTBOOK else 300):
        graph = shape(n, rng)
        capacity = CAPACITIES[kind](graph.tail.size, rng)
        problem = graph, capacity, *place(graph, rng)
        before = [array.copy() for array in (*graph, *problem[1:])]
        best = min(maximum(*problem), 2**60)
        for limit in (2**60, int(rng.integers(best + 1))):
            result = solve(*problem, limit=limit, shortcuts=shortcuts, stats=Counter())
            assert result.value == min(best, limit)
            assert_optimal(*problem, limit, result)
        assert all(map(np.array_equal, before, (*graph, *problem[1:])))


@pytest.mark.parametrize("edges", [[], [(0, 2)], [(2, 3)], [(0, 2), (1, 3)]])
@pytest.mark.parametrize(("solve", "place", "shortcuts"), SOLVERS)
def test_terminals_in_different_components(solve, place, shortcuts, edges):
    graph = plane_graph(edges, [(0, 0), (0, 1), (1, 0), (1, 1)])
    problem = graph, np.full(graph.tail.size, 5), np.array([0]), np.array([1])
    value, flow = solve(*problem, limit=9, shortcuts=shortcuts, stats=Counter())
    assert value == 0 and flow.tolist() == [0] * graph.tail.size


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("method", "place", "counter"),
    [
        ("borradaile-klein", two_terminals, "borradaile_klein_calls"),
        ("miller-naor", facial_terminals, "miller_naor_calls"),
        ("msms", scattered_terminals, "msms_pieces"),
    ],
)
def test_max_flow_equals_the_oracle_and_verifies(method, place, counter, shape):
    rng = np.random.default_rng(SHAPES.index(shape))
    for kind in ("noise", "ties", "zeros", "one-way"):
        graph = shape(70, rng)
        capacity, terminals = CAPACITIES[kind](graph.tail.size, rng), place(graph, rng)
        net = nbflow.Network(graph.tail, heads(graph), capacity, n=graph.first.size)
        with taking(SMALL_LEAVES):
            result = nbflow.max_flow(net, *terminals, method=method)
        assert result.stats[counter] >= 1 or result.value == 0
        assert result.value == maximum(graph, capacity, *terminals)
        nbflow.verify(net, *terminals, result)
