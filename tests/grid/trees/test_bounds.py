"""What keeps the trees' integers in range and their work within its budget."""

from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from nbflow.grid.trees import forest
from nbflow.grid.trees.adoption import _true_depth
from nbflow.grid.trees.forest import ROOT
from nbflow.grid.trees.gather import gather_excess
from nbflow.grid.trees.lattice import CEILING, axis_lattice
from tests.support.grids import check_image


@pytest.mark.parametrize("dtype", CEILING, ids=str)
@pytest.mark.parametrize("sign", [1, -1])
def test_gathering_piles_up_nothing_above_the_ceiling(dtype, sign):
    lattice, ceiling = axis_lattice((2,), dtype), CEILING[dtype]
    for held, gathered in (ceiling - 1, [ceiling, 0]), (ceiling, [ceiling, 1]):
        lattice.room[:2], lattice.excess[:] = 1, (sign * held, sign)
        assert gather_excess(lattice, (2,)) == 0
        assert (sign * lattice.excess).tolist() == gathered


def test_a_walk_to_the_root_is_charged_and_never_repeated():
    nodes = [SimpleNamespace(parent=parent, stamp=0, depth=0) for parent in (ROOT, 0, 1, 2)]
    state = SimpleNamespace(time=1, work=0)
    for _ in range(2):
        assert (_true_depth(nodes, state, 3, 1), state.work) == (4, 4)


def test_planting_anew_is_charged(monkeypatch):
    monkeypatch.setattr(forest, "COUNTER_LIMIT", 1)
    monkeypatch.setattr(forest, "plant", plant := Mock(wraps=forest.plant))
    supply, demand = np.zeros((2, 20, 20), int)
    supply[0], demand[-1] = 5, 5
    edges = [np.ones((19, 20), int), np.ones((20, 19), int)]
    result = check_image(edges, supply, demand, "source")
    assert (result.value, result.method) == (20, "grid-trees+general")
    assert 1 < plant.call_count <= 410 + 1  # the budget is 410 steps a cell
