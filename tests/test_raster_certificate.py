"""`verify` on a grid refuses every kind of false claim."""

import dataclasses
import pickle
from pathlib import Path

import numpy as np
import pytest

import nbflow
from nbflow.certificate import on_rasters
from tests.released.record import COST as STORED_COST
from tests.released.record import EAST, WEST

ROW, COLUMN = np.indices((9, 7))
COST = np.where(COLUMN == 3, 1 + ROW, 50) * ((ROW != 4) | (COLUMN != 2))
ENDS = COLUMN == 0, COLUMN == 6


@pytest.fixture(autouse=True)
def thin_bands(monkeypatch):
    monkeypatch.setattr(on_rasters, "_BAND", 1)


def changed(result, name, index, value):
    array = getattr(result, name).copy()
    array[index] = value
    return dataclasses.replace(result, **{name: array})


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("cost", [COST, COST / 7], ids=["integers", "floats"])
def test_any_one_change_to_the_flow_or_the_cut_is_found(cost, connectivity):
    result = nbflow.raster_cut(cost, *ENDS, connectivity=connectivity)
    nbflow.verify(cost, *ENDS, result)
    for name in ("neighbour_flow", "flow", "cut"):
        for index in np.ndindex((array := getattr(result, name)).shape):
            if name != "cut" or index != (4, 2):
                other = not array[index] if name == "cut" else array[index] + 1e-7 + (cost is COST)
                with pytest.raises(ValueError):
                    nbflow.verify(cost, *ENDS, changed(result, name, index, other))


@pytest.mark.parametrize(
    ("name", "index", "value", "message"),
    [
        ("cut", (3, 3), False, r"cell \(3, 3\): the barrier leaks"),
        ("cut", (0, 6), True, "terminal, but is cut"),
        ("source_side", (8, 0), False, "source, but not on source_side"),
        ("source_side", (0, 6), True, "sink, but on source_side"),
        ("flow", (4, 2), 1, r"cell \(4, 2\): it carries 1, above its cost 0"),
        ("neighbour_flow", (1, 8, 0), 1, "leaves the grid"),
        ("neighbour_flow", (0, 3, 2), -(2**63), "not conserved"),
    ],
)
def test_the_fault_is_named(name, index, value, message):
    result = changed(nbflow.raster_cut(COST, *ENDS), name, index, value)
    with pytest.raises(ValueError, match=message):
        nbflow.verify(COST, *ENDS, result)


def test_a_barrier_that_is_not_cheapest_passes_only_without_a_flow():
    dear = nbflow.raster_cut(np.where(COLUMN == 3, 99, COST), *ENDS)
    nbflow.verify(COST, *ENDS, dataclasses.replace(dear, flow=None, neighbour_flow=None))
    for claim in dear, dataclasses.replace(dear, flow=None):
        with pytest.raises(ValueError, match="above its cost"):
            nbflow.verify(COST, *ENDS, claim)
    with pytest.raises(ValueError, match="no neighbour_flow"):
        nbflow.verify(
            COST,
            *ENDS,
            dataclasses.replace(
                dear, flow=np.where(ENDS[0] | ENDS[1], dear.flow, 0), neighbour_flow=None
            ),
        )


def test_a_wall_against_4_neighbours_leaks_against_8():
    cost = np.where(COLUMN == 2 + ROW % 2, 1, 50)
    result = nbflow.raster_cut(cost, *ENDS, flow=False)
    with pytest.raises(ValueError, match="leaks"):
        nbflow.verify(cost, *ENDS, dataclasses.replace(result, connectivity=8))


def test_other_costs_and_other_kinds_of_result_are_refused():
    result = nbflow.raster_cut(COST, *ENDS)
    for cost, message in (2 * COST, "cut costs 80"), (COST.T, "shape"), (-COST, "negative"):
        with pytest.raises(ValueError, match=message):
            nbflow.verify(cost, *ENDS, result)
    with pytest.raises(ValueError, match="needs a RasterResult"):
        nbflow.verify(COST, *ENDS, nbflow.min_cut(nbflow.Network([0], [1], 1), 0, 1))
    with pytest.raises(ValueError, match="for networks"):
        nbflow.verify(COST, *ENDS, result, supply=1)


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="NumPy 2 wrote it")
def test_a_stored_result_is_checked_as_far_as_it_goes():
    path = Path(__file__).parent / "released" / "format-1" / "objects.pickle"
    result = pickle.loads(path.read_bytes())["raster"]
    assert result.connectivity is None and result.neighbour_flow is None
    nbflow.verify(STORED_COST, WEST, EAST, result)
    with pytest.raises(ValueError, match="above its cost"):
        nbflow.verify(STORED_COST, WEST, EAST, changed(result, "flow", (0, 1), 2))
