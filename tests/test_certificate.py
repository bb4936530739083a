"""Answers worked out on paper, so that no solver takes part; then each is spoilt in every way."""

from types import SimpleNamespace

import numpy as np
import pytest

from nbflow import Network, max_flow, verify
from tests.support.case import INF


def network(tail, head, capacity, vertex_capacity):
    arrays = map(np.array, (tail, head, capacity, vertex_capacity))
    names = "tail", "head", "capacity", "vertex_capacity"
    return SimpleNamespace(n=len(vertex_capacity), **dict(zip(names, arrays, strict=True)))


def answer(fields, **changes):
    return SimpleNamespace(**fields | changes)


def mask(n, *ids):
    return np.isin(np.arange(n), ids)


# Two roads from 0 to 3: vertex 1 narrows one, arc 3 the other. Arc 4 leads back, arc 5 is a loop.
ENDS = [0, 1, 0, 2, 3, 2], [1, 3, 2, 3, 0, 2]
ROADS = network(*ENDS, [9, 9, INF, 3, 9, 9], [1, 2, 4, 0])
BEST = {
    "value": 5,
    "flow": [2, 2, 3, 3, 0, 0],
    "vertex_flow": [5, 2, 3, 5],
    "cut_arcs": [3],
    "cut_vertices": [1],
    "source_side": mask(4, 0, 2),
}
NO_FLOW = {"flow": None, "vertex_flow": None}


@pytest.mark.parametrize("sources", [0, [0, 0], {0}, {0: 1}.keys(), [0.0], mask(4, 0)])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        NO_FLOW,
        {"flow": [2, 2, 3, 3, 0, 1], "vertex_flow": [5, 2, 4, 5]},
        {"value": 5.0, "flow": np.array(BEST["flow"], float)},
    ],
)
def test_right_answers_pass(sources, changes):
    assert verify(ROADS, sources, 3, answer(BEST, **changes)) is None


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"value": 6}, "flow at the sources is 5, but the value is 6"),
        ({"value": 5.5}, "capacities are integers"),
        ({"value": np.nan}, "finite number"),
        ({"value": -5}, "not negative"),
        ({"value": "5"}, "finite number"),
        ({"value": None}, "has no value"),
        ({"flow": [2, 2, 3, 3, 0]}, "flow must hold 6 numbers"),
        ({"flow": [2, 2, 3, 3, -1, 0]}, r"flow\[4\] is -1"),
        ({"flow": [2, 2, 3, 3, 0, 0.5]}, r"flow\[5\] is 0.5"),
        ({"flow": [2, 2, 3, 3, 0, np.nan]}, r"flow\[5\] is nan"),
        ({"flow": np.array([2, 2, 3, 3, 0, 2**63], np.uint64)}, r"flow\[5\] is 92"),
        ({"flow": [1, 1, 4, 4, 0, 0]}, "arc 3 carries 4, above its capacity 3"),
        ({"flow": [2, 1, 3, 3, 0, 0]}, "vertex 1 receives 2 and sends 1"),
        ({"flow": [1, 2, 3, 3, 0, 0]}, "vertex 1 receives 1 and sends 2"),
        ({"flow": [2, 2, 3, 3, 6, 0]}, "vertex 0 receives 6 and sends 5"),
        ({"flow": [2, 2, 3, 3, 1, 0]}, "flow at the sources is 4"),
        ({"flow": [3, 3, 2, 2, 0, 0], "vertex_flow": [5, 3, 2, 5]}, "vertex 1 carries 3, above"),
        ({"flow": [2, 2, 3, 3, 0, 2], "vertex_flow": [5, 2, 5, 5]}, "vertex 2 carries 5, above"),
        ({"flow": [3, 3, 2, 2, 0, 0]}, r"vertex_flow\[1\] is 2, but the arcs there carry 3"),
        ({"vertex_flow": [5, 2, 4, 5]}, r"vertex_flow\[2\] is 4"),
        ({"vertex_flow": [5, 2, 3, 6]}, r"vertex_flow\[3\] is 6"),
        ({"vertex_flow": [0, 2, 3, 5]}, "flow at the sources is 0"),
        ({"vertex_flow": None}, "has no vertex_flow"),
        (
            {"value": 4, "flow": [1, 1, 3, 3, 0, 0], "vertex_flow": [4, 1, 3, 4]},
            "cut costs 5, but the value is 4",
        ),
        ({"value": 6, **NO_FLOW}, "cut costs 5, but the value is 6"),
        ({"cut_arcs": []}, "arc 3 crosses the cut"),
        ({"cut_vertices": []}, "arc 0 crosses the cut"),
        ({"cut_arcs": [3, 4]}, "arc 4 is in cut_arcs but does not cross"),
        ({"cut_arcs": [3, 3]}, "cut_arcs lists 3 more than once"),
        ({"cut_arcs": [-3]}, r"cut_arcs\[0\] is -3"),
        ({"cut_vertices": [1, 4]}, r"cut_vertices\[1\] is 4"),
        ({"cut_vertices": [1.0]}, "integer ids"),
        ({"cut_vertices": [1, 2]}, "vertex 2 is both"),
        ({"cut_vertices": [1, 3]}, "sink 3 is on source_side or in cut_vertices"),
        ({"cut_vertices": [0], "source_side": mask(4)}, "source 0 is not on source_side"),
        ({"source_side": mask(4, 0, 2, 3)}, "sink 3 is on source_side"),
        ({"source_side": [1, 0, 1, 0]}, "boolean mask"),
        ({"source_side": mask(3, 0, 2)}, "boolean mask"),
        ({"source_side": mask(4, 0), "cut_arcs": [2]}, "cut costs inf"),
    ],
)
def test_each_fault_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        verify(ROADS, 0, 3, answer(BEST, **changes))


@pytest.mark.parametrize(
    "sources, options, message",
    [
        (0.5, {}, "integer ids"),
        (4, {}, r"sources\[0\] is 4"),
        ([0, 3], {}, "vertex 3 is a source and a sink"),
        ([0, 3], {"supply": 9}, "vertex 3 is a source and a sink"),
        (mask(3, 0), {}, "must have length 4"),
        (0, {"supply": [1, 2]}, "1 sources have 2 bounds"),
        (0, {"supply": [-1]}, r"supply\[0\] is -1"),
        (0, {"demand": [np.nan]}, r"demand\[0\] is nan"),
    ],
)
def test_bad_terminals(sources, options, message):
    with pytest.raises(ValueError, match=message):
        verify(ROADS, sources, 3, answer(BEST), **options)


def test_terminals_by_label():
    net = Network(*ENDS, ROADS.capacity, ROADS.vertex_capacity, labels="abcd")
    verify(net, "a", ["d"], answer(BEST))
    with pytest.raises(ValueError, match="flow is not conserved: vertex 3"):
        verify(net, "a", "c", answer(BEST))


def test_no_terminals():
    nothing = answer(NO_FLOW, value=0, cut_arcs=[], cut_vertices=[], source_side=mask(4))
    assert verify(ROADS, [], [], nothing) is None


def test_sums_do_not_wrap():
    wide = network([0] * 5 + [1], [1] * 5 + [2], [INF] * 5 + [7], [INF] * 3)
    fields = {"value": 7, "cut_arcs": [5], "cut_vertices": [], "source_side": mask(3, 0, 1)}
    with pytest.raises(ValueError, match=f"vertex 1 receives {2**64 + 7} and sends 7"):
        verify(wide, 0, 2, answer(fields, flow=[2**62] * 4 + [7, 7], vertex_flow=[7] * 3))
    wide.capacity[:5] = [2**62] * 4 + [7]
    with pytest.raises(ValueError, match=f"cut costs {2**64 + 7}"):
        verify(wide, 0, 2, answer(fields, cut_arcs=range(5), source_side=mask(3, 0)))


def test_large_integers_are_exact():
    big = 2**60 - 1
    net = network([0], [1], [big], [INF, INF])
    fields = {"cut_arcs": [0], "cut_vertices": [], "source_side": mask(2, 0)}
    verify(net, 0, 1, answer(fields, value=big, flow=[big], vertex_flow=[big] * 2))
    with pytest.raises(ValueError, match="cut costs"):
        verify(net, 0, 1, answer(fields, value=big - 1, flow=[big - 1], vertex_flow=[big - 1] * 2))


@pytest.mark.parametrize("unit", [1e-200, 1e-12, 0.1, 1e200])
@pytest.mark.parametrize("field", ["value", "flow", "vertex_flow"])
@pytest.mark.parametrize("sign", [-1, 1])
def test_float_tolerance_follows_the_value(unit, field, sign):
    capacity = np.array([1e30, 9, np.inf, 3, 9, 9]) * unit
    net = network(*ENDS, capacity, np.array([1, 2, 4, 0]) * unit)
    fields = BEST | {k: np.multiply(BEST[k], unit) for k in ("value", "flow", "vertex_flow")}
    verify(net, 0, 3, answer(fields, **{field: fields[field] * (1 + sign * 3e-10)}))
    with pytest.raises(ValueError):
        verify(net, 0, 3, answer(fields, **{field: fields[field] * (1 + sign * 3e-9)}))


# The supply of 0 binds, and the demand of 3; vertex 4 is a source and a sink that binds itself.
TOWNS = network([0, 2], [1, 3], [9, 9], [9, 9, 9, 9, 4])
SOURCES, SINKS = [0, 2, 4, 0], [1, 3, 4]
SERVED = {
    "value": 9,
    "flow": [2, 3],
    "vertex_flow": [2, 2, 3, 3, 4],
    "cut_arcs": [],
    "cut_vertices": [4],
    "source_side": mask(5, 2, 3),
    "supply": [1, np.inf, 8, 1],
    "demand": np.array([INF, 3, 8]),
}


def test_bounds_come_from_the_result_unless_given():
    verify(TOWNS, SOURCES, SINKS, answer(SERVED))
    verify(TOWNS, SOURCES, SINKS, answer(SERVED, supply=0), supply=[0.5, 3, 4, 1.5])
    verify(TOWNS, SOURCES, SINKS, answer(SERVED, demand=None), demand=[2, 3, None])


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"supply": [1, 9, 8, 0]}, "source 0 has a flow of 2, above its supply 1"),
        ({"supply": [1, 9, 3, 1]}, "source 4 has a flow of 4, above its supply 3"),
        ({"demand": 2}, "sink 3 has a flow of 3, above its demand 2"),
        ({"supply": [2, 9, 8, 1]}, "cut costs 10"),
        ({"demand": 4}, "cut costs 10"),
        ({"supply": [INF, 9, 8, INF]}, "cut costs inf"),
        ({"supply": [1.0, 9, 8, 1.001]}, "cut costs 9.001"),
        ({"vertex_flow": [2, 2, 3, 3, 5], "value": 10}, "vertex 4 carries 5, above its capacity"),
        ({"cut_vertices": []}, "cut costs 13"),
    ],
)
def test_each_fault_in_bounds_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        verify(TOWNS, SOURCES, SINKS, answer(SERVED, **changes))


@pytest.mark.parametrize(
    ("name", "wrong", "complaint"),
    [
        ("sent", [1, 2, 0, 0], r"sent\[0\] is 1"),
        ("received", [0, 0, 3, 3], r"received\[2\] is 3"),
        ("cut_sources", [], "supply of 0 is cut, but not in cut_sources"),
        ("cut_sources", [0, 1], "1 is in cut_sources"),
        ("cut_sinks", [2], "2 is in cut_sinks"),
    ],
)
def test_the_terminals_shares_and_bounds_are_checked(name, wrong, complaint):
    net, ends = Network([0, 1, 2], [2, 2, 3], [9, 1, 9]), ([0, 1], [2, 3])
    result = max_flow(net, *ends, supply=[2, 9], demand=[0, 9])
    assert (result.sent.tolist(), result.received.tolist()) == ([2, 1, 0, 0], [0, 0, 0, 3])
    assert (result.cut_sources.tolist(), result.cut_sinks.tolist()) == ([0], [])
    verify(net, *ends, result)
    setattr(result, name, np.array(wrong, np.int64))
    with pytest.raises(ValueError, match=complaint):
        verify(net, *ends, result)
