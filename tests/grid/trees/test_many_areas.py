from collections import Counter

import numpy as np
import pytest
from scipy import ndimage

from nbflow import INF
from nbflow.grid.cell_problem import CellProblem
from nbflow.grid.trees import saturate
from nbflow.grid.trees.many_areas import solve_cells
from tests.support.grids import TREE_ROUTES, check_areas, random_areas


@pytest.mark.parametrize("route", [route for route in TREE_ROUTES if route != "worn-ranks"])
def test_matches_the_general_engine(route):
    rng, handed_over = np.random.default_rng(len(route)), 0
    with TREE_ROUTES[route]():
        for i in range(150):
            stats = check_areas(random_areas(rng), (None, "source", "sink")[i % 3])
            handed_over += stats["tree_paths"] > 0 and "general_work" in stats
    assert handed_over > 10 if route.endswith(("handover", "worn-stamps")) else not handed_over


def test_larger_rasters():
    rng = np.random.default_rng(0)
    for _ in range(8):
        check_areas(random_areas(rng, 70), "sink")


def test_a_full_cell_does_not_take_its_whole_branch_apart():
    rng = np.random.default_rng(0)
    ground = ndimage.gaussian_filter(rng.normal(size=(200, 200)), 6)
    capacity = (30 + 8 * ground / ground.std()).astype(np.int64).clip(1)
    row, column = np.ogrid[:200, :200]
    centres = [(40, 40), (150, 160), (40, 160), (160, 40)]
    discs = [np.hypot(row - r, column - c) < 20 for r, c in centres]
    problem = CellProblem(capacity, discs[0] | discs[1], discs[2] | discs[3], 4)
    assert check_areas(problem)["tree_orphans"] < 11 * capacity.size


def test_a_value_past_32_bits_from_capacities_within_them():
    capacity = np.full((200, 5), INF)
    capacity[:, 3] = 2**24
    sources, sinks = np.zeros((2, 200, 5), bool)
    sources[0, 0] = sinks[:, 4] = True
    problem = CellProblem(capacity, sources, sinks, 4)
    assert solve_cells(problem, side=None, want_flow=False, stats=Counter()).value == 200 * 2**24
    check_areas(problem, "source")


def test_the_trees_go_on_if_a_list_of_arcs_would_not_fit(monkeypatch):
    monkeypatch.setattr("nbflow.grid.trees.handover.memory_at_hand", lambda: 0)
    monkeypatch.setattr(saturate, "BUDGET", 0.02)
    rng = np.random.default_rng(1)
    for _ in range(30):
        assert "general_work" not in check_areas(random_areas(rng), "source")
