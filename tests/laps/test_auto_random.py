"""The planar path on random networks too large for the oracle, where `verify` is the judge."""

import numpy as np
import pytest
from scipy.spatial import Delaunay

from nbflow import INF, Network, UnboundedFlowError, max_flow, min_cut, verify
from nbflow.laps import flood, meeting
from tests.support import routes


def edges(rng, side):
    if rng.random() < 0.5:
        xy = rng.random((side * side, 2))
        start, v = Delaunay(xy).vertex_neighbor_vertices
        u = np.repeat(np.arange(len(xy)), np.diff(start))
        return u[u < v], v[u < v], xy
    ids = np.arange(side * side).reshape(side, side)
    u, v = np.append(ids[:, :-1], ids[:-1]), np.append(ids[:, 1:], ids[1:])
    return u, v, np.column_stack(np.divmod(ids.ravel(), side)) / (side - 1)


def capacities(rng, size, top):
    values = rng.integers(rng.integers(2), top + 1, size)
    return np.where(rng.random(size) < rng.choice([0, 0, 0.2, 0.5]), INF, values)


def question(seed):
    """Holes, one-way and parallel arcs, ties, walls, and up to eight regions that may overlap."""
    rng = np.random.default_rng(seed)
    u, v, xy = edges(rng, rng.choice([5, 8, 12, 20, 35]))
    arcs = np.column_stack((u, v))[rng.random(len(u)) < rng.choice([1, 1, 0.9, 0.7, 0.55])]
    arcs = np.r_[arcs, arcs[:, ::-1]]
    if rng.random() < 0.3:
        arcs = rng.choice(arcs, 2 * len(arcs))
    top = rng.choice([1, 2, 5, 1000, 10**6, 10**12])
    limits = capacities(rng, len(arcs), top * rng.choice([1, 1, 20])), capacities(rng, len(xy), top)
    role = np.zeros(len(xy), int)
    for i in range(rng.choice([2, 2, 2, 3, 5, 8])):
        distance = np.hypot(*(xy - rng.random(2)).T)
        role[distance <= max(distance.min(), rng.choice([0, 0.08, 0.2]))] = 1 + i % 2
    return Network(*arcs.T, *limits, xy=xy if rng.random() < 0.7 else None), role == 1, role == 2


def check(net, sources, sinks, route=routes.planar_path):
    try:
        value = min_cut(net, sources, sinks, method="general").value
    except UnboundedFlowError:
        with pytest.raises(UnboundedFlowError), route():
            min_cut(net, sources, sinks)
        return
    for solver in max_flow, min_cut:
        with route():
            result = solver(net, sources, sinks)
        assert result.value == value
        verify(net, sources, sinks, result)


@pytest.mark.parametrize("first", range(0, 800, 100))
def test_every_answer_is_proven(first):
    for seed in range(first, first + 100):
        check(*question(seed))


@pytest.mark.parametrize("seed", [875, 3638, 844, 1248, 1383])
def test_rare_outlines(seed):
    """The last cut closed is not the cheapest, cuts off a pocket, or turns at a seam's vertex."""
    check(*question(seed))


def on_the_border(seed):
    """Two sides of the square, or parts of them; at times with more terminals inside."""
    net, inner_sources, inner_sinks = question(seed)
    rng = np.random.default_rng(seed)
    xy = edges(rng, rng.choice([5, 8, 12, 20, 35]))[2]
    x = np.where(np.abs(xy[:, 1] - 0.5) <= rng.choice([0.2, 0.5, 0.5]), xy[:, 0], 0.5)
    sources, sinks = x < 0.1, x > 0.9
    if seed % 4 == 0:
        sources, sinks = sources | inner_sources & ~sinks, sinks | inner_sinks & ~sources
    return (net, sources, sinks) if seed % 2 else (net, sinks, sources)


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_searches_from_both_ends_meet_at_the_maximum(first, monkeypatch):
    meetings, meet = [], meeting._meet
    monkeypatch.setattr(meeting, "_meet", lambda *a: meetings.append(meet(*a)) or meetings[-1])
    for seed in range(first, first + 200):
        check(*on_the_border(seed), routes.both_ends)
    assert sum(lap is not None and lap.outline is not None for lap in meetings) > 50


@pytest.mark.parametrize("seed", [1885, 1000570, 1001410])
def test_trails_from_both_ends_that_touch_before_they_meet(seed):
    check(*on_the_border(seed), routes.both_ends)


@pytest.mark.parametrize("seed", range(40))
def test_a_second_thread_changes_nothing(seed):
    def solve():
        net, *terminals = on_the_border(seed)
        return max_flow(net.with_capacities(np.minimum(net.capacity, 10**12)), *terminals)

    with routes.both_ends():
        alone = solve()
        with routes.two_threads():
            shared = solve()
    assert shared.stats == alone.stats
    assert np.array_equal(shared.flow, alone.flow)
    assert np.array_equal(shared.cut_arcs, alone.cut_arcs)


def test_a_cut_stops_ruling_out_pairs_once_flow_has_crossed_it(monkeypatch):
    """Source 0 reaches no sink, nor does 2 reach sink 3, until source 1 has sent flow to sink 4."""
    monkeypatch.setattr(flood, "_FIRST_TURN", 8)
    dead_end = [(0, 7), *((v, v + 1) for v in range(7, 200))]
    arcs = [(1, 5), (5, 3), (5, 6), (2, 6), (6, 4), (6, 0), *dead_end]
    xy = np.zeros((201, 2))
    xy[:5] = (0, 1), (9, 1), (9, 2), (0, 0), (9, 0)
    with routes.planar_path():
        result = max_flow(Network(*np.transpose(arcs), 1, xy=xy), [0, 1, 2], [3, 4])
    assert (result.value, result.method) == (2, "planar")
