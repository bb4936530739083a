import numpy as np
import pytest

from nbflow.core import decomposition
from nbflow.core.decomposition import decompose


def tangle(seed):
    """A sum of random walks, open and closed: cycles, loops and parallel arcs abound."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 14))
    flow, balance = {}, np.zeros(n, np.int64)
    for _ in range(rng.integers(1, 25)):
        walk = rng.integers(0, n, rng.integers(1, 9)).tolist()
        if rng.random() < 0.4:
            walk.append(walk[0])
        amount = int(rng.integers(0, 6)) << (50 * (seed % 2))
        for arc in zip(walk, walk[1:], rng.integers(0, 2, len(walk)).tolist(), strict=False):
            flow[arc] = flow.get(arc, 0) + amount
        balance[walk[0]] += amount
        balance[walk[-1]] -= amount
    tail, head, _ = np.array(list(flow), np.int64).reshape(-1, 3).T
    return tail, head, np.array(list(flow.values()), np.int64), balance


def subtract(tail, head, flow, balance):
    """Check each path, and return what the paths leave of the flow and the balances."""
    left, owed = flow.copy(), balance.copy()
    found = list(decompose(tail, head, flow, balance))
    assert len(found) <= np.count_nonzero(flow) + np.count_nonzero(balance)
    for arcs, amount in found:
        vertices = [tail[arcs[0]], *head[arcs]]
        assert amount > 0
        assert tail[arcs].tolist() == vertices[:-1]
        assert len(set(vertices)) == len(vertices)
        left[arcs] -= amount
        owed[vertices[0]] -= amount
        owed[vertices[-1]] += amount
        assert owed[vertices[0]] >= 0 >= owed[vertices[-1]]
    assert (left >= 0).all()
    return left, owed


@pytest.mark.parametrize("steps", [1, 7, decomposition.SLICE_STEPS])
def test_paths_meet_every_balance(steps, monkeypatch):
    monkeypatch.setattr(decomposition, "SLICE_STEPS", steps)
    for seed in range(200):
        _, owed = subtract(*tangle(seed))
        assert not owed.any()


def test_a_leak_loses_no_more_than_itself():
    for seed in range(0, 400, 2):
        tail, head, flow, balance = tangle(seed)
        noise = np.random.default_rng(seed).integers(0, 2, flow.size)
        _, owed = subtract(tail, head, flow * 1000 + noise, balance * 1000)
        assert owed[owed > 0].sum() <= noise.sum()


def test_a_start_without_a_way_out_is_given_up():
    left, owed = subtract(*np.array([[0, 0], [1, 2], [5, 1]]), np.array([9, 0, -9]))
    assert (left.tolist(), owed.tolist()) == ([5, 0], [8, 0, -8])


def test_a_wide_route_stays_in_one_piece():
    tail, head, flow = np.array([[0, 0, 1, 1], [1, 1, 2, 2], [1, 9, 9, 1]])
    found = decompose(tail, head, flow, np.array([10, 0, -10]))
    assert [(arcs.tolist(), amount) for arcs, amount in found] == [([1, 2], 9), ([0, 3], 1)]


def test_a_walk_through_many_cycles_still_reaches_checkpoints(monkeypatch):
    stages = []
    monkeypatch.setattr(decomposition, "SLICE_STEPS", 10)
    monkeypatch.setattr(decomposition, "checkpoint", lambda stage, _: stages.append(stage))
    tail, head, flow = np.array([[0] * 101, [0] * 100 + [1], [2] * 100 + [1]])
    _, owed = subtract(tail, head, flow, np.array([1, -1]))
    assert not owed.any() and len(stages) >= 10
