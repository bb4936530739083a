import copy
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from nbflow import INF, Network, NotPlanarError, max_flow, min_cut

inf, nan = float("inf"), float("nan")


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        (None, [INF, INF]),
        (7, [7, 7]),
        (inf, [INF, INF]),
        ([2**53 + 1, inf], [2**53 + 1, INF]),
        ([None, 3], [INF, 3]),
        ([2**70, 1], [INF - 1, 1]),
        ([2**63, 1], [INF - 1, 1]),
        (np.array([2**64 - 1, INF], np.uint64), [INF - 1, INF]),
        (np.array([255, 0], np.uint8), [255, 0]),
        (np.array([1, 2], ">i2"), [1, 2]),
        (np.array([True, False]), [1, 0]),
        (np.arange(4)[::-2], [3, 1]),
        (np.array([inf, inf]), [INF, INF]),
        ([0.5, INF], [0.5, inf]),
        (np.array([0.5, INF]), [0.5, inf]),
        (np.array([2.0, inf], np.float32), [2.0, inf]),
        (np.array([0.25, 1], np.longdouble), [0.25, 1.0]),
        ([Fraction(1, 4), 1], [0.25, 1.0]),
    ],
)
def test_capacities_of_every_kind(given, stored):
    net = Network([0, 1], [1, 2], given)
    assert net.capacity.tolist() == stored
    assert net.capacity.dtype == net.vertex_capacity.dtype == np.array(stored).dtype


def test_one_float_makes_all_capacities_floats():
    net = Network([0], [1], INF, [1.5, 2])
    assert net.capacity.tolist() == [inf]


@pytest.mark.parametrize(
    ("options", "n"),
    [({}, 3), ({"n": 9}, 9), ({"vertex_capacity": [1] * 5}, 5), ({"xy": np.zeros((4, 2))}, 4)],
)
def test_the_number_of_vertices(options, n):
    assert Network([0], [2], **options).n == n


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"head": [1]}, ValueError, "head has length 1, but tail has length 2"),
        ({"tail": [0, -1]}, ValueError, r"tail\[1\] is -1"),
        ({"head": [1, 3], "n": 3}, ValueError, r"head\[1\] is 3, out of range"),
        ({"head": [1, 2**32 + 1]}, ValueError, r"head\[1\] is 4294967297"),
        ({"head": [1, 2**70]}, ValueError, r"head\[1\]"),
        ({"head": np.array([1, 2**63], np.uint64)}, ValueError, r"head\[1\]"),
        ({"head": [1, 1.5]}, ValueError, r"head\[1\] is 1.5"),
        ({"head": [nan, 1]}, ValueError, r"head\[0\] is nan"),
        ({"head": [inf, 1]}, ValueError, r"head\[0\] is inf"),
        ({"head": [1, None]}, TypeError, r"head\[1\] is None"),
        ({"head": ["a", "b"]}, TypeError, "head must hold integer ids"),
        ({"head": [[1, 2]]}, ValueError, "head must be one-dimensional"),
        ({"head": [[1], [1, 2]]}, ValueError, "head must be a regular array"),
        ({"tail": range(2**40)}, ValueError, "limit"),
        ({"tail": np.broadcast_to(0, 2**40)}, ValueError, "limit"),
        ({"capacity": [1, -2]}, ValueError, r"capacity\[1\] is negative"),
        ({"capacity": [inf, -2]}, ValueError, r"capacity\[1\] is negative"),
        ({"capacity": [-inf, 1.0]}, ValueError, r"capacity\[0\] is negative"),
        ({"capacity": -1}, ValueError, "capacity is negative"),
        ({"capacity": [1, nan]}, ValueError, r"capacity\[1\] is NaN"),
        ({"capacity": [1]}, ValueError, "capacity has length 1, but there are 2 arcs"),
        ({"capacity": [1j, 1]}, TypeError, "capacity must hold real numbers"),
        ({"capacity": {0: 1}}, TypeError, "capacity must be a number or an array, got dict"),
        ({"capacity": np.ma.array([1, 2], mask=[0, 1])}, ValueError, "masked"),
        ({"vertex_capacity": [inf, nan, 1]}, ValueError, r"vertex_capacity\[1\] is NaN"),
        ({"vertex_capacity": [1] * 3, "n": 4}, ValueError, "vertex_capacity has length 3"),
        ({"xy": np.zeros((3, 3))}, ValueError, r"xy must have shape \(n, 2\)"),
        ({"xy": np.zeros((3, 2)), "n": 4}, ValueError, "xy has length 3"),
        ({"n": -1}, ValueError, "n must not be negative"),
        ({"n": 3.0}, TypeError, "n must be an integer"),
        ({"n": 2**40}, ValueError, "limit"),
        ({"rotation": [[0], [0, 1]], "n": 3}, ValueError, "rotation has length 2"),
        ({"rotation": [[0], [0], [1]]}, ValueError, r"rotation\[1\] must list arc 1 once, not 0"),
        ({"rotation": [[0, 0], [0, 1], [1]]}, ValueError, "once, not 2"),
        ({"rotation": [[1], [0, 1], [1]]}, ValueError, r"rotation\[0\] .* does not touch"),
        ({"rotation": [[0], [0, 7], [1]]}, ValueError, r"rotation\[1\] lists arc 7"),
        ({"rotation": [0, 1, 2]}, TypeError, "rotation must hold"),
        ({"rotation": [[0.5], [0, 1], [1]]}, TypeError, "rotation must hold"),
    ],
)
def test_bad_input_is_named(options, error, message):
    with pytest.raises(error, match=message):
        Network(**{"tail": [0, 1], "head": [1, 2]} | options)


def test_a_bad_entry_is_found_past_the_first_block():
    capacity = np.ones(200_000, np.int32)
    capacity[150_000] = -1
    with pytest.raises(ValueError, match=r"capacity\[150000\]"):
        Network(np.zeros(200_000, int), np.ones(200_000, int), capacity)


def test_a_rotation_that_is_not_plane_is_refused():
    theta = [0, 0, 0], [1, 1, 1]
    assert Network(*theta, rotation=[[0, 1, 2], [2, 1, 0]]).is_planar
    with pytest.raises(NotPlanarError, match="rotation is not planar"):
        Network(*theta, rotation=[[0, 1, 2], [0, 1, 2]])


def test_it_is_immutable_and_keeps_no_hold_on_its_input():
    given = [np.array(x) for x in ([0, 1], [1, 2], [5, 4], [9, 9, 9], np.eye(3, 2))]
    net = Network(*given[:4], xy=given[4])
    for array in given:
        array[:] = 0
    assert max_flow(net, 0, 2).value == 4
    for name in "tail", "head", "capacity", "vertex_capacity", "xy":
        with pytest.raises(ValueError):
            getattr(net, name)[0] = 1
        with pytest.raises(ValueError):
            getattr(net, name).setflags(write=True)
        with pytest.raises(AttributeError):
            setattr(net, name, None)
    assert net.tail.dtype == net.head.dtype == np.int64


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda net: pickle.loads(pickle.dumps(net, 5))])
def test_a_copy_solves_alike(clone):
    net = Network([0, 1], [1, 2], [5, 4], 3, xy=np.eye(3, 2), rotation=[[0], [0, 1], [1]])
    assert net.is_planar
    twin = clone(net)
    assert twin.is_planar and np.array_equal(twin.xy, net.xy)
    assert clone(max_flow(twin, 0, 2)).flow.tolist() == [3, 3]


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="NumPy 2 wrote it")
def test_a_stored_network_of_format_1_loads():
    net = pickle.loads((Path(__file__).parent / "released/format-1/network.pickle").read_bytes())
    assert (net.tail.tolist(), net.head.tolist(), net.labels) == ([0, 1], [1, 2], ("a", "b", "c"))
    assert (net.capacity.tolist(), net.vertex_capacity.tolist()) == ([5, 4], [3, 3, 3])
    assert np.array_equal(net.xy, np.eye(3, 2)) and net._topology.rotation is not None
    assert max_flow(net, "a", "c").flow.tolist() == [3, 3]


def test_other_capacities_share_the_embedding():
    net = Network([0, 1], [1, 2], [5, 4], 3)
    wider = net.with_capacities(vertex_capacity=None)
    assert wider._topology.embedding() is net._topology.embedding()
    assert [min_cut(x, 0, 2).value for x in (net, wider, net.with_capacities(0.5))] == [3, 4, 0.5]
    with pytest.raises(ValueError, match="capacity has length 3"):
        net.with_capacities([1, 2, 3])


@pytest.mark.parametrize("n", [0, 3])
def test_no_arcs(n):
    net = Network([], [], n=n, xy=np.zeros((n, 2)))
    assert net.is_planar and net.tail.size == 0
    assert max_flow(net, [], []).value == 0
