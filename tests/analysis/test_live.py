import numpy as np
import pytest

from asv_bench.benchmarks.lifelike import power_grid, roads
from nbflow import INF, LiveFlow, Network, UnboundedFlowError, verify
from nbflow._base.control import listener
from nbflow.analysis import live as module
from tests.analysis.changes import any_question, check_edits
from tests.support.rival import network_of
from tests.support.stringy import Question

pytestmark = pytest.mark.filterwarnings("ignore:.*has a 0 or a 1")  # short lists of small ids


@pytest.fixture
def solves(monkeypatch):
    calls, usual = [], module.build_model
    monkeypatch.setattr(module, "build_model", lambda *a: calls.append(a) or usual(*a))
    return calls


def test_long_runs_of_edits_equal_a_fresh_solve():
    rng = np.random.default_rng(0)
    assert sum(check_edits(any_question(seed, 25), rng, 60) for seed in range(100)) > 600


def test_finite_integer_edits_are_repaired_and_never_solved_again(solves):
    rng = np.random.default_rng(1)
    for seed in range(60):
        net, *rest = any_question(5 * seed, 25)
        question = Question(net.with_capacities(np.minimum(net.capacity, 50)), *rest)
        check_edits(question, rng, 50, [0, 0, 1, 2, 5, 9, 60])
    assert len(solves) == 60


@pytest.mark.parametrize(
    "palette", [[0, 1, 2**59, 2**60, 2**62, INF], [0, 3, 0.1, 1e-30, 1e30, 2.5, np.inf]]
)
def test_edits_of_any_magnitude(palette):
    rng = np.random.default_rng(2)
    assert sum(check_edits(any_question(seed), rng, 40, palette) for seed in range(40)) > 100


@pytest.mark.parametrize("question", ["evacuate", "power"])
def test_a_repair_costs_a_small_part_of_a_pass(question, solves):
    case, bounds = power_grid(20_000) if question == "power" else (roads(20_000, question), {})
    live = LiveFlow(network_of(case), case.sources, case.sinks, **bounds)
    value = live.value
    for arc in np.random.default_rng(0).choice(np.flatnonzero(live.result().flow), 100).tolist():
        live.set_capacity(arc, 0)
        live.set_capacity(arc, case.capacity[arc])
        assert live.value == value
    result = live.result()
    verify(live.network, case.sources, case.sinks, result)
    assert len(solves) == 1 and result.stats["repair_work"] < 200 * case.tail.size // 5


@pytest.mark.parametrize(
    ("method", "arguments", "error", "words"),
    [
        ("set_capacity", (2, 1), ValueError, "out of range"),
        ("set_capacity", (-1, 1), ValueError, "out of range"),
        ("set_capacity", ([0, 1], [1, -1]), ValueError, r"values\[1\] is negative"),
        ("set_capacity", (0, np.nan), ValueError, "NaN"),
        ("set_capacity", ([0, 1], [1, 2, 3]), ValueError, "length 3"),
        ("set_capacity", ({0, 1}, [1, 2]), TypeError, "set"),
        ("set_capacity", ([True], 1), ValueError, "2 arcs"),
        ("set_capacity", (0.5, 1), ValueError, "not an integer"),
        ("set_capacity", ([0, 1], None), UnboundedFlowError, "pump"),
        ("set_capacity", ([0, 1], [np.inf, 2**61]), OverflowError, "2..60"),
        ("set_vertex_capacity", ("mill", 1), ValueError, "label 'mill'"),
        ("set_supply", ("pump", 1), ValueError, "'pump' is not a source"),
        ("set_demand", ("town", 1), ValueError, "without demand"),
    ],
)
def test_a_refused_edit_changes_nothing(method, arguments, error, words):
    net = Network([0, 1], [1, 2], [5, 4], labels=["well", "pump", "town"])
    live = LiveFlow(net, "well", "town", supply=INF)
    with pytest.raises(error, match=words):
        getattr(live, method)(*arguments)
    assert live.value == 4 and live.network.capacity.tolist() == [5, 4]
    live.set_vertex_capacity("pump", 3)
    assert live.value == live.result().value == 3


def test_an_interrupted_edit_changes_nothing(monkeypatch):
    def stop(stage, fraction):
        raise KeyboardInterrupt

    case = roads(2000, "district")
    live = LiveFlow(network_of(case), case.sources, case.sinks)
    value, carrying = live.value, np.flatnonzero(live.result().flow)
    monkeypatch.setattr(module, "SLICE", 1)
    token = listener.set(stop)
    try:
        with pytest.raises(KeyboardInterrupt):
            live.set_capacity(carrying, 0)
    finally:
        listener.reset(token)
    assert live.value == live.result().value == value > 0
    assert np.array_equal(live.network.capacity, case.capacity)


def test_inputs_and_earlier_answers_stay_as_they_were():
    net, supply = Network([0, 1], [1, 2], [5, 4]), np.array([9])
    live = LiveFlow(net, 0, 2, supply=supply)
    before, result = live.network, live.result()
    live.set_capacity(1, 1)
    live.set_supply(0, 0.5)
    assert live.value == 0.5 and net.capacity.tolist() == before.capacity.tolist() == [5, 4]
    assert supply.tolist() == result.supply.tolist() == [9]
