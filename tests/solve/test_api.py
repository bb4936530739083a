import random

import numpy as np
import pytest

from asv_bench.benchmarks.families import make
from nbflow import INF, Network, NotPlanarError, apex_max_flow, max_flow, min_cut, verify
from tests.soak.judge import Call, judge
from tests.soak.trials import Needs, trials
from tests.soak.truth import solve_exactly
from tests.support.rival import network_of, rival_value

PATH = Network([0, 1, 2], [1, 2, 3], [4, 9, 4])
K33 = Network([0, 0, 0, 3, 4, 1, 3, 4, 2], [3, 4, 5, 1, 1, 5, 2, 2, 5], 1)
NAMED = ["paper", "batch", "fifo", "wang", "msms", "borradaile-klein", "miller-naor"]


def kinds_of(result):
    if isinstance(result, Exception):
        return ["refused"]
    kinds = ["float" if isinstance(result.value, float) else "exact"] if result.value else ["zero"]
    kinds += ["saddles"] * bool(result.stats.get("violators"))
    return kinds + ["laps"] * result.method.startswith("planar")


@pytest.mark.parametrize("seed", range(8))
def test_random_networks_agree_with_the_oracle(seed):
    rng = random.Random(seed)
    kinds = []
    for trial in trials(rng, range(300), Needs(planar=False, saddles=0.3), [5, 8, 12, 30, 60]):
        net = Network(**trial.network)
        for query in trial.queries:
            truth = solve_exactly(trial.network, query)
            for route in "planar path", "usual":
                side = rng.choice([None, None, "source", "sink"])
                call = Call(rng.choice(["max_flow", "min_cut"]), query | {"side": side}, route)
                try:
                    result = call.run(net)
                except (OverflowError, ValueError) as error:
                    result = error
                judge(call, net, result, truth)
                kinds += kinds_of(result)
    assert {"exact", "float", "refused", "saddles", "laps"} <= set(kinds)


@pytest.mark.parametrize(
    "sources",
    [0, np.int8(0), [0], (0, 0), {0}, range(1), iter([0]), np.arange(4) == 0, [True] + [False] * 3],
)
def test_terminals_in_every_form(sources):
    assert max_flow(PATH, sources, 3).value == 4


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"sources": 4}, ValueError, r"sources\[0\] is 4, out of range"),
        ({"sinks": [3, -1]}, ValueError, r"sinks\[1\] is -1"),
        ({"sinks": [2, 0]}, ValueError, r"vertex 0 is both .* \(sources\[0\] and sinks\[1\]\)"),
        ({"sinks": [3] * 300 + [0]}, ValueError, r"sinks\[300\]"),
        ({"sinks": 0, "supply": 1}, ValueError, "both a source and a sink"),
        ({"sinks": [True, False]}, ValueError, "sinks is a mask of shape"),
        ({"sinks": None}, TypeError, "sinks"),
        ({"sinks": "3"}, TypeError, "sinks"),
        ({"supply": [1, 2]}, ValueError, "supply has length 2, but there are 1 sources"),
        ({"demand": -1}, ValueError, "demand is negative"),
        ({"method": "dinic"}, ValueError, "method must be one of 'auto'"),
        ({"side": "left"}, ValueError, "side must be one of"),
        ({"progress": "yes"}, TypeError, "progress must be"),
        ({"net": [0, 1]}, TypeError, "net must be a Network"),
    ],
)
def test_bad_queries_are_named(options, error, message):
    with pytest.raises(error, match=message):
        max_flow(**{"net": PATH, "sources": 0, "sinks": 3} | options)


def test_bounded_terminals_are_ordinary_vertices():
    net = PATH.with_capacities(vertex_capacity=[3, INF, INF, 2])
    assert max_flow(net, 0, 3).value == 4
    assert max_flow(net, 0, 3, supply=9).cut_vertices.tolist() == [0]
    assert max_flow(net, 0, 3, supply=9, demand=9).value == 2
    assert max_flow(net, [0, 0], 3, supply=[1, 0.5]).value == 1.5
    both = max_flow(net, [0, 1], [1, 3], supply=[9, 2], demand=[4, 9])
    assert both.value == 5 and both.vertex_flow[1] == 5


@pytest.mark.parametrize("method", NAMED)
def test_named_methods_return_the_full_result(method):
    result = max_flow(PATH, 0, 3, method=method, supply=3.5)
    verify(PATH, 0, 3, result)
    assert (result.value, result.method) == (3.5, method)
    assert min_cut(PATH, 0, 3, method=method, side="sink").cut_arcs.tolist() == [2]
    with pytest.raises(NotPlanarError, match=method):
        max_flow(K33, 0, 5, method=method)


def test_unmet_needs_are_refused():
    with pytest.raises(ValueError, match=r"arc capacities only, but vertex_capacity\[1\]"):
        max_flow(PATH.with_capacities(vertex_capacity=2), 0, 3, method="msms")
    with pytest.raises(ValueError, match="one source and one sink, got 2 and 1"):
        max_flow(PATH, [0, 1], 3, method="borradaile-klein")
    case = make("across-grid", 49)
    with pytest.raises(ValueError, match="face"):
        max_flow(Network(case.tail, case.head, 1, xy=case.xy), 0, 24, method="miller-naor")
    with pytest.raises(ValueError, match="policy must be"):
        apex_max_flow(K33, 0, 5, [1], policy="lifo")


@pytest.mark.parametrize("bounds", [{}, {"supply": 2, "demand": 3}])
@pytest.mark.parametrize("middle", [(2, 3), (2, 4), (2, 5), (3, 5)])
def test_miller_naor_chooses_an_embedding_when_none_is_given(middle, bounds):
    net = Network([0, 0, 0, 0, 2, 3, 4, 5, 1], [2, 3, 4, 5, 1, 1, 1, 1, 3], 4)
    sources, sinks = [0, middle[0]], [1, middle[1]]
    value = max_flow(net, sources, sinks, method="general", **bounds).value
    assert max_flow(net, sources, sinks, method="miller-naor", **bounds).value == value


@pytest.mark.parametrize("method", ["batch", "fifo"])
def test_the_paper_starts_from_the_laps_on_a_large_network(method):
    case = make("saddle-grid", 2500)
    net = network_of(case)
    result = max_flow(net, case.sources, case.sinks, method=method)
    verify(net, case.sources, case.sinks, result)
    assert result.value == rival_value(case)
    assert result.stats["laps"] and result.stats["pushes"] + result.stats["pulses"]
    assert "general_work" not in result.stats


@pytest.mark.parametrize("scale", [1e-12, 0.1, 1e12])
def test_floats_on_a_large_network(scale):
    case = make("two-grid", 3600)
    through = np.where(case.vertex_capacity == INF, 1e200, case.vertex_capacity * scale)
    net = Network(case.tail, case.head, case.capacity * scale, through, xy=case.xy)
    result = max_flow(net, case.sources, case.sinks)
    verify(net, case.sources, case.sinks, result)
    assert result.value == pytest.approx(rival_value(case) * scale, 1e-10, 0)


SIZE = 100_000
INNER = np.arange(1, SIZE)
EXTREMES = {
    "path": (INNER - 1, INNER, 0, SIZE - 1, 2),
    "star": (np.r_[INNER, 0 * INNER], np.r_[0 * INNER, INNER], 1, 2, 2),
    "star of terminals": (np.r_[INNER, 0 * INNER], np.r_[0 * INNER, INNER], INNER[1:], 1, 2),
    "two hubs": (np.r_[0 * INNER, INNER], np.r_[INNER, 0 * INNER + SIZE], 0, SIZE, 2 * SIZE - 2),
    "parallel": (0 * INNER, 0 * INNER + 1, 0, 1, 3 * SIZE - 3),
    "loops": (INNER, INNER, 0, 1, 0),
}


@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_shapes_take_linear_work(name):
    tail, head, sources, sinks, value = EXTREMES[name]
    net = Network(tail, head, 3, 2)
    result = max_flow(net, sources, sinks)
    verify(net, sources, sinks, result)
    assert result.value == value
    assert sum(result.stats.values()) < 100 * SIZE
