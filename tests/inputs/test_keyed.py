import numpy as np
import pandas as pd
import pytest

from nbflow import INF, Network
from nbflow.solve.query import parse_query

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LABELS = [list("abcd"), [40, 10, 30, 20], range(1, 5), [(0, 0), (0, 1), (1, 0), (1, 1)]]


def chain(labels, vertex_capacity=None, **options):
    return Network([0, 1, 2], [1, 2, 3], 9, vertex_capacity, labels=labels, **options)


def supply_of(net, sources, supply, by="label"):
    return parse_query(net, sources, [], supply, None, by).supply.tolist()


@pytest.mark.parametrize("form", [dict, pd.Series])
@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [2, 0, 3, 1], [3, 1]])
def test_values_are_matched_by_label(form, labels, order):
    given = form({labels[v]: 2**60 + v for v in order})
    right = [2**60 + v if v in order else INF for v in range(4)]
    net = chain(labels, given)
    assert net.vertex_capacity.tolist() == right
    assert chain(labels).with_capacities(1, given).vertex_capacity.tolist() == right
    assert supply_of(net, [labels[1], labels[3]], given) == right[1::2]
    assert supply_of(net, net.ids(labels[3], labels[1]), given, None) == right[::-2]
    assert supply_of(net, [labels[1], labels[3], labels[1]], given) == [*right[1::2], 0]


def test_masks_and_coordinates_are_matched_by_label():
    table = pd.DataFrame({"x": [3, 2, 1, 0], "y": 7}, index=list("dcba"))
    net = chain("abcd", xy=table)
    assert net.xy.tolist() == [[v, 7] for v in range(4)]
    query = parse_query(net, table.x == 0, (table.x == 3)[:2], table.x + 5, None)
    assert [part.tolist() for part in query[:3]] == [[0], [3], [5]]
    assert chain("abcd", xy={"b": (1, 2)}).xy[1].tolist() == [1, 2]


def test_without_labels_keys_are_ids():
    assert chain(None, {2: 5}).vertex_capacity.tolist() == [INF, INF, 5, INF]
    limits = pd.Series([4, 3, 2, 1], pd.Index([3, 2, 1, 0], name="id"))
    assert chain(None, limits).vertex_capacity.tolist() == [1, 2, 3, 4]
    assert supply_of(chain("abcd"), [1, 3], {3: 7, 1: 5}, None) == [5, 7]
    assert supply_of(chain(range(1, 5)), [1, 2], {3: 7, 2: 6, 1: 5}, "id") == [5, 6]


def test_columns_of_one_table_go_by_position():
    table = pd.DataFrame({"bus": [1, 0, 3, 2], "limit": [5, 6, 7, 8]})
    assert chain(table.bus, table.limit).vertex_capacity.tolist() == [5, 6, 7, 8]
    for labels in None, "abcd", range(1, 5):
        assert chain(labels, table.limit).vertex_capacity.tolist() == [5, 6, 7, 8]
    assert supply_of(chain(range(4)), table.bus, table.limit) == [5, 6, 7, 8]
    assert supply_of(chain(None), [0, 0, 1, 1], table.limit, "id") == [5, 6, 7, 8]
    plants = pd.DataFrame({"bus": list("bab"), "most": [1, 2, 3]}, index=["oil", "gas", "sun"])
    assert supply_of(chain("abcd"), list(plants.bus), plants.most) == [1, 2, 3]
    assert supply_of(chain("abcd"), plants.bus, plants.most[::-1]) == [1, 2, 3]
    assert supply_of(chain("abcd"), list("abb"), plants.set_index("bus").most) == [2, 1, 3]


def test_an_index_with_two_readings_is_told():
    plain = pd.Series([5, 6, 7, 8])
    with pytest.warns(UserWarning, match="by position, but its index could be row numbers"):
        assert chain([1, 0, 3, 2], plain).vertex_capacity.tolist() == [5, 6, 7, 8]
    with pytest.warns(UserWarning, match="by label, but its index could be row numbers"):
        assert chain(range(4), plain[::-1]).vertex_capacity.tolist() == [5, 6, 7, 8]
    with pytest.warns(UserWarning, match="supply is matched by position"):
        assert supply_of(chain(None), [1, 0], plain[:2]) == [5, 6]
    with pytest.warns(UserWarning, match="label of every vertex"):
        chain("abcd", plain.set_axis(list("dcbA")))
    with pytest.warns(UserWarning, match="label of every terminal"):
        supply_of(chain("abcd"), ["a", "b"], pd.Series({"b": 1, "c": 2}))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: chain("abcd", {"e": 1}), "vertex_capacity: no vertex has the label 'e'"),
        (lambda: chain(None, {4: 1}), "no vertex has the id 4"),
        (lambda: chain("abcd", pd.Series([1, 2], ["a", "a"])), "'a' more than once"),
        (lambda: chain("abcd", pd.Series({"a": np.nan})), "NaN"),
        (lambda: chain(range(4)).with_capacities(1, pd.Series([1, 2])), "has length 2"),
        (lambda: supply_of(chain("abcd"), ["a", "b"], {"a": 1}), "supply has no entry for 'b'"),
        (lambda: supply_of(chain(None), [1], pd.Series([1, 2])), "has length 2"),
        (lambda: supply_of(chain(range(1, 5)), [1], pd.Series([1, 2, 3, 4])), "has length 4"),
    ],
)
def test_keys_that_do_not_fit(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_table_of_adjacency_is_matched_by_label():
    table = pd.DataFrame({"b": [5, 0], "a": [0, 2]}, index=["a", "b"])
    net = Network.from_scipy(table, pd.Series({"b": 7, "a": 6}))
    assert (net.head.tolist(), net.capacity.tolist()) == ([1, 0], [5, 2])
    assert net.vertex_capacity.tolist() == [6, 7]
