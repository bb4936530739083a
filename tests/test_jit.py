import numpy as np
import pytest

import nbflow
import nbflow.jit
from nbflow._base.types import INF, VALUE_LIMIT
from tests.general.networks import check_flow, random_problem
from tests.support.oracle import check_cut, true_value

VALID = {
    "tail": [0, 1],
    "head": [1, 2],
    "capacity": [5, 3],
    "vertex_capacity": [9, 9, 9],
    "sources": [0],
    "sinks": [2],
}


def solve(**changes):
    arrays = (VALID | changes).values()
    return nbflow.jit.max_flow(*(np.array(x, getattr(x, "dtype", np.int64)) for x in arrays))


def test_degenerate_problems_match_the_oracle():
    for seed in range(300):
        problem = random_problem(seed)
        arrays = [array.astype(np.int64) for array in problem]
        if (value := true_value(problem)) < VALUE_LIMIT:
            result = nbflow.jit.max_flow(*arrays)
            check_flow(problem, result.flow, value)
            check_cut(problem, result)
            assert result.source_side[problem.sources].all()
            assert not result.source_side[np.r_[problem.sinks, result.cut_vertices]].any()
        else:
            with pytest.raises((OverflowError, nbflow.UnboundedFlowError)):
                nbflow.jit.max_flow(*arrays)
        assert all(map(np.array_equal, arrays, problem))


@pytest.mark.parametrize(
    ("changes", "value"),
    [({"sources": []}, 0), ({"sinks": [2, 2]}, 3), ({name: [] for name in VALID}, 0)],
)
def test_empty_and_repeated_terminals(changes, value):
    assert solve(**changes).value == value


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"head": [1]}, ValueError, "differ in length: 2, 1 and 2"),
        ({"capacity": [1, 1, 1]}, ValueError, "differ in length: 2, 2 and 3"),
        ({"tail": [0, 3]}, ValueError, r"^tail\[1\] is 3, outside 0..2"),
        ({"head": [2**32 + 1, 2]}, ValueError, r"^head\[0\] is 4294967297"),
        ({"capacity": [1, -1]}, ValueError, r"^capacity\[1\] is -1"),
        ({"vertex_capacity": [1, 1, -4]}, ValueError, r"^vertex_capacity\[2\] is -4"),
        ({"sources": [-1]}, ValueError, r"^sources\[0\] is -1"),
        ({"sinks": [2, 3]}, ValueError, r"^sinks\[1\] is 3"),
        ({"sinks": [2, 0]}, ValueError, r"^sinks\[1\] is also a source"),
        ({"capacity": [INF] * 2, "vertex_capacity": [0, 2**60, 0]}, OverflowError, "2..60"),
        (
            {"capacity": [INF] * 2, "vertex_capacity": [0, INF, 0]},
            nbflow.UnboundedFlowError,
            "unbounded",
        ),
    ],
)
def test_errors_name_the_cause(changes, error, message):
    with pytest.raises(error, match=message):
        solve(**changes)


def test_floats_are_refused_after_narrow_integers_pass():
    with pytest.raises(ValueError, match="^capacity must be a one-dimensional array of integers"):
        solve(tail=np.uint8([0, 1]), capacity=np.array([1.5, 2.0]), sinks=np.array([[2]]))
