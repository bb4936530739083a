import numpy as np
import pytest

from nbflow.planar.graphs import ANYWHERE, add_edges, components, minor, reachable
from tests.planar.instances import SHAPES, assert_plane, heads, ragged, reached


@pytest.mark.parametrize("seed", range(10))
def test_searches_match_a_slow_one(seed):
    rng = np.random.default_rng(seed)
    graph = ragged(60, rng)
    assert_plane(graph)
    passable, starts = rng.random(graph.tail.size) < 0.6, rng.integers(60, size=4)
    seen = reachable(graph, passable, starts)
    assert set(np.flatnonzero(seen)) == reached(graph, passable, starts)
    everywhere = np.ones_like(graph.tail)
    assert components(graph).tolist() == [min(reached(graph, everywhere, [v])) for v in range(60)]


def test_darts_that_share_a_corner_keep_their_order():
    graph = ragged(20, np.random.default_rng(0))
    v, new = graph.tail[0], graph.tail.size
    grown = add_edges(graph, np.tile([v, 20], 3), np.tile([0, ANYWHERE], 3), vertices=1)
    assert grown.succ[[0, new, new + 2, new + 4]].tolist() == [new, new + 2, new + 4, graph.succ[0]]
    assert grown.succ[[new + 1, new + 3, new + 5]].tolist() == [new + 3, new + 5, new + 1]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_minor_is_plane_and_merges_what_was_contracted(shape):
    rng = np.random.default_rng(0)
    graph = shape(80, rng)
    tail, head = graph.tail, heads(graph)
    group, contract = np.arange(graph.first.size), []
    for d in rng.permutation(tail.size)[:40]:
        if group[tail[d]] != group[head[d]]:
            group[group == group[tail[d]]] = group[head[d]]
            contract.append(d)
    keep = (group[tail] != group[head])[::2] & (rng.random(tail.size // 2) < 0.7)
    small, darts, image = minor(graph, keep, np.array(contract))
    assert_plane(small)
    assert np.array_equal(darts, np.flatnonzero(keep.repeat(2)))
    assert np.array_equal(small.tail, image[tail[darts]])
    left = np.isin(group, group[tail[darts]])
    assert np.array_equal(image >= 0, left)
    assert np.array_equal(image[left, None] == image[left], group[left, None] == group[left])
