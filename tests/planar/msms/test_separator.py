import numpy as np
import pytest

from nbflow.embedding.plane import trace_faces
from nbflow.planar.graphs import components, minor
from nbflow.planar.msms import separator
from tests.planar.instances import SHAPES, assert_plane, heads, nested, ragged


def largest_component(graph):
    component = components(graph)
    keep = component[graph.tail[::2]] == np.bincount(component).argmax()
    return minor(graph, keep, np.empty(0, np.int64)).graph


def assert_separates(graph, marked, root):
    drawn, path, (within, beyond) = separator.separate(graph, marked, root)
    assert_plane(drawn)
    darts = graph.tail.size
    assert np.array_equal(drawn.tail[:darts], graph.tail)
    assert np.array_equal(path.darts, np.arange(darts, drawn.tail.size, 2))
    assert np.array_equal(drawn.tail[path.darts], path.vertices[:-1])
    assert np.array_equal(heads(drawn)[path.darts], path.vertices[1:])
    assert root not in path.vertices[:-1]
    parts = np.r_[path.vertices, np.flatnonzero(within), np.flatnonzero(beyond)]
    assert np.array_equal(np.sort(parts), np.arange(graph.first.size))
    assert not (within[graph.tail] & beyond[heads(graph)]).any()
    for side in within, beyond:
        assert 3 * side[graph.tail[marked]].sum() <= 2 * marked.size + 1
    size = graph.first.size + trace_faces(graph.succ).first.size
    assert path.vertices.size <= 4 * size**0.5 + 4


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [20, 90, 1500])
def test_balance_and_length(shape, n):
    rng = np.random.default_rng(n)
    graph = shape(n, rng)
    graph = largest_component(graph) if shape is ragged else graph
    darts = graph.tail.size
    for count in (darts // 2, darts // 2, darts // 7 + 2, 9, 9, 9):
        assert_separates(graph, rng.permutation(darts)[:count], int(rng.choice(graph.tail)))


@pytest.mark.parametrize("around", [3, 4, 9])
def test_long_cycles_in_tubes_are_shortened(around, monkeypatch):
    shortened, shorten = [], separator.short_cycle
    monkeypatch.setattr(separator, "short_cycle", lambda *a: shortened.append(1) or shorten(*a))
    rng = np.random.default_rng(around)
    graph = nested(5000, rng, around)
    for _ in range(25):
        low, high = np.sort(rng.integers(graph.first.size - 20, size=2))
        window = (low <= graph.tail) & (graph.tail < high + 20)
        marked = rng.permutation(np.flatnonzero(window))[: rng.choice([9, 50, 10**4])]
        assert_separates(graph, marked, int(rng.choice([0, low, high])))
    assert len(shortened) >= 5
