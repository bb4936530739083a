from collections import Counter

import numpy as np
import pytest

from nbflow.core.shortcuts import TEXTBOOK, USUAL, Shortcuts
from nbflow.paper import circulation
from nbflow.paper.apex import push
from nbflow.paper.circulation import relieve
from nbflow.paper.violators import cancel_ring_cycles, violations
from nbflow.planar.plane_problem import DartFlow
from nbflow.planar.rings import ring_graph
from tests.paper.apex.graphs import watch_lemmas
from tests.paper.drawn import check_fits, drawn_case, drawn_flow, ring_flow, saddle_case
from tests.support.oracle import true_value
from tests.support.plane import plane_problem

METHODS = ["batch", "fifo", "wang"]
NO_PATHS = Shortcuts(push_paths=False)


def overfull_flows(seeds, k, n):
    """Flows with violators, of the true value and of the ring graph's."""
    for seed in seeds:
        case = saddle_case(seed, k, n, 1000)
        best = true_value(case)
        for limit in (best, 2**60):
            problem, rings, (value, flow) = ring_flow(case, limit)
            flow = cancel_ring_cycles(rings, flow, Counter())
            if violations(problem, flow).any():
                yield best, problem, rings, DartFlow(value, flow)


@pytest.mark.parametrize("k", [3, 6, 10])
@pytest.mark.parametrize("shortcuts", [NO_PATHS, USUAL])
def test_the_three_conditions(k, shortcuts):
    """Lemma 11, with the degree in condition 3. All three procedures must reach one value."""
    found = Counter()
    for best, problem, rings, current in overfull_flows(range(12), k, 20 + 4 * k):
        before = violations(problem, current.flow)
        violators, values = np.flatnonzero(before), set()
        for method in METHODS:
            value, flow = relieve(
                problem, current, violators, method, shortcuts=shortcuts, stats=Counter()
            )
            check_fits(problem, rings, value, flow)
            after = violations(problem, flow)
            assert not after[violators].any()
            passes = np.bincount(problem.graph.tail) // 2
            assert (after <= (k - 2) * before.max() * passes).all()
            values.add(value)
        assert values == {value} and best <= value <= current.value
        found[value == current.value] += 1
    assert found[True] and found[False]


def test_condition_3_fails_without_the_degree(monkeypatch):
    """One simple path of H may pass a ring many times. Here k = 3, and vio goes from 1 to 2."""
    points = {"x": (0, -20), "r": (2, -20), "s": (-10, -20), "t": (10, -20), "v": (0, 0)}
    points |= {"p": (4, -22), "q": (4, -18)}
    points |= {name: (3 - 1.2 * i, 2) for i, name in enumerate("abcdef")}
    roads = {"sx": 2, "rx": 1, "xp": 2, "pt": 2, "xq": 1, "qt": 1}
    detour = ["sv", "vf", "fe", "ev", "vd", "dc", "cv", "vb", "ba", "av", "vt"]
    case = drawn_case(points, roads | dict.fromkeys(detour, 1), {"x": 2, "v": 2}, "sr", "t")
    problem = plane_problem(case)
    current = DartFlow(3, drawn_flow(problem, points, roads))
    assert violations(problem, current.flow).max() == 1

    def by_the_detour(apex_graph, capacity, *ends, **options):
        """A flow that fills the arcs from s' is maximum, whichever darts it leaves alone."""
        tail, narrowed = apex_graph.graph.tail, capacity.copy()
        leaves_v = np.flatnonzero(problem.graph.tail == list(points).index("v"))
        exits = tail[leaves_v[problem.capacity[leaves_v] > 0]]
        ring = np.isin(tail, tail[leaves_v]).reshape(-1, 2).all(axis=1)
        narrowed[ring.repeat(2) & np.isin(tail, exits)] = 0
        narrowed[0::2][ring] = 0
        return apex_flow(apex_graph, narrowed, *ends, **options)

    apex_flow = circulation.apex_flow
    monkeypatch.setattr(circulation, "apex_flow", by_the_detour)
    value, flow = relieve(
        problem, current, np.array([0]), "batch", shortcuts=TEXTBOOK, stats=Counter()
    )
    check_fits(problem, ring_graph(problem), 3, flow)
    assert value == 3 and violations(problem, flow).max() == 2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shortcuts", [NO_PATHS, TEXTBOOK])
def test_push_relabel_lemmas_hold_in_h(method, shortcuts, monkeypatch):
    runs, stats = watch_lemmas(monkeypatch), Counter()
    seeds, n = (range(2), 20) if shortcuts == TEXTBOOK else (range(6), 44)
    for _, problem, rings, current in overfull_flows(seeds, 6, n):
        violators = np.flatnonzero(violations(problem, current.flow))
        relieved = relieve(problem, current, violators, method, shortcuts=shortcuts, stats=stats)
        check_fits(problem, rings, *relieved)
    most = max(run["most_calls"] for run in runs)
    assert most in {"batch": (1, 2, 3, 4), "fifo": (0,), "wang": (1,)}[method]  # Lemmas 10 and 12


def test_fifo_pushes_by_both_planar_routines_and_from_terminals(monkeypatch):
    """The cases of Lemma 12 leave out pushes between a terminal and a violator, which do occur."""
    seen, through_core = set(), push._push_through_core

    def record(preflow, senders, receivers, whole, routine):
        before = preflow.excess[senders[0]]
        through_core(preflow, senders, receivers, whole, routine)
        if preflow.excess[senders[0]] < before:
            sites = preflow.apex_graph.site[senders + receivers]
            seen.add((routine, int(np.isin(sites, violators).sum())))

    monkeypatch.setattr(push, "_push_through_core", record)
    for _, problem, _, current in overfull_flows(range(12), 6, 44):
        violators = np.flatnonzero(violations(problem, current.flow))
        relieve(problem, current, violators, "fifo", shortcuts=NO_PATHS, stats=Counter())
    assert seen >= {("miller_naor", 2), ("borradaile_klein", 2), ("borradaile_klein", 1)}
