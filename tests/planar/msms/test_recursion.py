import threading
from collections import Counter
from contextlib import nullcontext

import numpy as np
import pytest

from nbflow._base.control import listener
from nbflow.core.shortcuts import TEXTBOOK, USUAL, Shortcuts
from nbflow.planar.msms import fix, recursion
from nbflow.planar.msms.piece import FREE, ORDINARY, SINK, SOURCE, Piece
from nbflow.planar.pseudoflow import usable_capacity
from tests.planar.instances import (
    CAPACITIES,
    SHAPES,
    assert_optimal,
    assert_plane,
    grid,
    maximum,
    nested,
    net_inflow,
    reached,
    scattered_terminals,
    triangulation,
)
from tests.planar.msms.reference import plain_flow_along_path
from tests.support.routes import two_threads


@pytest.fixture
def checked_pieces(monkeypatch):
    """Check the contract of every piece, and list how many free vertices each had."""
    counts, solve_piece = [], recursion._solve

    def checked(piece, *rest):
        graph, capacity, role = piece
        assert_plane(graph)
        flow = solve_piece(piece, *rest)
        assert (flow <= capacity).all() and not net_inflow(graph, flow)[role == ORDINARY].any()
        for starts, ends in (SOURCE, SINK | FREE), (FREE, SINK):
            near = reached(graph, capacity - flow, np.flatnonzero(role == starts))
            assert not (role[list(near)] & ends).any()
        counts.append(np.count_nonzero(role == FREE))
        return flow

    monkeypatch.setattr(recursion, "_solve", checked)
    return counts


@pytest.mark.parametrize(
    "shortcuts", [Shortcuts(leaf_edges=24), TEXTBOOK, TEXTBOOK._replace(free_end=True)]
)
@pytest.mark.parametrize("kind", ["noise", "zeros"])
@pytest.mark.parametrize("shape", SHAPES[:-1])
def test_every_piece_keeps_its_contract(shape, kind, shortcuts, checked_pieces):
    rng = np.random.default_rng(0)
    for free in (1, 4, recursion.MOST_FREE):
        graph = shape(100, rng)
        role = rng.choice(np.array([ORDINARY] * 5 + [SOURCE, SINK], np.uint8), graph.first.size)
        role[rng.permutation(role.size)[:free]] = FREE
        terminals = np.flatnonzero(role == SOURCE), np.flatnonzero(role == SINK)
        capacity = usable_capacity(graph, CAPACITIES[kind](graph.tail.size, rng), *terminals, 999)
        recursion._solve(Piece(graph, capacity, role), 0, shortcuts, Counter())
    assert len(checked_pieces) > 10 and max(checked_pieces) == recursion.MOST_FREE


@pytest.mark.parametrize("shape", SHAPES)
def test_recursion_with_plain_dijkstra_agrees(shape, monkeypatch):
    rng = np.random.default_rng(1)
    graph = shape(120, rng)
    problem = graph, CAPACITIES["noise"](graph.tail.size, rng), *scattered_terminals(graph, rng)
    dense = recursion.msms(*problem, limit=2**60, shortcuts=TEXTBOOK, stats=Counter())
    monkeypatch.setattr(fix, "flow_along_path", plain_flow_along_path)
    plain = recursion.msms(*problem, limit=2**60, shortcuts=TEXTBOOK, stats=Counter())
    assert plain.value == dense.value == maximum(*problem)
    assert_optimal(*problem, 2**60, plain)


def scattered(shape, n):
    rng = np.random.default_rng(n)
    graph = shape(n, rng)
    terminals = rng.permutation(graph.first.size)[: n // 25].reshape(2, -1)
    return graph, CAPACITIES["noise"](graph.tail.size, rng), *terminals


@pytest.mark.parametrize("shape", [grid, triangulation, nested])
def test_work_is_near_linear(shape):
    work = []
    for n in (2_000, 16_000):
        problem, stats = scattered(shape, n), Counter()
        result = recursion.msms(
            *problem, limit=2**60, shortcuts=Shortcuts(leaf_edges=400), stats=stats
        )
        assert_optimal(*problem, 2**60, result)
        work.append(stats.total())
    assert work[1] < 8**1.35 * work[0]


def test_textbook_mode_goes_down_to_small_pieces_and_always_runs_fr_dijkstra():
    problem, stats = scattered(grid, 900), Counter()
    recursion.msms(*problem, limit=2**60, shortcuts=TEXTBOOK, stats=stats)
    assert stats["msms_pieces"] > 50 and stats["fr_dijkstra_runs"] > 0 and stats["dense_runs"] == 0


@pytest.mark.parametrize("bits", [19, 24, 40])
@pytest.mark.parametrize("shape", SHAPES)
def test_many_scaling_phases_stay_exact(shape, bits, monkeypatch):
    monkeypatch.setattr(recursion, "_SUM_BITS", bits)
    rng = np.random.default_rng(bits)
    graph = shape(40, rng)
    capacity = rng.integers(2**61, size=graph.tail.size) >> rng.integers(60, size=graph.tail.size)
    problem = graph, capacity, *scattered_terminals(graph, rng)
    best = min(maximum(*problem), 2**60)
    for limit in (2**60, best, max(best - 1, 0)):
        result = recursion.msms(*problem, limit=limit, shortcuts=USUAL, stats=Counter())
        assert result.value == min(best, limit)
        assert_optimal(*problem, limit, result)


def test_scaling_that_cannot_progress_is_an_error(monkeypatch):
    monkeypatch.setattr(recursion, "_SUM_BITS", 2)
    with pytest.raises(OverflowError, match="so many edges"):
        recursion.msms(*scattered(grid, 100), limit=2**60, shortcuts=USUAL, stats=Counter())


def test_a_free_vertex_at_the_end_of_the_separator_saves_its_rounds():
    problem, runs = scattered(grid, 2000), []
    for free_end in True, False:
        stats, shortcuts = Counter(), Shortcuts(leaf_edges=200, free_end=free_end)
        result = recursion.msms(*problem, limit=2**60, shortcuts=shortcuts, stats=stats)
        assert_optimal(*problem, 2**60, result)
        runs.append(stats["borradaile_klein_calls"])
    assert 2 * runs[0] < runs[1]


def test_a_second_thread_changes_nothing():
    problem, outcomes = scattered(grid, 900), []
    for route in nullcontext, two_threads:
        stats, shortcuts = Counter(), Shortcuts(leaf_edges=100)
        with route():
            value, flow = recursion.msms(*problem, limit=2**60, shortcuts=shortcuts, stats=stats)
        outcomes.append((value, flow.tolist(), stats))
    assert outcomes[0] == outcomes[1]


def test_cancelling_stops_the_second_thread_which_never_calls_the_listener():
    callers = []

    def cancel(stage, fraction):
        callers.append(threading.get_ident())
        if len(callers) == 5:
            raise KeyboardInterrupt

    token = listener.set(cancel)
    try:
        with two_threads(), pytest.raises(KeyboardInterrupt):
            recursion.msms(*scattered(grid, 900), limit=2**60, shortcuts=TEXTBOOK, stats=Counter())
    finally:
        listener.reset(token)
    assert callers == [threading.get_ident()] * 5


def test_a_listener_can_cancel():
    def cancel(stage, fraction):
        raise KeyboardInterrupt(stage)

    token = listener.set(cancel)
    try:
        with pytest.raises(KeyboardInterrupt, match="msms"):
            recursion.msms(*scattered(grid, 100), limit=2**60, shortcuts=USUAL, stats=Counter())
    finally:
        listener.reset(token)
