import numpy as np
import pytest

from nbflow import INF
from nbflow.core.flow_graph import AMPLE
from tests.general.networks import make_problem
from tests.support.reduced import reduce_problem


@pytest.mark.parametrize("unit", [1, 2**58])
def test_the_totals_are_what_can_leave_the_sources_and_reach_the_sinks(unit):
    """They choose the engine's direction, and keep sums that could wrap away from pseudoflow."""
    tail, head = np.triu_indices(4, 1)
    capacity = unit * np.array([1, 2, 3, 9, 5, 6])
    reduced = reduce_problem(make_problem(tail, head, capacity, [INF] * 4, [0], [3]))
    assert (reduced.excess, reduced.deficit) == (6 * unit, min(14 * unit, AMPLE))
