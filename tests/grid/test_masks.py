import numpy as np

from nbflow.grid.masks import _root


def test_finding_a_root_halves_the_way_there():
    part = np.array([0, *range(8)], np.int32)
    assert _root(part, 8) == 0
    assert part[[8, 6, 4, 2]].tolist() == [6, 4, 2, 0]
