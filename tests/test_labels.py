import pickle

import numpy as np
import pytest

import nbflow

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def chain(labels):
    return nbflow.Network([0, 0, 1, 2], [1, 1, 2, 3], [4, 3, 9, 8], [1, 9, 8, 1], labels=labels)


@pytest.mark.parametrize(
    "labels",
    [
        "abcd",
        np.array(list("abcd")),
        np.arange(4).astype("M8[ns]"),
        range(7, 3, -1),
        [None, 2.5, (0, 1), frozenset()],
    ],
)
def test_ids_invert_labels_and_both_survive_copies(labels):
    first = chain(labels)
    for net in first, first.with_capacities(1), pickle.loads(pickle.dumps(first)):
        assert list(net.labels) == list(labels)
        assert net.ids(*list(labels)[::-1]).tolist() == [3, 2, 1, 0]


def test_results_by_label():
    net = chain("abcd")
    assert net.by_label(nbflow.max_flow(net, "a", ["d"]))._asdict() == {
        "value": 7,
        "flow": {"a": {"b": 7}, "b": {"c": 7}, "c": {"d": 7}, "d": {}},
        "vertex_flow": dict.fromkeys("abcd", 7),
        "cut_arcs": [("a", "b"), ("a", "b")],
        "cut_vertices": [],
        "source_side": {"a"},
    }
    cut = net.by_label(nbflow.min_cut(net.with_capacities(None), {"a"}, np.array(["d"])))
    assert (cut.flow, cut.cut_vertices, cut.source_side) == (None, ["c"], {"a", "b"})


def test_a_set_of_labels_is_taken_in_the_order_of_the_ids():
    result = nbflow.max_flow(chain([2.5, 1.5, 0.5, "d"]), {0.5, 1.5, 2.5}, "d")
    assert result.sources.tolist() == [0, 1, 2]


def test_without_labels_a_vertex_is_named_by_its_id():
    net = chain(None)
    assert net.labels is None and net.ids(2).tolist() == [2]
    assert net.by_label(nbflow.max_flow(net, 0, 3)).flow[1] == {2: 7}


def test_a_tuple_that_is_a_label_means_one_vertex():
    net = chain([(0, 0), (0, 1), (1, 0), (1, 1)])
    result = nbflow.min_cut(net, (0, 1), [(1, 0), (1, 1)])
    assert (result.sources.tolist(), result.sinks.tolist()) == ([1], [2, 3])
    with pytest.raises(ValueError, match=r"no vertex has the label \(0, 2\)"):
        nbflow.min_cut(net, (0, 2), (1, 1))


@pytest.mark.parametrize("labels", [range(1, 5), [1, 2, 3, 4], [1.0, 2.0, 3.0, 4.0]])
def test_an_integer_label_is_never_taken_for_an_id_in_silence(labels):
    net = chain(labels)
    for sources in 1, np.int64(1), [0, 1], iter([1]), np.array([1]), np.array([1.0]):
        with pytest.warns(UserWarning, match=r"sources: 1.* is taken as an id.*by=.label") as seen:
            assert nbflow.max_flow(net, sources, net.ids(4)).sources[-1] == 1
        assert seen[0].filename == __file__
    assert nbflow.max_flow(net, net.ids(1), np.array([3]), by="id").value == 7
    assert nbflow.max_flow(net, 0, [False, False, False, True]).value == 7


def test_integers_are_plain_ids_when_no_label_disagrees():
    for labels in range(4), "abcd", [10, 20, 30, 40]:
        assert nbflow.max_flow(chain(labels), 0, [3]).value == 7


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: chain("abc"), ValueError, "labels has length 3, but there are 4"),
        (lambda: chain("abca"), ValueError, "'a' occurs 2 times"),
        (lambda: chain({*"abcd"}), TypeError, "order"),
        (lambda: chain([[0], [1], [2], [3]]), TypeError, "hashable"),
        (lambda: chain("abcd").ids("e"), ValueError, "no vertex has the label 'e'"),
        (lambda: chain("0123").ids(1), ValueError, "labels look like '0'"),
        (lambda: chain("abcd").ids(["a"]), TypeError, "a list is no label"),
        (lambda: nbflow.max_flow(chain("abcd"), "ab", "d"), ValueError, "sources: no vertex"),
        (lambda: nbflow.max_flow(chain("abcd"), "a", ["d", 2]), TypeError, "sinks mixes"),
        (lambda: nbflow.max_flow(chain(range(10, 14)), 10, 13), ValueError, r"net.ids\(10\)"),
        (lambda: chain("abcd").by_label(7), TypeError, "result"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
