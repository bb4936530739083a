import numpy as np
import pytest

from nbflow.core import cycles
from nbflow.core.darts import dart_graph, pair


def random_flow(seed, n=30, m=120):
    rng = np.random.default_rng(seed)
    tail = rng.integers(0, n, m)
    head = (tail + rng.integers(1, n, m)) % n
    amount = rng.integers(-3, 4, m) if seed % 2 else rng.integers(-(2**55), 2**55, m)
    return dart_graph(n, pair(tail, head)), pair(amount, -amount)


def outflow(graph, flow):
    total = np.zeros(graph.start.size - 1, np.int64)
    np.add.at(total, graph.tail, flow)
    return total


@pytest.mark.parametrize(("walk", "budget"), [(True, 100), (True, 0), (False, 100)])
def test_cancelling_only_lowers_and_leaves_an_order(walk, budget, monkeypatch):
    monkeypatch.setattr(cycles, "SLICE_STEPS", 7)
    monkeypatch.setattr(cycles, "WALK_BUDGET", budget)
    for seed in range(40):
        graph, before = random_flow(seed)
        flow = before.copy()
        order = cycles.cancel_cycles(graph, flow, walk=walk)
        assert (flow[0::2] == -flow[1::2]).all()
        assert (np.minimum(before, 0) <= flow).all() and (flow <= np.maximum(before, 0)).all()
        assert (outflow(graph, flow) == outflow(graph, before)).all()
        assert sorted(order) == list(range(30))
        place, used = np.argsort(order), np.flatnonzero(flow > 0)
        assert (place[graph.tail[used]] > place[graph.tail[used ^ 1]]).all()


def test_sweep_moves_excess_to_the_ends_of_the_flow():
    # 0 -> 1 -> 2 -> 3 -> 4, with 2 too much at vertex 1 and 3 too little at vertex 3.
    graph = dart_graph(5, pair(np.arange(4), np.arange(1, 5)))
    amount, excess = np.array([7, 5, 5, 8]), np.array([0, 2, 0, -3, 0])
    flow = pair(amount, -amount)
    cycles.sweep(graph, flow, cycles.cancel_cycles(graph, flow), excess)
    assert flow.tolist() == [5, -5] * 4 and excess.tolist() == [2, 0, 0, 0, -3]
