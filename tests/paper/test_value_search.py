from collections import Counter

import numpy as np
import pytest

import nbflow
from nbflow.core.shortcuts import TEXTBOOK, USUAL, Shortcuts
from nbflow.paper import improve, value_search
from nbflow.paper.cleanup import clean_up
from nbflow.paper.violators import violations
from nbflow.solve.published import taking
from tests.paper.drawn import check_fits, drawn_case, ring_flow, saddle_case
from tests.support.oracle import true_value
from tests.support.plane import plane_problem

methods = pytest.mark.parametrize("method", ["batch", "fifo", "wang"])
modes = pytest.mark.parametrize("shortcuts", [USUAL, TEXTBOOK])


def solve(case, method, shortcuts=USUAL, **options):
    net = nbflow.Network(case.tail, case.head, case.capacity, case.vertex_capacity, xy=case.xy)
    with taking(shortcuts):
        result = nbflow.max_flow(net, case.sources, case.sinks, method=method, **options)
    assert result.value == true_value(case)
    nbflow.verify(net, case.sources, case.sinks, result)
    return result.stats


@methods
@pytest.mark.parametrize("k", range(3, 17))
def test_networks_on_which_the_loop_runs(method, k):
    pushes = 0
    for seed in range(15):
        stats = solve(saddle_case(seed, k, 20 + 3 * k, [10**5, 10**8, 10**12][seed % 3]), method)
        assert stats["steps"] > 0 and 1 <= stats["violators"] <= k - 2
        assert (stats["pulses"] > 0) == (method == "batch")
        pushes += stats["pushes"]
    assert pushes >= 10


@methods
def test_textbook(method):
    for seed, k in enumerate([3, 4, 5]):
        stats = solve(saddle_case(seed, k, 10, 60), method, textbook=True)
        assert stats["probes"] >= 5 and stats["steps"] > 0 and stats["violators"] <= k - 2
        assert "push_paths" not in stats
        assert (stats["msms_calls"] == 0) == (stats["msms_pieces"] == 0) == (method == "fifo")
        assert stats["steps"] / stats["probes"] <= stats["longest_probe"] <= stats["steps"]


SWITCHES = [name for name in Shortcuts._fields if name != "leaf_edges"]


@pytest.mark.parametrize("name", SWITCHES)
def test_each_shortcut_is_exact_alone_and_left_out(name):
    for seed, method in enumerate(["batch", "fifo", "wang"]):
        solve(saddle_case(seed, 6, 30, 1000), method, Shortcuts(**{name: False}))
        solve(saddle_case(seed, 3, 10, 30), method, TEXTBOOK._replace(**{name: True}))


@pytest.mark.parametrize(
    ("name", "method", "counter"),
    [
        ("bracket", "fifo", "probes"),
        ("jumps", "fifo", "probes"),
        ("long_steps", "fifo", "longest_probe"),
        ("exact_labels", "batch", "pulses"),
        ("push_paths", "fifo", "borradaile_klein_calls"),
        ("push_paths", "fifo", "miller_naor_calls"),
        ("pairs", "batch", "msms_pieces"),
    ],
)
def test_a_shortcut_saves_the_work_that_it_is_for(name, method, counter):
    cases = [saddle_case(seed, 6, 30, 1000) for seed in range(6)]
    taken, left_out = (
        sum(solve(case, method, Shortcuts(**{name: on}))[counter] for case in cases)
        for on in (True, False)
    )
    assert taken < left_out


@methods
@pytest.mark.parametrize("top", [2, 10, 2**57])
def test_tiny_and_huge_capacities(method, top):
    for seed in range(8):
        solve(saddle_case(seed, 6, 30, top), method, Shortcuts(push_paths=False))


@methods
def test_bisection_takes_over_from_the_jumps(method):
    cases = [saddle_case(seed, 6, 30, 1000) for seed in range(6)]
    probes = [solve(case, method, Shortcuts(jumps=False))["probes"] for case in cases]
    assert 5 < max(probes) <= 14  # the bracket is at most (k - 2) * 1000 wide


@modes
def test_the_violation_shrinks_each_step(shortcuts, monkeypatch):
    """By 1 / k of itself at least, less what rounding adds: under one unit an entering edge."""
    steps, step_towards = [], improve.step_towards

    def measured(rings, flow, goal, share):
        stepped = step_towards(rings, flow, goal, share)
        before, after = (violations(problem, f).max() for f in (flow, stepped))
        assert after <= before * (k - 1) / k + np.bincount(problem.graph.tail).max()
        assert share * k == 1 if shortcuts == TEXTBOOK else share * k >= 1
        steps.append(share)
        return stepped

    monkeypatch.setattr(improve, "step_towards", measured)
    k = 6
    for seed in range(4 if shortcuts == TEXTBOOK else 60):
        case = saddle_case(seed, k, 20 if shortcuts == TEXTBOOK else 44, 1000)
        problem, rings, start = ring_flow(case, true_value(case))
        frame = improve.Frame(problem, rings, "fifo", shortcuts, Counter())
        result, feasible = improve.improve(frame, improve.untangle(frame, start))
        check_fits(problem, rings, start.value, result.flow)
        assert feasible and not violations(problem, result.flow).any()
    assert len(steps) >= 3


def test_the_loop_ends_when_a_step_gains_nothing(monkeypatch):
    monkeypatch.setattr(improve, "step_towards", lambda rings, flow, goal, share: flow)
    stats = solve(saddle_case(0, 4, 12, 1000), "fifo", textbook=True)
    assert 0 < stats["steps"] <= stats["probes"]


@modes
def test_clean_up_alone_is_exact(shortcuts):
    paths = 0
    for seed in range(10):
        case, stats = saddle_case(seed, 6, 30, 10), Counter()
        problem, rings, start = ring_flow(case)
        value, flow = clean_up(problem, start, shortcuts=shortcuts, stats=stats)
        check_fits(problem, rings, true_value(case), flow)
        assert value == true_value(case) and not violations(problem, flow).any()
        assert stats["augmentations"] <= violations(problem, start.flow).sum()
        paths += stats["augmentations"]
    assert paths > 0


@methods
@modes
def test_odd_shapes(method, shortcuts):
    """Adjacent and isolated terminals, a bridge, a leaf, and a saddle in another component."""
    points = {"x": (0, 0), "a": (1, 0), "b": (0, 1), "c": (-1, 0), "d": (0, -1)}
    points |= {"s": (5, 0), "t": (6, 0), "m": (5, 1), "l": (5, 2), "i": (8, 8), "j": (9, 9)}
    arcs = dict.fromkeys(["ax", "xb", "cx", "xd"], 90) | {"ab": 1, "st": 2, "sm": 5}
    arcs |= {"mt": 4, "ml": 9, "lm": 9, "ts": 7}
    case = drawn_case(points, arcs, {"x": 70, "m": 3, "l": 1, "j": 0}, "acsi", "bdt")
    assert solve(case, method, shortcuts=shortcuts)["steps"] > 0


@methods
def test_a_saddle_of_high_degree_with_a_value_just_below_the_limit(method):
    points = {chr(97 + i): (np.cos(i * np.pi / 12), np.sin(i * np.pi / 12)) for i in range(24)}
    leaves, c = list(points), 2**60 - 1
    arcs = {leaf + "V" if i % 2 else "V" + leaf: c for i, leaf in enumerate(leaves)}
    points["V"] = 0, 0
    for bound in (c, c // 5):
        solve(drawn_case(points, arcs, {"V": bound}, leaves[1::2], leaves[::2]), method)


@methods
@modes
def test_the_value_stops_at_the_limit(method, shortcuts):
    case = saddle_case(1, 4, 12, 60)
    for limit in (1, true_value(case) - 1):
        problem = plane_problem(case, limit)
        value, flow = value_search.solve_paper(
            problem, method, shortcuts=shortcuts, stats=Counter()
        )
        check_fits(problem, value_search.ring_graph(problem), limit, flow)
        assert value == limit and not violations(problem, flow).any()


def test_start_from_a_given_ring_flow():
    case, stats = saddle_case(2, 6, 30, 1000), Counter()
    problem, _, start = ring_flow(case)
    kept = start.flow.copy()
    result = value_search.solve_paper(problem, "batch", shortcuts=USUAL, stats=stats, start=start)
    assert result.value == true_value(case) and (start.flow == kept).all()


def test_paper_chooses_as_the_theorem_does():
    assert solve(saddle_case(0, 6, 38, 10**5), "paper")["pulses"] == 0  # 6 < log2(38)**2
    many = saddle_case(0, 30, 40, 10**5)  # 30 > log2(40)**2
    assert solve(many, "paper")["pulses"] > 0
