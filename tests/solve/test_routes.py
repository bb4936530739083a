import numpy as np
import pytest

from asv_bench.benchmarks.families import make
from asv_bench.benchmarks.lifelike import power_grid, roads
from nbflow import Network, min_cut
from nbflow.embedding.crossings import crosses_in_the_middle
from tests.support.rival import network_of


@pytest.mark.parametrize(
    ("family", "n", "route"),
    [
        ("two-grid", 400, "general"),
        ("two-grid", 6400, "planar"),
        ("points-mesh", 6400, "general"),
        ("points-mesh", 40_000, "planar"),
        ("eight-terrain", 40_000, "general"),
        ("eight-terrain", 490_000, "planar"),
    ],
)
def test_more_regions_need_a_larger_network_for_the_planar_path(family, n, route):
    case = make(family, n)
    assert min_cut(network_of(case), case.sources, case.sinks).method == route


@pytest.mark.parametrize("chain", [1, 6], ids=["flyovers", "chains"])
def test_roads_pay_for_no_embedding(chain):
    case = roads(20_000, "pair", chain=chain)
    net = network_of(case)
    assert min_cut(net, case.sources, case.sinks).method == "general"
    assert net._topology._built is None and not net.is_planar


def test_a_grid_with_loads_builds_no_second_network():
    case, bounds = power_grid(20_000)
    net = network_of(case)
    result = min_cut(net, case.sources, case.sinks, **bounds)
    assert result.stats["junction_nodes"] < net.n // 2 and net._topology._built is None


def test_the_route_does_not_depend_on_earlier_calls():
    case = roads(20_000, "pair", flyovers=0)
    net = network_of(case)
    before = min_cut(net, case.sources, case.sinks)
    assert net.is_planar
    after = min_cut(net, case.sources, case.sinks)
    assert (before.method, before.stats) == (after.method, after.stats)


@pytest.mark.parametrize("family", ["two-grid", "two-mesh"])
@pytest.mark.parametrize("spoil", [None, np.nan, np.inf, 0])
def test_a_plane_or_void_drawing_shows_no_crossing(family, spoil):
    case = make(family, 2500)
    xy = case.xy if spoil is None else np.full_like(case.xy, spoil)
    topology = Network(case.tail, case.head, xy=xy)._topology
    assert not crosses_in_the_middle(topology.tail, topology.head, topology.xy)
