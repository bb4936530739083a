from collections import Counter

import pytest

from nbflow._types import VALUE_LIMIT
from nbflow.general.engine import solve_general
from tests.general.networks import check_flow, check_sides, random_problem
from tests.support.oracle import true_value


@pytest.mark.parametrize("seed", range(100))
def test_random_problems(seed):
    problem = random_problem(seed)
    value, flow, sides = solve_general(problem, stats=Counter())
    assert min(value, VALUE_LIMIT) == min(true_value(problem), VALUE_LIMIT)
    if value < VALUE_LIMIT:
        check_flow(problem, flow, value)
        check_sides(problem, sides, value)
