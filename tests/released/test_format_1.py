"""What the first release offered is still there, and what it stored still opens."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import nbflow
from tests.released import surface
from tests.released.record import ARCS, BOUNDED, COST, EAST, NAMES, WEST, XY

FOLDER = Path(__file__).with_name("format-1")
RELEASED = json.loads((FOLDER / "surface.json").read_text())


@pytest.fixture(scope="module")
def today():
    return surface.names()


@pytest.fixture
def stored():
    if np.lib.NumpyVersion(np.__version__) < "1.26.1":
        pytest.skip("NumPy 2 wrote it")
    return pickle.loads((FOLDER / "objects.pickle").read_bytes())


@pytest.mark.parametrize("name", RELEASED["names"])
def test_every_name_takes_the_calls_that_it_took(name, today):
    then, now = RELEASED["names"][name], today[name]
    if then is None:
        return
    in_place = [parameter for parameter in then if "POSITIONAL" in parameter]
    assert now[: len(in_place)] == in_place
    assert set(then) <= set(now)
    added = set(now) - set(then)
    assert [p for p in added if p.endswith(" required") and " VAR_" not in p] == []


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag_is_still_there(command):
    assert set(RELEASED["flags"][command]) <= set(surface.flags(*command.split()))


@pytest.mark.parametrize("kind", ["plain", "drawn", "rotated", "labelled"])
def test_networks(kind, stored):
    net = stored[kind]
    assert [net.tail.tolist(), net.head.tolist(), net.capacity.tolist()] == list(ARCS[:3])
    assert net.vertex_capacity.tolist() == [nbflow.INF, 2, 4, nbflow.INF]
    assert net.labels == (tuple(NAMES) if kind == "labelled" else None)
    assert np.array_equal(net.xy, XY) if kind == "drawn" else net.xy is None
    assert net.is_planar and nbflow.max_flow(net, 0, 3).value == 5


def test_results(stored):
    for kind in "flow", "cut":
        result = stored[kind]
        nbflow.verify(stored["plain"], 0, 3, result)
        assert (result.value, result.method, result.supply) == (5, "general", None)
    assert stored["flow"].flow.tolist() == [2, 3, 2, 3, 0]
    assert stored["by label"].cut_vertices == ["pump"]
    for kind, value in ("bounded flow", 4), ("bounded cut", 4), ("float flow", 3.5):
        nbflow.verify(stored["plain"], BOUNDED["sources"], BOUNDED["sinks"], stored[kind])
        assert stored[kind].value == value


def test_paths(stored):
    paths = sorted((path.vertices.tolist(), path.amount) for path in stored["paths"])
    assert paths == [([0, 1, 3], 2), ([0, 2, 3], 3)]


def test_a_raster_result(stored):
    result, fresh = stored["raster"], nbflow.raster_cut(COST, WEST, EAST)
    assert result.value == fresh.value == COST[result.cut].sum() == 3
    assert np.array_equal(result.sources, WEST) and result.flow[result.cut].tolist() == [1, 2]


def test_read_files(stored):
    table, grid = stored["table file"], stored["grid file"]
    assert list(table.labels) == ["well", "pump", "town"]
    assert nbflow.max_flow(table.network, table.sources, table.sinks).value == 4
    assert np.array_equal(grid.cost, COST)
    assert nbflow.max_flow(grid.network, WEST.ravel(), EAST.ravel()).value == 3


def test_errors_and_references_to_functions(stored):
    assert isinstance(stored["error"], nbflow.UnboundedFlowError)
    for item in filter(callable, stored["functions"]):
        assert item is getattr(nbflow, item.__name__)


@pytest.mark.filterwarnings("error")
def test_written_files():
    table = nbflow.read(FOLDER / "flow.csv", sources="well", sinks="town")
    assert nbflow.max_flow(table.network, table.sources, table.sinks).value == 5
    dimacs = nbflow.read(FOLDER / "network.max")
    assert nbflow.max_flow(dimacs.network, dimacs.sources, dimacs.sinks).value == 5
    assert nbflow.read(FOLDER / "cut.asc").cost.tolist() == [[0, 1, 0, 0], [0, 0, 1, 0]]


def test_old_results_gain_the_terminals_shares(stored):
    flow, bounded = stored["flow"], stored["bounded flow"]
    assert (flow.sent.tolist(), flow.received.tolist()) == ([5, 0, 0, 0], [0, 0, 0, 5])
    assert flow.cut_sources.size == flow.cut_sinks.size == 0
    assert bounded.sent.sum() == bounded.received.sum() == 4
    assert bounded.sent[bounded.cut_sources].tolist() == [1, 1]
    assert stored["bounded cut"].cut_sources.tolist() == bounded.cut_sources.tolist() == [0, 2]


def test_shares_that_need_the_arcs_are_not_guessed():
    net, ends = nbflow.Network([0, 1], [1, 2], [9, 5]), ([0, 1], 2)
    state = vars(nbflow.max_flow(net, *ends, supply=[9, 9])).copy()
    state.update(flow=np.array([3, 5]), vertex_flow=np.array([3, 5, 5]))
    for name in "sent", "received", "cut_sources", "cut_sinks":
        del state[name]
    old = object.__new__(nbflow.FlowResult)
    old.__setstate__(state)
    with pytest.raises(AttributeError, match="only the network can tell"):
        _ = old.sent
    nbflow.verify(net, *ends, old)
    assert (old.sent.tolist(), old.received.tolist()) == ([3, 2, 0], [0, 0, 5])
