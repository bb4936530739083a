"""Small networks mostly of chains, trees, cycles and parallel arcs, with terminals anywhere."""

from typing import NamedTuple

import numpy as np

from nbflow import INF, Network, UnboundedFlowError
from tests.general.networks import PALETTES, make_problem
from tests.support.oracle import true_value

MODEST = PALETTES[:3] + [list(range(1, 30)), [3, 4, 4, 5, INF]]


class Question(NamedTuple):
    net: Network
    sources: np.ndarray
    sinks: np.ndarray
    bounds: dict


def stringy_question(seed, largest=25, palettes=PALETTES + MODEST[-2:]):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, largest))
    stem = np.where(rng.random(n) < rng.random(), np.arange(n) - 1, rng.random(n) * np.arange(n))
    edges = np.c_[np.arange(n), stem.astype(int)][1:]
    edges = np.r_[
        edges[rng.random(n - 1) < 0.95], rng.integers(0, n, (rng.integers(n // 2 + 2), 2))
    ]
    edges = rng.permutation(n)[np.r_[edges, edges[rng.random(len(edges)) < 0.15]]]
    arcs = np.r_[edges, edges[:, ::-1]]
    arcs = rng.permutation(arcs[rng.random(len(arcs)) < rng.choice([0.7, 0.9, 1])])

    def amounts(size):
        return rng.choice(palettes[rng.integers(len(palettes))], size)

    limits = np.where(rng.random(n) < rng.choice([0, 0, 0.2, 1]), amounts(n), INF)
    net = Network(*arcs.T, amounts(len(arcs)), limits)
    ends = rng.permutation(n)[: rng.integers(2, n + 1 if seed % 2 else max(3, n // 4))]
    ends = np.split(ends, [rng.integers(1, len(ends))])
    bounded = [[], [], ["supply"], ["demand"], ["supply", "demand"], ["supply", "demand"]][seed % 6]
    if len(bounded) == 2:
        ends = [np.r_[part, rng.integers(0, n, rng.integers(3))] for part in ends]
    return Question(net, *ends, {k: amounts(len(ends[k == "demand"])) for k in bounded})


def leaf_problem(question):
    """Without bounds: each bounded terminal hangs on a new leaf, after the network's own."""
    net, sources, sinks, bounds = question
    tail, head, capacity, n = net.tail, net.head, net.capacity, net.n
    if "supply" in bounds:
        leaves = n + np.arange(len(sources))
        tail, head = np.r_[tail, leaves], np.r_[head, sources]
        capacity, sources, n = np.r_[capacity, bounds["supply"]], leaves, n + len(leaves)
    if "demand" in bounds:
        leaves = n + np.arange(len(sinks))
        tail, head = np.r_[tail, sinks], np.r_[head, leaves]
        capacity, sinks, n = np.r_[capacity, bounds["demand"]], leaves, n + len(leaves)
    limits = np.r_[net.vertex_capacity, np.full(n - net.n, INF)]
    return make_problem(tail, head, capacity, limits, np.unique(sources), np.unique(sinks))


def refusal(problem):
    """The right error for a problem whose value is past the limit."""
    free = {k: 1 * (getattr(problem, k) == INF) for k in ("capacity", "vertex_capacity")}
    return UnboundedFlowError if true_value(problem._replace(**free)) else OverflowError
