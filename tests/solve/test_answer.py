import numpy as np
import pytest

from nbflow import INF
from nbflow.core.problem import SINK_SIDE, SOURCE_SIDE, Problem, Solution
from nbflow.solve.answer import complete


@pytest.mark.parametrize(
    ("value", "sides", "complaint"),
    [
        (4, [SOURCE_SIDE, SINK_SIDE], "the cut costs 5"),
        (0, [SINK_SIDE, SINK_SIDE], "wrong side"),
        (0, [SOURCE_SIDE, SOURCE_SIDE], "wrong side"),
    ],
)
def test_a_cut_that_proves_nothing_is_never_returned(value, sides, complaint):
    ends = np.array([[0], [1]])
    problem = Problem(*ends.astype(np.int32), np.array([5]), np.full(2, INF), *ends)
    with pytest.raises(RuntimeError, match=complaint):
        complete(problem, Solution(value, None, np.array(sides, np.uint8)), "planar")
