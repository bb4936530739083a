"""The reductions and both engines behind them, through the public calls."""

from contextlib import nullcontext

import numpy as np
import pytest

from asv_bench.benchmarks.lifelike import QUESTIONS, power_grid, roads
from nbflow import Network, max_flow, min_cut, verify
from nbflow._base.types import VALUE_LIMIT
from nbflow.general.pseudoflow import mergers
from nbflow.solve import instance, routes
from tests.general.networks import check_acyclic, hub_problem, nearest_sides, random_problem
from tests.general.test_engine import comb, double_star, fan, narrowing_path, rationed_fan, star
from tests.support.oracle import true_value
from tests.support.rival import network_of
from tests.support.routes import takeover
from tests.support.stringy import Question, leaf_problem, refusal, stringy_question

pytestmark = pytest.mark.filterwarnings("ignore:.*has a 0 or a 1")  # short lists of small ids


def check(question):
    """Returns the last result, or None if there rightly is none."""
    net, sources, sinks, bounds = question
    problem = leaf_problem(question)
    value = true_value(problem)
    if value >= VALUE_LIMIT:
        for solver in min_cut, max_flow:
            with pytest.raises(refusal(problem)):
                solver(net, sources, sinks, **bounds)
        return None
    flow = max_flow(Network(*problem[:4]), *problem[4:]).flow
    for side in None, "source", "sink":
        for solver in min_cut, max_flow:
            result = solver(net, sources, sinks, side=side, method="general", **bounds)
            assert result.value == value
            verify(net, sources, sinks, result)
            sides = 2 * result.source_side
            sides[result.cut_vertices] = 1
            assert side is None or sides.tolist() == nearest_sides(problem, flow, side)[: net.n]
    check_acyclic(Network(net.tail, net.head, n=net.n), result.flow)
    return result


def plain(problem):
    return Question(Network(*problem[:4]), *problem[4:], {})


@pytest.mark.parametrize("part", range(3))
def test_chains_trees_and_cycles_with_terminals_inside(part):
    results = [check(stringy_question(seed)) for seed in range(250 * part, 250 * part + 250)]
    assert sum(r is not None and r.stats.get("pseudoflow_mergers", 0) > 0 for r in results) > 50


def test_push_relabel_finishes_what_pseudoflow_began():
    with takeover():
        results = [check(stringy_question(seed)) for seed in range(200)]
    assert sum(r is not None and r.stats.get("general_pushes", 0) > 0 for r in results) > 30


@pytest.mark.parametrize("engine", [nullcontext, takeover])
def test_dense_graphs_and_hubs_in_short_slices(engine, monkeypatch):
    monkeypatch.setattr(mergers, "SLICE", 3)
    with engine():
        for seed in range(100):
            check(plain(random_problem(seed)))
        for seed in range(6):
            problem = hub_problem(seed)
            check(plain(problem))
            check(plain(problem._replace(vertex_capacity=None)))


@pytest.mark.parametrize("question", [*QUESTIONS, "power"])
def test_lifelike_networks_shrink_and_need_no_takeover(question):
    case, bounds = power_grid(20_000) if question == "power" else (roads(20_000, question), {})
    net, ends = network_of(case), (case.sources, case.sinks)
    flow, cut = max_flow(net, *ends, **bounds), min_cut(net, *ends, **bounds)
    for result in flow, cut:
        verify(net, *ends, result)
        assert result.value == flow.value > 0 and "general_pushes" not in result.stats
    assert cut.stats["junction_nodes"] < 0.3 * net.n


@pytest.mark.parametrize("shape", [comb, double_star, fan, narrowing_path, rationed_fan, star])
def test_work_is_linear_on_extreme_shapes(shape):
    n = 30_000
    *arguments, sources, sinks = shape(n, np.random.default_rng(0))
    net = Network(*arguments)
    result = max_flow(net, sources, sinks, method="general")
    verify(net, sources, sinks, result)
    assert result.stats["general_work"] < 800 * n


def test_what_no_question_changes_is_found_once(monkeypatch):
    calls = []
    for module, name in (instance, "find_skeleton"), (routes, "find_widths"):
        usual = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=usual: calls.append(f.__name__) or f(*a))
    net = network_of(roads(500, "pair"))
    first = min_cut(net, 1, 400)
    min_cut(net, 300, 2, supply=7)
    again = min_cut(net, 1, 400)
    assert np.array_equal(first.source_side, again.source_side) and first.stats == again.stats
    assert min_cut(net.with_capacities(2 * net.capacity), 1, 400).value == 2 * first.value > 0
    assert calls == ["find_skeleton", "find_widths", "find_widths"]
