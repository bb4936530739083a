import numpy as np
import pytest

from asv_bench.benchmarks.lifelike import roads
from nbflow.embedding.crossings import crosses_in_the_middle


@pytest.mark.parametrize("origin", [(0, 0), (500_000, 4_000_000), (-120, 35)])
@pytest.mark.parametrize("flyovers", [0, 0.03])
def test_flyovers_are_found_wherever_the_map_lies(origin, flyovers):
    case = roads(5000, "pair", chain=1, flyovers=flyovers)
    tail, head = case.tail.astype(np.int32), case.head.astype(np.int32)
    assert crosses_in_the_middle(tail, head, case.xy + origin) == (flyovers > 0)


def test_the_diagonals_of_a_square_cross():
    tail, head = np.array(np.triu_indices(4, 1), np.int32)
    assert crosses_in_the_middle(tail, head, np.array([[0.0, 0], [0, 1], [1, 0], [1, 1]]))
