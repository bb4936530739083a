from collections import Counter

import numpy as np
import pytest

from nbflow import INF, Network
from nbflow.core.problem import Problem
from nbflow.laps.detours import Limits, take_detours
from nbflow.laps.overfull import fit_vertices
from nbflow.laps.pairs import RingFlow
from nbflow.laps.regions import find_regions
from nbflow.laps.ring_dual import new_dual


def on_darts(embedding, flow):
    """From a dict by tail and head."""
    tails = np.repeat(np.arange(len(embedding.start) - 1), np.diff(embedding.start))
    darts = zip(tails.tolist(), embedding.darts["head"].tolist(), strict=True)
    return np.array([flow.get((u, v), 0) - flow.get((v, u), 0) for u, v in darts], np.int32)


@pytest.mark.parametrize(
    ("bypass", "spared", "budget", "left", "through"),
    [(2, 0, 999, 0, 3), (1, 1, 999, 1, 4), (1, 0, 999, -1, 4), (2, 0, 0, -1, 5)],
)
def test_flow_is_led_round_a_vertex_as_far_as_it_fits(bypass, spared, budget, left, through):
    net = Network([0, 1, 0, 3], [1, 2, 3, 2], 9, [INF, 3, INF, bypass])
    embedding = net._topology.embedding()
    flow = on_darts(embedding, {(0, 1): 5, (1, 2): 5})
    limits = Limits(net._capacity, net._vertex_capacity, np.array([1, 0, 2, 0], np.uint8), 5)
    assert take_detours(embedding, flow, limits, spared, budget)[0] == left
    after = {(0, 1): through, (1, 2): through, (0, 3): 5 - through, (3, 2): 5 - through}
    assert np.array_equal(flow, on_darts(embedding, after))


@pytest.mark.parametrize("shown", [False, True], ids=["detours", "cycles"])
@pytest.mark.parametrize("turn", [1, -1])
@pytest.mark.parametrize("value", [0, 2])
def test_no_vertex_keeps_more_than_the_value(shown, turn, value):
    xy = [[-1, 0], [0, 0], [1, 0], [turn, 1], [-turn, 1]]
    net = Network([0, 1, 1, 3, 4], [1, 2, 3, 4, 1], xy=xy)
    topology, ends = net._topology, np.array([[0], [2]])
    problem = Problem(topology.tail, topology.head, net._capacity, net._vertex_capacity, *ends)
    embedding = topology.embedding()
    dual = new_dual(embedding, net._capacity, net._vertex_capacity, True)
    ring = RingFlow(embedding, dual, find_regions(problem, 2), Counter())
    path = dict.fromkeys([(0, 1), (1, 2)], value)
    cycle = dict.fromkeys([(1, 3), (3, 4), (4, 1)], 10**6)
    flow, overfull = fit_vertices(
        problem, ring, value, on_darts(embedding, path | cycle).copy, shown, Counter()
    )
    assert overfull == 0 and np.array_equal(flow, on_darts(embedding, path))
