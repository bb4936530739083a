import numpy as np
import pytest
from scipy import ndimage

from nbflow import UnboundedFlowError, raster_cut
from tests.support.case import INF, Case
from tests.support.rival import rival_value

COLUMN = np.indices((3, 4))[1]


def explicit_case(cost, sources, sinks, connectivity):
    """With real diagonal arcs, which cross."""
    cells = np.argwhere(np.ones(cost.shape))
    step = np.abs(cells[:, None] - cells[None])
    tail, head = np.nonzero((step.sum(2) if connectivity == 4 else step.max(2)) == 1)
    ends = np.flatnonzero(sources), np.flatnonzero(sinks)
    return Case(tail, head, np.full(len(tail), INF), cost.ravel(), *ends, None)


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("shape", [(1, 9), (9, 1), (2, 7), (7, 6), (36, 31)])
@pytest.mark.parametrize("seed", range(3))
def test_the_barrier_is_cheapest_and_separates(seed, shape, connectivity):
    cost = np.random.default_rng(seed).integers(0, 20, shape)
    distance = np.indices(shape).sum(0)
    sources, sinks = distance < 2, distance > distance.max() - 2
    result = raster_cut(cost, sources, sinks, connectivity=connectivity)
    assert result.value == rival_value(explicit_case(cost, sources, sinks, connectivity))
    assert result.value == cost[result.cut].sum() == result.flow[sinks].sum()
    assert (result.flow <= cost)[~sources & ~sinks].all() and cost[result.cut].all()
    neighbours = ndimage.generate_binary_structure(2, connectivity // 4)
    part = ndimage.label((cost > 0) & ~result.cut | sources | sinks, neighbours)[0]
    assert not set(part[sources]) & set(part[sinks])


def test_nan_and_masked_cells_are_impassable_and_inf_cannot_be_cut():
    cost = np.array([[0, np.nan, 5, 0], [0, np.inf, 2.5, 0], [0, 1, 9, 0]])
    before = cost.copy()
    result = raster_cut(cost, COLUMN == 0, COLUMN == 3)
    assert result.value == 3.5 and np.argwhere(result.cut).tolist() == [[1, 2], [2, 1]]
    np.testing.assert_equal(cost, before)
    assert raster_cut(np.ma.masked_equal(cost, 1), COLUMN == 0, COLUMN == 3).value == 2.5
    assert raster_cut(np.asfortranarray(cost), COLUMN == 0, COLUMN == 3).value == 3.5


def test_integers_beside_inf_stay_exact():
    ends = np.eye(4, dtype=bool)
    assert raster_cut([[0, np.inf, 2**53 + 1, 0]], ends[:1], ends[3:]).value == 2**53 + 1


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"cost": np.ones(12)}, ValueError, "two-dimensional"),
        ({"cost": 1 - COLUMN}, ValueError, r"cost\[0, 2\] is negative"),
        ({"sinks": COLUMN.T == 3}, ValueError, r"sinks has shape \(4, 3\)"),
        ({"sinks": COLUMN}, ValueError, "sinks must be a boolean mask"),
        ({"sinks": COLUMN < 2}, ValueError, r"cell \(0, 0\) is in both"),
        ({"sinks": COLUMN == 1}, UnboundedFlowError, "unbounded"),
        ({"connectivity": 6}, ValueError, "connectivity must be 4 or 8"),
    ],
)
def test_bad_input_is_named(options, error, message):
    with pytest.raises(error, match=message):
        raster_cut(**{"cost": 1 + COLUMN, "sources": COLUMN == 0, "sinks": COLUMN == 3} | options)
