"""The benchmarks' hard inputs are hard, and their checks, pages and comparisons say what is so."""

import json
import math

import pytest

from asv_bench.benchmarks import experiments
from asv_bench.benchmarks.lines import Line
from asv_bench.benchmarks.measure import Point, solve
from asv_bench.benchmarks.scales import SCALES
from asv_bench.benchmarks.stress import alternating, arcs_only, carousel, false_detours
from asv_bench.compare import keep_best, sort_changes
from asv_bench.dashboard import claims_page
from asv_bench.recorded import Result, newest
from tests.support.oracle import true_value


@pytest.mark.parametrize("method", ["batch", "fifo", "wang"])
def test_false_detours_cost_a_step_each(method):
    case = false_detours(34, 10**4)
    result = solve(case, method=method)
    assert result.value == true_value(case) == 17 * 10**4
    assert 12 <= result.stats["longest_probe"] <= 16


def test_the_carousel_takes_quadratically_many_pulses():
    for k in 16, 32, 64:
        result = solve(case := carousel(k), "apex_max_flow", apices=range(k), policy="batch")
        assert result.value == true_value(case) and result.stats["pulses"] >= k * k / 5


def test_alternating_terminals_do_not_merge():
    assert solve(alternating(900), method="miller-naor").stats["dijkstra_runs"] >= 10


def test_msms_splits_a_graph_that_would_fit_in_a_leaf():
    assert solve(arcs_only("scatter-grid", 400), method="msms").stats["msms_pieces"] >= 4


def test_a_line_whose_routine_is_idle_fails_alone():
    def at(x):
        return Point(0.001, 0, 1, {"laps": x, "pulses": 0})

    lines = {"busy": Line(at, "laps", ("pulses + laps",)), "idle": Line(at, "", ("laps", "pulses"))}
    table = experiments.SEESAW_AGAINST_K._replace(lines=lines).run(SCALES["tiny"])
    assert list(table["busy"]) == SCALES["tiny"].apices and "pulses is 0" in table["idle"]


def record(folder, commit, started, values):
    name = "scaling.DetoursAgainstK.track_worst_probe"
    (folder / "results" / "box").mkdir(parents=True, exist_ok=True)
    known = {name: {"unit": "steps", "param_names": ["line", "k"]}, "version": 2}
    (folder / "results" / "benchmarks.json").write_text(json.dumps(known))
    row = [values, [["'batch'", "'fifo'"], ["10", "100"]], started]
    columns = ["result", "params", "started_at"]
    saved = {"commit_hash": commit, "result_columns": columns, "results": {name: row}}
    (folder / "results" / "box" / f"{commit}-existing.json").write_text(json.dumps(saved))


def test_the_front_page_shows_the_newest_run_and_its_failures(tmp_path):
    record(tmp_path, "new", 2000, [1, 1000, None, None])
    record(tmp_path, "old", 1000, [1, 10, 1, 10])
    page = claims_page(newest(tmp_path), "full")
    assert "<b>3.00</b>" in page and page.count("<svg") == page.count(">failed<") == 1
    assert "#scaling.DetoursAgainstK.track_worst_probe?x-axis=k" in page
    assert newest(tmp_path, since=3) == {}


def test_a_comparison_sorts_every_point():
    def results(unit="seconds", **values):
        return {unit: Result("", 0, unit, ["line"], {(key,): v for key, v in values.items()})}

    base = results(a=1, b=1, c=1, d=None, e=1, f=1e-6, g=1) | results("exponent", h=1)
    head = results(a=2, b=0.5, c=None, d=1, e=1.2, f=3e-6, g=math.nan) | results("exponent", h=2)

    def sorted_keys():
        found = sort_changes(base, head, 1.4)
        return ["".join(change.key[0] for change in listed) for listed in found.values()]

    assert sorted_keys() == ["a", "c", "b", "d", "ef"]
    keep_best(head, results(a=1.1, b=3, c=1))
    assert sorted_keys() == ["", "c", "b", "d", "aef"]
