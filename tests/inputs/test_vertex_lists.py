"""Terminals in forms that have two readings: each is read as meant, or the caller is told."""

import pickle

import numpy as np
import pandas as pd
import pytest

import nbflow
from nbflow import Network, max_flow, min_cut
from nbflow.inputs.tables.origin import Origin

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def line(labels=(1, 2, 3, 4, 5), by_label=False):
    net = Network([0, 1, 2, 3], [1, 2, 3, 4], [9, 2, 7, 8], labels=labels)
    net._origin = Origin(by_label=by_label)
    return net


FORMS = [int, np.int32, np.array, lambda v: [v], lambda v: {v}, lambda v: range(v, v + 1)]
FORMS += [lambda v: np.array([v], np.uint8), lambda v: np.array([v], float), pd.Series]
FORMS += [lambda v: pd.Index([v]), lambda v: dict.fromkeys([v]), lambda v: np.array([v], object)]


@pytest.mark.parametrize("labels", [range(1, 6), [1, 2, 3, 4, 5], np.arange(1.0, 6)])
@pytest.mark.parametrize("form", FORMS)
def test_by_says_what_a_number_means(form, labels):
    net, ends = line(labels), (form(2), form(4))
    assert max_flow(net, *ends, by="label").value == min_cut(net, *ends, by="label").value == 2
    assert max_flow(net, *ends, by="id").value == 7
    assert max_flow(line(labels, by_label=True), *ends).value == 2
    assert nbflow.solve_many(net, [ends], by="label")[0].value == 2
    with pytest.warns(UserWarning, match="label of vertex"):
        assert max_flow(net, *ends).value == 7


@pytest.mark.parametrize("by_label", [False, True])
def test_ids_that_were_handed_out_stay_ids(by_label):
    net = line(by_label=by_label).with_capacities(vertex_capacity=[9, 9, 1, 9, 9])
    result = pickle.loads(pickle.dumps(max_flow(net, net.ids(2), net.ids(1, 4)[1:])))
    assert (result.value, repr(result.sources)) == (1, "array([1])")
    assert max_flow(net, result.cut_vertices, result.sinks, by="label").value == 7
    assert max_flow(net, result.sources + 2, result.sinks + 1, by="label").value == 7
    assert max_flow(net, result.source_side, result.sinks).value == 1


def test_what_by_refuses():
    with pytest.raises(ValueError, match="by must be one of"):
        max_flow(line(), 1, 2, by="name")
    with pytest.raises(ValueError, match="sources: no vertex has the label 0"):
        max_flow(line(), 0, 2, by="label")
    with pytest.raises(TypeError, match="sources must hold integer ids"):
        max_flow(line("abcde"), "a", 2, by="id")
    assert max_flow(line(["a", 1, 2, 3, (4,)]), ["a", 2], (4,), by="label").value == 7


@pytest.mark.parametrize("form", [list, np.uint8, np.array, np.float64, pd.Series])
@pytest.mark.parametrize("net", [line(None), line("abcde"), line(range(5), by_label=True)])
def test_zeros_and_ones_could_be_a_mask(net, form):
    with pytest.warns(UserWarning, match="For a mask, pass booleans"):
        assert max_flow(net, form([0, 0, 1, 0, 0]), 4).value == 2
    assert max_flow(net, np.array([0, 0, 1, 0, 0], bool), 4).value == 7
    assert max_flow(net, form([0, 0, 1, 0, 0]), 4, by="id").value == 2


def test_a_set_gives_its_amounts_no_order():
    net = Network([1, 8], [0, 0], [1, 50])
    for supply in [40, 1], pd.Series([40, 1]):
        with pytest.warns(UserWarning, match="sources is a set"):
            assert max_flow(net, {8, 1}, 0, supply=supply).value == 2
    for supply in {8: 40, 1: 1}, pd.Series({8: 40, 1: 1}), pd.Series({1: 1, 8: 40}), 40, [40, 40]:
        assert max_flow(net, {8, 1}, 0, supply=supply).value == 41


def test_amounts_in_the_place_of_terminals_are_not_dropped_in_silence():
    net, amounts = line("abcde"), {"c": 3}
    with pytest.warns(UserWarning, match="sources is a dict.*supply="):
        assert max_flow(net, amounts, "e").value == 7
    with pytest.warns(UserWarning, match="sinks is a Series.*demand="):
        max_flow(net, "a", pd.Series(amounts))
    assert max_flow(net, amounts, "e", supply=amounts).value == 3
    assert max_flow(net, pd.Series({"c": 2}), "e").value == 7  # its id
