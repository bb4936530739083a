import pickle

import numpy as np
import pytest
from scipy import ndimage

from nbflow import UnboundedFlowError, raster_cut, verify
from nbflow.grid import memory
from nbflow.grid.walls import room
from tests.support.case import INF, Case
from tests.support.rasters import check_raster_cut, random_raster
from tests.support.rival import rival_value

COLUMN = np.indices((3, 4))[1]

pytestmark = pytest.mark.filterwarnings("ignore:the area of the")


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
        ({"cost": np.where(COLUMN == 2, -np.inf, 1)}, ValueError, r"cost\[0, 2\] is negative"),
        ({"cost": COLUMN + 1j}, TypeError, "real numbers"),
        ({"cost": np.broadcast_to(1, (2**14, 2**14 + 1))}, ValueError, "limit of 268435456"),
        ({"cost": np.full((3, 4), 2**59)}, OverflowError, r"2\*\*60 or more"),
        ({"cost": np.full((3, 4), 1e308)}, OverflowError, "too large for a float"),
        ({"side": "left"}, ValueError, "side must be one of"),
        ({"method": "walls"}, ValueError, "method must be one of"),
        ({"flow": "no"}, TypeError, "flow must be True or False"),
        ({"connectivity": 6}, ValueError, "connectivity must be 4 or 8"),
    ],
)
def test_bad_input_is_named(options, error, message):
    with pytest.raises(error, match=message):
        raster_cut(**{"cost": 1 + COLUMN, "sources": COLUMN == 0, "sinks": COLUMN == 3} | options)


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", ">u2", "i4", "u8", "f2", "f4", ">f8", "g", "O"])
def test_any_type_and_layout_is_read_as_it_is(dtype):
    whole = np.random.default_rng(0).integers(0, 2 if dtype == "?" else 9, (12, 15))
    column = np.indices(whole.shape)[1]
    expected = raster_cut(whole, column == 0, column == 14, connectivity=8).value
    cost = np.repeat(whole, 2, axis=0).astype(dtype).T.copy().T[::2]
    cost.flags.writeable = False
    ends = np.asfortranarray(column == 0), (255 * (column == 14)).astype("u1").view(bool)
    result = raster_cut(cost, *ends, connectivity=8)
    assert result.value == expected > 0
    verify(cost, *ends, result)


@pytest.mark.parametrize("scale", [5e-324, 1e-310, 1e-200, 1e200, 1e306])
def test_floats_of_any_size(scale):
    cost = scale * np.array([[1, 9, 5, 1], [1, 2, 9, 1], [1, 3, 9, 1]])
    result = raster_cut(cost, COLUMN == 0, COLUMN == 3)
    assert result.value == pytest.approx(10 * scale, rel=1e-12, abs=0)
    verify(cost, COLUMN == 0, COLUMN == 3, result)


def test_a_cheap_wall_among_dear_cells_keeps_its_precision():
    cost = np.full((3, 5), 1e30)
    cost[:, 2] = 0.1, 1e-12, 0.3
    column = np.indices(cost.shape)[1]
    result = raster_cut(cost, column == 0, column == 4)
    assert result.stats["rescalings"] >= 1
    assert result.flow[:, 2] == pytest.approx(cost[:, 2], abs=1e-15)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (1, 1)])
@pytest.mark.parametrize("dtype", [int, float])
def test_grids_with_nothing_to_cut(shape, dtype):
    cost, none = np.ones(shape, dtype), np.zeros(shape, bool)
    result = raster_cut(cost, ~none, none, side="source")
    assert result.value == 0 and result.source_side.all() and result.flow.shape == shape
    verify(cost, ~none, none, result)


def test_the_source_side_holds_the_lakes_that_it_encloses():
    cost = np.full((7, 14), 9)
    cost[:, 7], cost[2:5, 2:5], cost[2:5, 9:12], cost[3, 3], cost[3, 10] = 1, 0, 0, 4, 4
    column = np.indices(cost.shape)[1]
    assert np.array_equal(raster_cut(cost, column == 0, column == 13).source_side, column < 7)


def test_a_named_method_runs_on_the_network():
    for seed in range(60):
        options = {"flow": seed % 3 > 0, "method": "general"}
        result = check_raster_cut(random_raster(seed, 10), **options)
        assert result is None or result.method == "general"


@pytest.mark.parametrize("method", ["auto", "general"])
def test_an_unbounded_flow_names_its_cells(method):
    cost = np.where(np.eye(3, 4), np.inf, 1)
    sources, sinks = COLUMN == 0, COLUMN == 3
    with pytest.raises(UnboundedFlowError, match=r"\(1, 1\) -> \(2, 2\)") as caught:
        raster_cut(cost, sources, sinks, connectivity=8, method=method)
    assert pickle.loads(pickle.dumps(caught.value)).path[1:3].tolist() == [[1, 1], [2, 2]]
    sources, sinks = np.eye(12, dtype=bool).reshape(12, 3, 4)[[5, 10]]
    assert raster_cut(1 + COLUMN, sources, sinks, method=method).value == 7
    with pytest.raises(UnboundedFlowError, match=r"touch.*\(1, 1\).*\(2, 2\)") as caught:
        raster_cut(1 + COLUMN, sources, sinks, connectivity=8, method=method)
    assert caught.value.path.tolist() == [[1, 1], [2, 2]]


def test_an_area_with_no_passable_cell_draws_a_warning():
    with pytest.warns(UserWarning, match="sinks has no passable cell") as caught:
        result = raster_cut(np.where(COLUMN > 1, np.nan, 1), COLUMN == 0, COLUMN == 3)
    assert result.value == 0 and [warning.filename for warning in caught] == [__file__]


def test_a_grid_too_large_for_the_memory_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(memory, "memory_at_hand", lambda: 10**9)
    cost = np.broadcast_to(np.float32(1), (10_000, 10_000))
    with pytest.raises(MemoryError, match=r"needs about \d\.\d GB.*1\.0 GB is at hand.*flow=False"):
        raster_cut(cost, None, None)


def test_progress_is_reported_between_slices_and_can_stop_the_solve(monkeypatch):
    monkeypatch.setattr(room, "SLICE", 100)
    column, seen = np.indices((40, 40))[1], []
    problem = np.ones(column.shape), column == 0, column == 39
    raster_cut(*problem, progress=seen.append)
    fractions = [report.fraction for report in seen if "lap 1" in report.stage]
    assert len(fractions) > 10 and fractions == sorted(fractions) and seen[-1].stage == "done"

    def stop(report):
        if report.fraction and "lap" in report.stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        raster_cut(*problem, progress=stop)
