import pytest

from asv_bench.benchmarks.families import make
from nbflow import min_cut
from tests.support.rival import network_of


@pytest.mark.parametrize(
    ("family", "n", "route"),
    [
        ("two-grid", 400, "general"),
        ("two-grid", 1600, "planar"),
        ("eight-terrain", 1600, "general"),
        ("eight-terrain", 6400, "planar"),
    ],
)
def test_more_regions_need_a_larger_network_for_the_planar_path(family, n, route):
    case = make(family, n)
    assert min_cut(network_of(case), case.sources, case.sinks).method == route
