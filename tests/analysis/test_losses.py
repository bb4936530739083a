import pickle

import numpy as np
import pytest

from asv_bench.benchmarks.lifelike import power_grid, roads
from nbflow import INF, Network, sensitivity
from nbflow.analysis import margins
from tests.analysis.changes import any_question, check_sensitivity
from tests.support.oracle import true_value
from tests.support.rival import network_of
from tests.support.routes import two_threads
from tests.support.stringy import Question, leaf_problem

pytestmark = pytest.mark.filterwarnings("ignore:.*has a 0 or a 1")  # short lists of small ids


@pytest.mark.parametrize("part", range(2))
def test_every_entry_equals_solving_again(part):
    found = [check_sensitivity(any_question(seed)) for seed in range(100 * part, 100 * part + 100)]
    for name in "arc_loss", "vertex_loss", "arc_gain", "vertex_gain":
        assert sum(each is not None and getattr(each, name).any() for each in found) > 5


def test_against_the_oracle_in_short_slices_on_two_threads(monkeypatch):
    def solve(question):
        value = true_value(leaf_problem(question))
        return np.inf if value >= INF else value

    monkeypatch.setattr(margins, "SLICE", 1)
    with two_threads():
        for seed in range(200, 260):
            if seed % 5 != 4:
                check_sensitivity(any_question(seed, 10), solve)


@pytest.mark.parametrize("question", ["district", "evacuate", "power"])
def test_lifelike_networks(question):
    case, bounds = (
        power_grid(2000) if question == "power" else (roads(3000, question, chain=1.5), {})
    )
    found = check_sensitivity(Question(network_of(case), *case[4:6], bounds), sample=15)
    assert found.arc_loss.any() and np.any(found.arc_loss < found.flow)


def test_a_gain_that_nothing_limits_and_one_past_the_limit():
    assert sensitivity(Network([0, 1], [1, 2], [3, INF]), 0, 2).arc_gain.tolist() == [INF, 0]
    assert sensitivity(Network([0, 1], [1, 2], [0.5, INF]), 0, 2).arc_gain.tolist() == [np.inf, 0]
    assert sensitivity(Network([0, 1], [1, 2], [3, 2**60]), 0, 2).arc_gain[0] == 2**60 - 3
    wide = sensitivity(Network([0, 1], [1, 2], [1e-200, 1e200]), 0, 2)
    assert wide.arc_gain[0] == pytest.approx(1e200) and wide.arc_loss[1] == pytest.approx(
        1e-200, abs=0
    )
    with pytest.raises(OverflowError, match="gain of arc 0"):
        sensitivity(Network([0, 1], [1, 2], [3, 2**62]), 0, 2)


def test_labels_no_terminals_and_pickles():
    net = Network([0, 1], [1, 2], [5, 4], labels=["well", "pump", "town"])
    found = pickle.loads(pickle.dumps(sensitivity(net, "well", "town")))
    assert found.vertex_loss.tolist() == [0, 4, 0] and found.arc_gain.tolist() == [0, 1]
    assert not sensitivity(net, [], "town").arc_gain.any()
    assert sensitivity(Network([], [], n=0), [], []).arc_loss.size == 0
    with pytest.raises(ValueError, match="no vertex has the label 'mill'"):
        sensitivity(net, "mill", "town")


def test_progress_rises_and_can_stop_it(monkeypatch):
    def watcher(progress):
        if progress.stage == "losses":
            seen.append(progress.fraction)
            if progress.fraction > 0.5:
                raise KeyboardInterrupt

    monkeypatch.setattr(margins, "SLICE", 20)
    case, seen = roads(3000, "district"), []
    with pytest.raises(KeyboardInterrupt):
        sensitivity(network_of(case), case.sources, case.sinks, progress=watcher)
    assert len(seen) > 2 and seen == sorted(seen)
