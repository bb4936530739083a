import itertools

import networkx as nx
import numpy as np
import pytest

from nbflow import INF, Network, pairwise_cuts
from nbflow.analysis import groups as solves


def separately(arcs, limit, groups):
    """By NetworkX, with each group as one node, and each other vertex as two."""
    owner = {v: i for i, group in enumerate(groups) for v in group}
    graph = nx.DiGraph()
    graph.add_nodes_from(range(len(groups)))
    for v in set(range(len(limit))) - owner.keys():
        graph.add_edge((v, "in"), (v, "out"), capacity=limit[v])
    for u, v, capacity in arcs:
        ends = owner.get(u, (u, "out")), owner.get(v, (v, "in"))
        graph.add_edge(
            *ends, capacity=capacity + graph.edges.get(ends, {"capacity": 0})["capacity"]
        )
    values = np.zeros((len(groups),) * 2)
    for pair in itertools.permutations(range(len(groups)), 2):
        try:
            values[pair] = nx.maximum_flow_value(graph, *pair)
        except nx.NetworkXUnbounded:
            values[pair] = np.inf
    return values


@pytest.fixture
def counted(monkeypatch):
    calls = []

    def counting(solve):
        return lambda *args, **options: (calls.append(solve), solve(*args, **options))[1]

    for name in "min_cut", "raster_cut":
        monkeypatch.setattr(solves, name, counting(getattr(solves, name)))
    return calls


def check(found, right, unit):
    assert np.allclose(np.where(found == INF, np.inf, found), right * unit, rtol=1e-9, atol=0)


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("seed", range(24))
def test_networks_against_separate_solves(seed, symmetric, counted):
    rng, unit = np.random.default_rng(seed), 0.1 if seed % 3 else 1
    sizes = [0, 1, 1, 2, 2, 3, 4, 5, 7, np.inf]
    arcs = list(zip(*rng.integers(14, size=(2, 26)).tolist(), rng.choice(sizes, 26), strict=True))
    arcs += [(v, u, capacity) for u, v, capacity in arcs] * symmetric
    limit = rng.choice(sizes, 14)
    groups = np.split(rng.permutation(14)[:8], [1, 2, 4, 5] if seed % 2 else range(1, 8))
    tail, head, capacity = zip(*arcs, strict=True)
    scaled = ([x if x == np.inf else unit * int(x) for x in part] for part in (capacity, limit))
    found = pairwise_cuts(Network(tail, head, *scaled), groups)
    check(found, separately(arcs, limit, groups), unit)
    assert found.dtype == (np.int64 if unit == 1 else np.float64)
    assert len(counted) == (len(groups) - 1) * (1 if symmetric else len(groups))


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("seed", range(8))
def test_rasters_against_separate_solves(seed, connectivity, counted):
    rng, unit = np.random.default_rng(seed), 0.1 if seed % 3 else 1
    cost, regions = rng.integers(6, size=(6, 8)), np.zeros(48, int)
    regions[rng.choice(48, 6, replace=False)] = (
        [1, 2, 3, 4, 2, 3] if seed % 2 else [1, 2, 3, 4, 0, 0]
    )
    cells = np.argwhere(cost >= 0)
    steps = np.abs(cells[:, None] - cells)
    apart = steps.sum(axis=2) if connectivity == 4 else steps.max(axis=2)
    arcs = [(u, v, np.inf) for u, v in np.argwhere(apart == 1).tolist()]
    right = separately(arcs, cost.ravel(), [np.flatnonzero(regions == i) for i in range(1, 5)])
    regions = regions.reshape(6, 8)
    check(pairwise_cuts(unit * cost, regions, connectivity=connectivity), right, unit)
    assert len(counted) == 3
    masks = [regions == i for i in range(1, 5)]
    check(pairwise_cuts(unit * cost, masks, connectivity=connectivity), right, unit)


def test_parallel_arcs_add_up_to_a_symmetric_network(counted):
    net = Network([0, 0, 1, 1, 2], [1, 1, 0, 2, 1], [2, 3, 5, 4, 4], labels=[7, 1, 0])
    for groups in [7, [1], {0}], net.ids(7, 1, 0), {"a": 7, "b": 1, "c": 0}:
        assert pairwise_cuts(net, groups, by="label").tolist() == [[0, 5, 4], [5, 0, 4], [4, 4, 0]]
    assert len(counted) == 3 * 2


def test_empty_groups_and_progress():
    seen = []
    found = pairwise_cuts([[1, 5, 1, 1]], [[1, np.nan, 3, -9999]], progress=seen.append)
    assert found.tolist() == [[0, 0, 5], [0, 0, 0], [5, 0, 0]]
    assert "pairs" in {event.stage for event in seen}
    assert pairwise_cuts(Network([0], [1], 1), []).shape == (0, 0)


@pytest.mark.parametrize(
    "net, groups, message",
    [
        (Network([0], [1], labels="ab"), ["a", ["b", "a"]], r"'a' is in both groups\[0\] and"),
        (Network([0], [1]), [0, 2], r"groups\[1\]\[0\] is 2, out of range"),
        (Network([0], [1]), {0, 1}, "sequence of groups"),
        ([[1, 1]], [[1, 2, 3]], r"shape \(1, 2\)"),
        ([[1, 1]], [[1, 1.5]], "1.5, which is no region number"),
        ([[1, 1]], [[1, 65535]], "number its 2 regions from 1"),
        ([[1, 1]], [[[1, 0]], [[1, 1]]], r"cell \(0, 0\) is in both"),
        ("roads.csv", [0, 1], "net must be"),
    ],
)
def test_bad_input(net, groups, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pairwise_cuts(net, groups)
