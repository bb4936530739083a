from collections import Counter

import numpy as np
import pytest

from asv_bench.benchmarks.families import FAMILIES, make
from nbflow._base.control import listener
from nbflow._base.types import INF, VALUE_LIMIT
from nbflow.general import engine
from nbflow.general.cut import nearest_cut
from nbflow.general.engine import solve_general
from tests.general.networks import (
    check_sides,
    check_solution,
    hub_problem,
    make_problem,
    nearest_sides,
    random_problem,
)
from tests.support.oracle import true_value

SIDES = [None, "source", "sink"]


def solve(problem, **options):
    return solve_general(problem, stats=Counter(), **options)


def loose_flow(problem):
    """A maximum flow that ignores the vertex capacities, or None if it is too large."""
    loose = solve(problem._replace(vertex_capacity=np.full_like(problem.vertex_capacity, INF)))
    return loose.flow if loose.value < VALUE_LIMIT else None


@pytest.fixture(params=[1, engine.SLICE], ids=["stopping at every step", "in one slice"])
def slices(request, monkeypatch):
    monkeypatch.setattr(engine, "SLICE", request.param)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("warm", [False, True])
def test_degenerate_problems_match_the_oracle(side, warm, slices):
    for seed in range(200):
        problem = random_problem(seed)
        solution = solve(problem, side=side, start=loose_flow(problem) if warm else None)
        assert min(solution.value, VALUE_LIMIT) == min(true_value(problem), VALUE_LIMIT), seed
        if solution.value < VALUE_LIMIT:
            check_solution(problem, solution)
            if side:
                assert solution.sides.tolist() == nearest_sides(problem, solution.flow, side)


@pytest.mark.parametrize("warm", [False, True])
def test_hubs(warm, slices):
    for seed in range(40):
        problem = hub_problem(seed)
        check_solution(problem, solve(problem, start=loose_flow(problem) if warm else None))


@pytest.mark.parametrize("family", FAMILIES)
def test_families(family):
    problem = make_problem(*make(family, 10_000)[:6])
    solution = solve(problem)
    check_solution(problem, solution)
    check_solution(problem, solve(problem, start=loose_flow(problem)))
    cut = solve(problem, want_flow=False)
    assert cut.flow is None
    check_sides(problem, cut.sides, solution.value)


@pytest.mark.parametrize("side", ["source", "sink"])
def test_nearest_cut_of_any_maximum_flow(side):
    for seed in range(200):
        problem = random_problem(seed)
        value, flow, _ = solve(problem)
        if value < VALUE_LIMIT:
            assert nearest_cut(problem, flow, side).tolist() == nearest_sides(problem, flow, side)


@pytest.mark.parametrize("side", SIDES)
def test_a_maximum_start_costs_one_search(side):
    problem, stats = make_problem(*make("two-grid", 900)[:6]), Counter()
    solve_general(problem, stats=stats, start=solve(problem).flow, side=side)
    assert (stats["general_pushes"], stats["general_searches"]) == (0, 1)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("tail", "head", "start", "value"),
    [
        ([0, 1, 1], [1, 0, 2], [4, 3, 1], 5),  # enters the source
        ([0, 1, 2], [1, 2, 1], [1, 4, 3], 5),  # leaves the sink
        ([0, 1, 1], [1, 1, 2], [2, 9, 2], 5),  # on a loop
        ([0] * 4 + [1] * 4, [1] * 4 + [2] * 4, [2**62] * 8, 5),  # its sums wrap to 0
    ],
)
def test_awkward_starts(tail, head, start, value, side):
    problem = make_problem(tail, head, [INF] * len(tail), [0, 5, 0], [0], [2])
    solution = solve(problem, start=np.array(start), side=side)
    assert solution.value == value
    check_solution(problem, solution)


def test_a_start_whose_total_overfill_wraps():
    n = 34
    path = np.arange(n - 1)
    problem = make_problem(path, path + 1, [INF] * (n - 1), [7] * n, [0], [n - 1])
    solution = solve(problem, start=np.full(n - 1, 2**59 + 7))
    assert solution.value == 7
    check_solution(problem, solution)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("last", [VALUE_LIMIT - 100, VALUE_LIMIT - 99, INF])
def test_one_of_many_unbounded_feeds_carries_nearly_all(last, side):
    middle = np.arange(2, 102)
    tail, head = np.r_[[0] * 100, middle], np.r_[middle, [1] * 100]
    problem = make_problem(tail, head, [INF] * 200, [1] * 101 + [last], [0], [1])
    solution = solve(problem, side=side)
    assert min(solution.value, VALUE_LIMIT) == min(last + 99, VALUE_LIMIT)
    if solution.value < VALUE_LIMIT:
        check_solution(problem, solution)


def path(n, rng):
    ids = np.arange(n - 1)
    tail, head = np.r_[ids, ids + 1], np.r_[ids + 1, ids]
    return tail, head, rng.integers(9, n, 2 * n - 2), rng.integers(9, n, n), [0], [n - 1]


def narrowing_path(n, rng):
    ids = np.arange(n - 1)
    return ids, ids + 1, np.r_[n - ids[:-1], n], [INF] * n, [0], [n - 1]


def comb(n, rng):
    """Every third vertex of a path has a supply, and the only sink is at its end."""
    ids, teeth = np.arange(1, n - 1), np.arange(1, n - 1, 3)
    capacity = np.r_[np.full(n - 2, n), np.ones_like(teeth)]
    return np.r_[ids, 0 * teeth], np.r_[ids + 1, teeth], capacity, [INF] * n, [0], [n - 1]


def star(n, rng):
    leaves = np.arange(1, n)
    tail, head = np.r_[leaves, 0 * leaves], np.r_[0 * leaves, leaves]
    return tail, head, rng.integers(1, 9, 2 * n - 2), [n] * n, leaves[::2], leaves[1::2]


def double_star(n, rng):
    """Many small flows meet in a hub and part again; the hub is active in every batch."""
    before, after = np.array_split(np.arange(3, n), 2)
    tail = np.r_[0 * before, before, 0 * after + 2, after]
    head = np.r_[before, 0 * before + 2, after, 0 * after + 1]
    return tail, head, rng.integers(1, 9, len(tail)), [INF] * n, [0], [1]


def fan(n, rng):
    """A hub feeds every vertex of a path, so its neighbours all differ in distance."""
    rim = np.arange(2, n)
    capacity = np.r_[10**8, rng.integers(1, 11, len(rim)), np.full(len(rim) - 1, 10**8)]
    return (
        np.r_[0, 0 * rim + 1, rim[:-1]],
        np.r_[1, rim, rim[1:]],
        capacity,
        [INF] * n,
        [0],
        [n - 1],
    )


def rationed_fan(n, rng):
    """The hub's own capacity binds, and the path runs both ways."""
    tail, head, capacity, _, *ends = fan(n, rng)
    back = slice(n - 1, None)
    arcs = np.r_[tail, head[back]], np.r_[head, tail[back]], np.r_[capacity, capacity[back]]
    return *arcs, [INF, 4 * n] + [INF] * (n - 2), *ends


def parallel(n, rng):
    tail = rng.integers(0, 3, n)
    return tail, tail + 1, rng.integers(1, 9, n), [INF] * 4, [0], [3]


def no_arcs(n, rng):
    return [], [], [], [1] * n, [0], [1]


@pytest.mark.parametrize("side", ["source", "sink"])
@pytest.mark.parametrize(
    "shape", [path, narrowing_path, comb, star, double_star, parallel, no_arcs]
)
def test_work_is_linear_on_extreme_shapes(shape, side):
    n, stats = 50_000, Counter()
    problem = make_problem(*shape(n, np.random.default_rng(0)))
    check_solution(problem, solve_general(problem, stats=stats, side=side))
    assert stats["general_work"] < 60 * n


@pytest.mark.parametrize("side", ["source", "sink"])
@pytest.mark.parametrize("shape", [fan, rationed_fan])
def test_a_hub_is_scanned_few_times(shape, side):
    n, stats = 50_000, Counter()
    problem = make_problem(*shape(n, np.random.default_rng(0)))
    check_solution(problem, solve_general(problem, stats=stats, side=side))
    assert stats["general_work"] < 200 * n


def test_a_listener_can_stop_the_solve_midway(monkeypatch):
    def stop(stage, fraction):
        if stage == "push-relabel":
            raise KeyboardInterrupt

    monkeypatch.setattr(engine, "SLICE", 1000)
    token = listener.set(stop)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(make_problem(*make("two-grid", 900)[:6]))
    finally:
        listener.reset(token)


@pytest.mark.parametrize("reverse", [False, True])
def test_flow_starts_from_the_narrower_terminals(reverse):
    tail, head, capacity, vertex_capacity, disc, rim = make("enclose-terrain", 10_000)[:6]
    problem = make_problem(
        tail, head, capacity, vertex_capacity, *((rim, disc) if reverse else (disc, rim))
    )
    stats = {side: Counter() for side in SIDES}
    for side in SIDES:
        solve_general(problem, stats=stats[side], side=side)
    outward, inward = ("source", "sink") if reverse else ("sink", "source")
    assert stats[None] == stats[outward]
    assert stats[None]["general_pushes"] < stats[inward]["general_pushes"]
