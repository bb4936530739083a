import numpy as np
import pytest

from nbflow.grid.masks import FREE, SINK, SOURCE, _root, connected_runs, framed


def test_finding_a_root_halves_the_way_there():
    part = np.array([0, *range(8)], np.int32)
    assert _root(part, 8) == 0
    assert part[[8, 6, 4, 2]].tolist() == [6, 4, 2, 0]


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("beside, parts", [(0, 1), (SOURCE, 2), (SINK, 2)])
def test_a_diagonal_step_past_one_terminal_joins_nothing(beside, parts, turns):
    kinds = framed(np.rot90(np.array([[FREE, beside], [0, FREE]], np.uint8), turns))
    assert len(set(connected_runs(kinds == FREE, 8, kinds).part)) == parts
