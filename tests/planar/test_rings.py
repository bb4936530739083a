import numpy as np
import pytest

from nbflow.embedding.plane import trace_faces
from nbflow.planar.rings import lift, ring_graph
from tests.support import saddles
from tests.support.case import INF, Case
from tests.support.oracle import ring_value, true_value
from tests.support.plane import plane_problem


@pytest.mark.parametrize("seed", range(5))
def test_ring_graph_is_plane_and_has_the_ring_value(seed):
    case = saddles.make(seed, k=4, n=20)
    rings = ring_graph(plane_problem(case))
    tail, succ, first = rings.graph
    assert (tail[succ] == tail).all() and (tail[first] == np.arange(first.size)).all()
    assert first.size - tail.size // 2 + trace_faces(succ).first.size == 2
    head = tail[np.arange(tail.size) ^ 1]
    free = np.full(first.size, INF)
    explicit = Case(tail, head, rings.capacity, free, rings.sources, rings.sinks, None)
    assert true_value(explicit) == ring_value(case)


@pytest.mark.parametrize("c", [1, 2, 7, 2**60 - 1])
def test_a_saddle_of_twice_the_capacity_fits_its_ring(c):
    xy = np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]])
    arcs = np.array([1, 0, 3, 0]), np.array([0, 2, 0, 4])
    terminals = np.array([1, 3]), np.array([2, 4])
    problem = plane_problem(Case(*arcs, np.full(4, c), np.full(5, c), *terminals, xy))
    rings = ring_graph(problem)
    flow = lift(rings, problem.capacity - problem.capacity[np.arange(8) ^ 1])
    assert (flow <= rings.capacity).all()
    sent = np.zeros(rings.graph.first.size, np.int64)
    np.add.at(sent, rings.graph.tail, flow)
    assert sent.tolist() == [0, 0, 0, 0, c, -c, c, -c]
