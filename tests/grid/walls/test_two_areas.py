"""The search for walls, against the general engine on the cells' graph."""

import tracemalloc
from collections import Counter

import numpy as np
import pytest

from nbflow import INF, raster_cut, verify
from nbflow.solve import grid_routes
from tests.support.rasters import RASTER_ROUTES, RasterCase, check_raster_cut, random_raster

OPTIONS = [{}, {"flow": False}, {"side": "source"}, {"side": "sink", "flow": False}, {}]
BOTH = pytest.mark.parametrize("connectivity", [4, 8])


def drawn(picture, connectivity):
    """S and T are the areas, a dot is impassable, # cannot be cut, and a digit is a cost."""
    cells = np.array([list(line) for line in picture.split()])
    cost = [[{".": 0, "#": INF, "S": 1, "T": 1}.get(c, c) for c in row] for row in cells]
    return RasterCase(np.array(cost).astype(np.int64), cells == "S", cells == "T", connectivity)


def discs(side, connectivity, seed=0):
    row, column = np.indices((side, side)) / side
    areas = (np.hypot(row - r, column - c) < 0.1 for r, c in ((0.3, 0.25), (0.6, 0.75)))
    cost = np.random.default_rng(seed).integers(1, 100, row.shape)
    return RasterCase(cost, *areas, connectivity)


@pytest.mark.parametrize("route", RASTER_ROUTES)
def test_random_rasters(route, monkeypatch):
    for setting in RASTER_ROUTES[route]:
        monkeypatch.setattr(*setting)
    first, methods = 1000 * list(RASTER_ROUTES).index(route), Counter()
    for seed in range(first, first + (600 if route == "default" else 100)):
        result = check_raster_cut(random_raster(seed), **OPTIONS[seed % 5])
        methods[result and result.method] += 1
    usual = {"short budget": "grid-trees", "no walls": "grid-trees", "network": "general"}
    assert methods[usual.get(route, "walls")] > 0.1 * methods.total()


PICTURES = {
    "a sink that a ridge cuts in two": "99999999 S91T9999 S9....99 S92T9999 99999999",
    "a source in pieces along the edge": "S9.S9.S9 99999999 99333999 993T3999 99333999",
    "pieces that meet at a corner": "999999999 9S.999999 9.99929T9 99S999999 999999999",
    "two fields, parted by a river": "S919T S999T ..... S992T S9#9T",
    "a ring round a sink, with land outside": "9999999 9SSSSS9 9S123S9 9S4T5S9 9S678S9 9SSSSS9",
    "one cell between the areas": "99999 9S5T9 99999",
    "an island in a lake on the wall": "S99199T S9...9T S9.7.9T S9...9T S99299T",
}


@BOTH
@pytest.mark.parametrize("name", PICTURES)
def test_areas_that_are_two_in_effect_need_no_other_engine(name, connectivity):
    for options in OPTIONS:
        assert check_raster_cut(drawn(PICTURES[name], connectivity), **options).method == "walls"


@pytest.mark.parametrize("picture", ["S9T 949 T9S", "9999999 9S9T9S9 9999999"])
def test_more_ends_go_to_the_other_engine(picture):
    assert check_raster_cut(drawn(picture, 4)).method == "grid-trees"


@BOTH
def test_a_wall_that_must_cross_the_seam_three_times(connectivity):
    cost = np.ones((15, 21), np.int64)
    cost[7, 3], cost[3:8, 4], cost[3, 4:13], cost[3:8, 12] = INF, INF, INF, INF
    cost[7:12, 8], cost[11, 8:17], cost[7:12, 16] = INF, INF, INF
    sources, sinks = np.zeros((2, *cost.shape), bool)
    sources[7, 3] = sinks[7, 16] = True
    assert check_raster_cut(RasterCase(cost, sources, sinks, connectivity)).method == "walls"


@BOTH
def test_a_larger_raster_takes_few_passes_and_its_flow_has_no_cycle(connectivity):
    from scipy.sparse import coo_matrix, csgraph

    case = discs(150, connectivity)
    result = check_raster_cut(case)
    assert result.method == "walls" and result.stats["settled"] < 3 * case.cost.size
    step, cell = np.nonzero(amounts := result.neighbour_flow.reshape(connectivity // 2, -1))
    ends = np.array([cell, cell + np.array([1, 150, 151, 149])[step]])
    arcs = np.where(amounts[step, cell] > 0, ends, ends[::-1])
    graph = coo_matrix((np.ones(cell.size), tuple(arcs)), shape=(case.cost.size,) * 2)
    assert csgraph.connected_components(graph, connection="strong")[0] == case.cost.size


def test_ties_on_the_seam_hide_no_cheaper_wall():
    result = check_raster_cut(random_raster(12395, 60))
    assert result.method == "walls" and result.stats["laps"] < 60


def test_floats_take_one_search_and_impassable_cells_none():
    cost, sources, sinks, _ = discs(200, 4)
    whole = raster_cut(cost, sources, sinks, flow=False)
    for floats in (cost / 7).astype(np.float32), cost * np.pi:
        stats = raster_cut(floats, sources, sinks, flow=False).stats
        assert "rescalings" not in stats and stats["settled"] < 1.3 * whole.stats["settled"]
    lake = np.ones((300, 300))
    lake[5:-5, 5:-5] = np.nan
    column = np.indices(lake.shape)[1]
    result = raster_cut(lake, column == 0, column == 299)
    assert result.value == 10 and result.stats["settled"] < 0.1 * lake.size


@BOTH
def test_without_the_flow_a_cell_takes_under_40_bytes(connectivity):
    cost, sources, sinks, _ = discs(700, connectivity)
    cost = (cost / 7).astype(np.float32)
    raster_cut(*discs(30, 4)[:3], flow=False)
    tracemalloc.start()
    try:
        result = raster_cut(cost, sources, sinks, connectivity=connectivity, flow=False)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 40 * cost.size
    verify(cost, sources, sinks, result)


def test_a_few_areas_go_to_a_network_if_it_fits(monkeypatch):
    cost, sources, sinks, _ = discs(150, 4)
    sinks[130:135, 30:35] = True
    by_laps = raster_cut(cost, sources, sinks)
    verify(cost, sources, sinks, by_laps)
    monkeypatch.setattr(grid_routes, "memory_at_hand", lambda: 10**6)
    by_trees = raster_cut(cost, sources, sinks, flow=False)
    assert by_laps.method.startswith("planar") and by_trees.method.startswith("grid-trees")
    assert by_laps.value == by_trees.value


def test_a_search_that_runs_long_is_handed_over(monkeypatch):
    monkeypatch.setattr(grid_routes, "PASSES_A_DOUBLING", 0.01)
    result = check_raster_cut(discs(40, 4))
    assert result.method == "grid-trees" and result.stats["laps"] == 1
