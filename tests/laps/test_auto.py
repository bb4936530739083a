"""The planar path, on networks large enough for batches, turns and several laps."""

import numpy as np
import pytest

from asv_bench.benchmarks.families import FAMILIES, make
from nbflow import INF, Network, max_flow, min_cut, verify
from nbflow.laps import lap, overfull, pairs, ring_cycles, solver
from nbflow.solve.cell_network import network_of_cells
from nbflow.solve.routes import first_flow
from tests.support import routes, saddles
from tests.support.oracle import check_cut, check_flow, ring_value, true_value
from tests.support.rival import network_of, rival_value

GENERAL = {"scatter-grid", "escape-unit", "overpass-grid", "across-volume"}


@pytest.fixture(autouse=True)
def _planar_path():
    with routes.planar_path():
        yield


def on_cells(cost, sources, sinks, connectivity=4, method="auto"):
    net = network_of_cells(cost, connectivity, (sources | sinks).ravel())
    return max_flow(net, np.flatnonzero(sources), np.flatnonzero(sinks), method=method)


def solve_both(case, value, net=None):
    net = net or network_of(case)
    flow, cut = (f(net, case.sources, case.sinks) for f in (max_flow, min_cut))
    assert flow.value == cut.value == value
    check_flow(case, flow)
    for result in flow, cut:
        check_cut(case, result)
        verify(net, case.sources, case.sinks, result)
    return flow, cut


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_takes_its_route(family, seed):
    case = make(family, 3600, seed)
    route = "general" if family in GENERAL else "planar"
    for result in solve_both(case, rival_value(case)):
        assert result.method == ("planar+general" if family == "saddle-grid" else route)


@pytest.mark.parametrize("family", ["across-grid", "across-mesh", "across-terrain"])
def test_terminals_on_one_face_take_one_pass(family):
    case = make(family, 3600)
    stats = min_cut(network_of(case), case.sources, case.sinks).stats
    assert stats["laps"] == 1 and stats["dual_arcs"] <= 1.1 * len(case.tail)


@pytest.mark.parametrize(
    ("family", "passes"),
    [("two-grid", 3), ("spiral-left", 6), ("nested-grid", 16), ("saddle-grid", 9)],
)
def test_batches_settle_few_faces_twice(family, passes):
    case = make(family, 62_500)
    stats = min_cut(network_of(case), case.sources, case.sinks).stats
    assert stats["dual_arcs"] <= passes * len(case.tail)


@pytest.mark.parametrize("drawn", [True, False])
def test_queries_between_points_are_local_and_forget_the_past(drawn):
    case = make("points-mesh", 12_000)
    case = case._replace(vertex_capacity=np.minimum(case.vertex_capacity, 1500))
    case = case if drawn else case._replace(xy=None)
    net, work, kept = network_of(case), 0, 0
    for s, t in np.random.default_rng(0).choice(net.n, (12, 2), replace=False).tolist():
        again, fresh = min_cut(net, s, t), min_cut(network_of(case), s, t)
        assert again.value == min_cut(net, s, t, method="general").value
        assert again.stats == fresh.stats and np.array_equal(again.source_side, fresh.source_side)
        verify(net, s, t, again)
        work += again.stats["dual_arcs"]
        kept += len(net._workspaces)
    assert kept >= 2 and work < 12 * len(case.tail) // 3  # a third of a pass each


@pytest.mark.parametrize("family", ["across-mesh", "two-grid", "eight-mesh", "points-mesh"])
def test_short_detours_spare_a_pass_over_the_dual(family, monkeypatch):
    monkeypatch.delattr(overfull, "unwind_cycles")
    case = make(family, 10_000)
    flow, _ = solve_both(case, rival_value(case))
    assert flow.method == "planar" and 0 < flow.stats["detour_darts"] <= 1.5 * len(case.tail)
    assert flow.vertex_flow.max() <= flow.value


@pytest.mark.parametrize("family", ["across-mesh", "two-grid", "eight-mesh"])
@pytest.mark.parametrize(("name", "setting"), [("DETOUR_PASSES", 0), ("SMALL_DUAL", INF)])
def test_without_detours_cycles_are_cancelled(family, name, setting, monkeypatch):
    monkeypatch.setattr(overfull, name, setting)
    case = make(family, 3600)
    flow, _ = solve_both(case, rival_value(case))
    assert flow.method == "planar" and flow.stats.get("detour_darts", 0) < 20


@pytest.mark.parametrize("family", ["across-mesh", "across-terrain", "enclose-terrain", "two-grid"])
@pytest.mark.parametrize("seed", range(4))
def test_the_cut_between_two_regions_is_traced_in_the_dual(family, seed, monkeypatch):
    monkeypatch.delattr(pairs, "find_cut")
    case = make(family, 1600, seed)
    solve_both(case, rival_value(case))


@pytest.mark.parametrize(("family", "passes"), [("eight-mesh", 7), ("saddle-grid", 5)])
def test_a_lap_ends_before_it_has_lowered_a_whole_tight_tree(family, passes):
    case = make(family, 250_000)
    stats = min_cut(network_of(case), case.sources, case.sinks).stats
    assert stats["dual_arcs"] <= passes * len(case.tail)


def test_a_cut_that_does_not_prove_the_value_is_never_returned(monkeypatch):
    cut = pairs.RingFlow.cut
    monkeypatch.setattr(pairs.RingFlow, "cut", lambda *a: (cut(*a)[0], cut(*a)[1][1:]))
    case = make("two-grid", 900)
    with pytest.raises(RuntimeError, match="the cut costs"):
        min_cut(network_of(case), case.sources, case.sinks)


@pytest.mark.parametrize("k", [3, 4, 6, 10])
def test_overfull_saddles_are_repaired(k):
    for seed in range(12):
        case = saddles.make(seed, k)
        for result in solve_both(case, true_value(case)):
            assert result.method == "planar+general"
            assert 1 <= result.stats["violators"] <= k - 2
        net = network_of(case)
        problem = solver.Problem(
            net._topology.tail, net._topology.head, net._capacity, net._vertex_capacity, *case[4:6]
        )
        assert first_flow(problem, net._topology, solver.Stats()).value == ring_value(case)


@pytest.mark.parametrize("family", ["two-grid", "eight-mesh", "spiral-left", "saddle-grid"])
@pytest.mark.parametrize("finished", [0, 2])
def test_past_the_budget_borradaile_klein_finishes(family, finished, monkeypatch):
    run_laps = pairs.RingFlow._run_laps

    def starved(ring, seam, budget, fraction):
        short = budget < INF // 2 and len(ring._pushed) >= finished
        return run_laps(ring, seam, seam.size + 1500 if short else budget, fraction)

    monkeypatch.setattr(pairs.RingFlow, "_run_laps", starved)
    case = make(family, 2500)
    flow, _ = solve_both(case, rival_value(case))
    fell_back = not finished or family in ("eight-mesh", "saddle-grid")
    assert ("borradaile-klein" in flow.method) == fell_back == bool(flow.stats.get("pivots"))


def test_a_small_queue_grows(monkeypatch):
    sizes = []

    def cramped(capacity):
        sizes.append(capacity)
        return lap.new_scratch(2 if len(sizes) % 2 else capacity)

    monkeypatch.setattr(pairs, "new_scratch", cramped)
    monkeypatch.setattr(ring_cycles, "new_scratch", cramped)
    monkeypatch.setattr(overfull, "DETOUR_PASSES", 0)
    case = make("two-mesh", 2500)
    assert solve_both(case, rival_value(case))[0].method == "planar"
    assert len(sizes) > 3


@pytest.mark.parametrize(
    ("factor", "route", "widenings"),
    [(7000, "planar", 1), (2**40, "planar", 0), (2**45, "general", 0)],
)
def test_large_values_move_to_wider_integers(factor, route, widenings):
    case = make("two-grid", 2500)
    value = rival_value(case)
    scaled = np.where(case.vertex_capacity == INF, 1, case.vertex_capacity) * factor
    case = case._replace(capacity=case.capacity * factor, vertex_capacity=scaled)
    for result in solve_both(case, value * factor):
        assert result.method == route and result.stats.get("widenings", 0) == widenings


@pytest.mark.parametrize("degree", [12, 13, 30, 31, 200])
@pytest.mark.parametrize("seed", range(4))
def test_hubs(degree, seed):
    rng = np.random.default_rng(seed)
    rim = np.arange(degree)
    u = np.r_[rim, rim, rim]
    v = np.r_[np.roll(rim, 1), np.full(degree, degree), np.full(degree, degree + 1)]
    through = np.r_[rng.integers(5, 30, degree), rng.integers(1, 12, 2)]
    ends = rng.choice(degree, (2, 1 + seed % 2), replace=False)
    case = saddles.Case(
        np.r_[u, v], np.r_[v, u], rng.integers(0, 9, 6 * degree), through, *ends, None
    )
    solve_both(case, rival_value(case))


@pytest.mark.parametrize("seed", range(30))
def test_regions_with_holes_and_walls_that_cannot_be_cut(seed):
    rng = np.random.default_rng(seed)
    cost = rng.choice([0, 1, 2, 5, INF], (24, 24), p=[0.1, 0.2, 0.2, 0.25, 0.25])
    depth = np.abs(np.indices(cost.shape) - 11.5).max(axis=0) + 0.5
    cost[(depth == 4) | (depth == 8)] = 3
    sources, sinks = depth == 6, (depth == 1) | (depth == 12) & (np.arange(24) < 9)
    result = on_cells(cost, sources, sinks, connectivity=4 + 4 * (seed % 2))
    general = on_cells(cost, sources, sinks, connectivity=4 + 4 * (seed % 2), method="general")
    assert result.method.startswith("planar")
    assert result.value == general.value == cost.flat[result.cut_vertices].sum()


def test_a_cut_that_must_cross_the_seam_three_times():
    cost = np.ones((15, 21), np.int64)
    cost[7, 3], cost[3:8, 4], cost[3, 4:13], cost[3:8, 12] = INF, INF, INF, INF
    cost[7:12, 8], cost[11, 8:17], cost[7:12, 16] = INF, INF, INF
    sources, sinks = np.zeros((2, *cost.shape), bool)
    sources[7, 3] = sinks[7, 16] = True
    result = on_cells(cost, sources, sinks)
    assert result.method == "planar" and result.vertex_flow.max() == result.value
    assert result.value == on_cells(cost, sources, sinks, method="general").value


def test_components_are_solved_apart():
    case = make("two-grid", 900)
    n = len(case.vertex_capacity)
    tail, head, sources, sinks = (np.r_[x, x + n] for x in (*case[:2], *case[4:6]))
    net = Network(tail, head, np.tile(case.capacity, 2), np.r_[np.tile(case.vertex_capacity, 2), 1])
    result = max_flow(net, sources, np.r_[sinks, 2 * n])
    verify(net, sources, np.r_[sinks, 2 * n], result)
    assert (result.value, result.method) == (2 * rival_value(case), "planar")
