import itertools

import numpy as np
import pytest

import nbflow
from nbflow.core.shortcuts import Shortcuts
from nbflow.solve.published import taking
from tests.paper.apex.graphs import apex_case, watch_lemmas
from tests.support.case import INF, Case
from tests.support.oracle import true_value

policies = pytest.mark.parametrize("policy", ["batch", "fifo"])
modes = pytest.mark.parametrize("textbook", [False, True])


def solve(case, apices, **options):
    net = nbflow.Network(case.tail, case.head, case.capacity, case.vertex_capacity)
    result = nbflow.apex_max_flow(net, case.sources, case.sinks, apices, **options)
    assert result.value == true_value(case)
    nbflow.verify(net, case.sources, case.sinks, result)
    return net, result


def complete(n, capacity, sources, sinks):
    tail, head = np.array(list(itertools.permutations(range(n), 2))).T
    ends = np.array(sources), np.array(sinks)
    return Case(tail, head, np.full(tail.size, capacity), np.full(n, INF), *ends, None)


@policies
@pytest.mark.parametrize("paths", [False, True])
@pytest.mark.parametrize("top", [3, 50, 10**12, 2**56])
def test_networks_that_are_not_planar(policy, paths, top):
    for seed in range(12):
        with taking(Shortcuts(push_paths=paths)):
            net, _ = solve(*apex_case(seed, apices=2 + seed % 6, top=top), policy=policy)
        assert not net.is_planar


@policies
@modes
def test_lemmas_hold_throughout(policy, textbook, monkeypatch):
    runs = watch_lemmas(monkeypatch)
    for seed in range(4 if textbook else 25):
        solve(*apex_case(seed, n=12, apices=3 + seed % 4), policy=policy, textbook=textbook)
    assert sum(run["most_calls"] for run in runs) > 0
    assert (max(run.get("pulses", 0) for run in runs) > 3) == (policy == "batch")


@policies
@modes
def test_every_vertex_may_be_an_apex(policy, textbook):
    _, result = solve(complete(7, 3, [0], [6]), range(7), policy=policy, textbook=textbook)
    assert result.stats["apices"] == 8 and result.stats["msms_calls"] == 0


@policies
def test_terminals_count_as_apices(policy):
    solve(complete(7, 3, [0, 1], [6]), [], policy=policy)


def test_too_few_apices():
    with pytest.raises(nbflow.NotPlanarError, match="without its 1 apices"):
        solve(complete(8, 1, [0], [1]), [2])


def test_vertex_capacity_away_from_the_apices():
    case = complete(5, 1, [0], [1])
    case.vertex_capacity[3] = 1
    with pytest.raises(ValueError, match=r"vertex_capacity\[3\] is finite"):
        solve(case, [2])
    solve(case, [3])


@policies
@modes
def test_huge_capacities_around_a_value_just_below_the_limit(policy, textbook):
    case = complete(7, 2**62, [0], [6])
    case.capacity[case.head == 6] = (2**60 - 1) // 6
    solve(case, [1, 2, 3], policy=policy, textbook=textbook)
    case.capacity[case.head == 6] += 1
    with pytest.raises(OverflowError):
        solve(case, [1, 2, 3], policy=policy, textbook=textbook)
