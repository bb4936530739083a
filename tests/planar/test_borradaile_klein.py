from collections import Counter

import numpy as np
import pytest

from nbflow.planar import borradaile_klein as module
from tests.planar.instances import CAPACITIES, assert_optimal, grid, nested, triangulation


def wide_terminals(shape, kind):
    """A problem in which wide edges around both terminals push the cut away from them."""
    rng = np.random.default_rng(1)
    graph = shape(1600, rng)
    capacity = CAPACITIES[kind](graph.tail.size, rng)
    source, sink = 410, 1190
    for terminal in (source, sink):
        near = np.arange(graph.first.size) == terminal
        for _ in range(6):
            darts = near[graph.tail].reshape(-1, 2).any(axis=1).repeat(2)
            near[graph.tail[darts]] = True
        capacity[darts] = 10**6
    return graph, capacity, source, sink


@pytest.mark.parametrize("kind", ["noise", "ties", "zeros"])
@pytest.mark.parametrize("shape", [grid, triangulation, nested])
def test_at_most_one_pivot_a_dart(shape, kind):
    graph, capacity, source, sink = wide_terminals(shape, kind)
    stats = Counter()
    result = module.borradaile_klein(graph, capacity, source, sink, limit=2**60, stats=stats)
    assert_optimal(graph, capacity, [source], [sink], 2**60, result)
    assert stats["pivots"] <= graph.tail.size


def test_slices_do_not_change_the_flow(monkeypatch):
    problem, stats = wide_terminals(grid, "noise"), Counter()
    whole = module.borradaile_klein(*problem, limit=2**60, stats=stats)
    assert stats["pivots"] > 100
    monkeypatch.setattr(module, "PIVOTS_PER_SLICE", 3)
    sliced = module.borradaile_klein(*problem, limit=2**60, stats=Counter())
    assert sliced.value == whole.value and np.array_equal(sliced.flow, whole.flow)
