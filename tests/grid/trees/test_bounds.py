"""What keeps the trees' integers in range and their work within its budget."""

from types import SimpleNamespace

import pytest

from nbflow.grid.trees.adoption import _true_depth
from nbflow.grid.trees.forest import ROOT
from nbflow.grid.trees.gather import gather_excess
from nbflow.grid.trees.lattice import CEILING, axis_lattice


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
