"""`Network.from_table`, and `to_tables` on the way back."""

import io
import pickle
import re
import warnings
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import nbflow
from nbflow import INF, Network
from tests.io.test_as_meant import DIALECTS, QUIET

pd = pytest.importorskip("pandas")

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def arcs_of(net):
    rows = zip(net.tail.tolist(), net.head.tolist(), net.capacity.tolist(), strict=True)
    return [(net.labels[u], net.labels[v], capacity) for u, v, capacity in rows]


def test_street_ids_are_labels_and_the_index_comes_back():
    a, b, c = 9_100_000_003, 9_100_000_001, 9_100_000_002
    columns = {"u": [a, a, b], "v": [b, b, c], "capacity": [1, 2, 4]}
    net = Network.from_table(pd.DataFrame(columns, index=["bridge", "ferry", "road"]))
    for same in net, pickle.loads(pickle.dumps(net)), net.with_capacities(net.capacity):
        arcs, vertices = nbflow.to_tables(same, nbflow.max_flow(same, a, c))
        assert list(arcs) == ["from", "to", "capacity", "flow", "cut"]
        assert arcs.flow.to_dict() == {"bridge": 1, "ferry": 2, "road": 3}
        assert list(arcs.index[arcs.cut]) == ["bridge", "ferry"] and arcs.to["road"] == c
        assert list(vertices) == ["capacity", "flow", "cut", "source_side", "sent", "received"]
        assert list(vertices.index[vertices.source_side]) == [a]
        assert (vertices.sent[a], vertices.received[c], vertices.flow[b]) == (3, 3, 3)


CASES = {name: case for name, case in (DIALECTS | QUIET).items() if not case[1]}


@pytest.mark.parametrize("backend", [{}, {"dtype_backend": "numpy_nullable"}, {"dtype": str}])
@pytest.mark.parametrize("name", CASES)
def test_a_frame_is_read_as_its_file_is(tmp_path, name, backend):
    text = CASES[name][0].replace(" / ", "\n").replace(";", ",") + "\n"
    (tmp_path / "a.csv").write_text(text)
    frame = pd.read_csv(io.StringIO(text), **backend)

    def outcome(load):
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always")
            try:
                net = load()
            except ValueError:
                return None
        arcs = [(str(u), str(v), capacity) for u, v, capacity in arcs_of(net)]
        return arcs, sorted(net.vertex_capacity), len(heard)

    from_file = outcome(lambda: nbflow.read(tmp_path / "a.csv").network)
    assert outcome(lambda: Network.from_table(frame)) == from_file
    assert (from_file is None) == (name == "gmns footpath")


@pytest.mark.parametrize(
    "labels",
    [
        [(0, 0), (0, 1), (1, 0)],
        ["3", "1", "2"],
        ["a", 7, (1, 2)],
        [0.5, 2, 2**60 + 1],
        [2**70, -1, 2**70 + 1],
        ["ZA", "NA", "AO"],
        list(pd.date_range("2020", periods=3)),
    ],
    ids=str,
)
def test_labels_of_any_kind(labels):
    a, b, c = labels
    net = Network.from_table({"from": [a, b], "to": [b, c], "capacity": [5, 4]})
    assert arcs_of(net) == [(a, b, 5), (b, c, 4)]
    arcs, vertices = nbflow.to_tables(net, nbflow.min_cut(net, [a], [c]))
    assert list(arcs["from"]) == [a, b] and list(vertices.index) == list(net.labels)
    assert list(arcs) == ["from", "to", "capacity", "cut"]


@pytest.mark.parametrize(
    "heads",
    [[2.0, 3.0], ["2", "3"], np.array([2, 3], "u1"), pd.Categorical([2, 3]), pd.array([2, 3])],
    ids=range(5),
)
def test_whole_numbers_of_any_type_are_one_label(heads):
    net = Network.from_table({"u": np.array([1, 2]), "v": heads}, arc_capacity=1)
    assert arcs_of(net) == [(1, 2, 1), (2, 3, 1)] and type(net.labels[2]) is int


@pytest.mark.parametrize(
    "capacity",
    [
        [2**53 + 1, None],
        [Decimal(2**53 + 1), float("nan")],
        [str(2**53 + 1), "NA"],
        pd.array([2**53 + 1, None], "Int64"),
        np.ma.array([2**53 + 1, 0], mask=[0, 1]),
    ],
    ids=range(5),
)
def test_missing_capacities_leave_integers_exact(capacity):
    table = {"u": [1, 2], "v": [2, 3], "capacity": capacity}
    assert Network.from_table(table, missing_capacity=np.inf).capacity.tolist() == [2**53 + 1, INF]
    with pytest.raises(ValueError, match="^arcs, row 1: .*missing_capacity="):
        Network.from_table(table)


def test_products_do_not_wrap():
    table = {"u": [1] * 3, "v": [2] * 3, "cap": [2**62, INF, INF], "n": [4, 2, 0]}
    assert Network.from_table(table, lanes_column="n").capacity.tolist() == [INF - 1, INF, 0]


def test_osmnx_frames_keep_their_ids_in_the_index():
    edges = pd.DataFrame(
        {"u": [7, 8, 8], "v": [8, 7, 9], "key": 0, "oneway": [False, False, True], "capacity": 9}
    ).set_index(["u", "v", "key"])
    edges["lanes"] = [["1", "2"], ["1", "2"], None]
    nodes = pd.DataFrame({"x": [2, 1, 0], "y": 0.5, "capacity": [None, 4, None]}, [9, 8, 7])
    before = edges.copy()
    for vertices in nodes, nodes.rename_axis("osmid"), nodes.reset_index(), nodes.capacity:
        net = Network.from_table(edges, vertices)
        arcs, _ = nbflow.to_tables(net, nbflow.max_flow(net, 7, 9))
        assert arcs.index.equals(edges.index) and arcs.flow.tolist() == [4, 0, 4]
    assert Network.from_table(edges, nodes).xy[:, 0].tolist() == [0, 1, 2]
    assert edges.equals(before)


@pytest.mark.parametrize("seed", range(15))
def test_two_way_links_against_networkx(seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.integers(8, size=(30, 2)) * 10, columns=["source", "target"])
    table[["capacity", "reverse_capacity"]] = rng.integers(-1, 9, size=(30, 2))
    table["on"] = rng.random(30) < 0.8
    graph = nx.DiGraph()
    graph.add_nodes_from(range(0, 80, 10))
    for u, v, ahead, back, _ in table[table.on].itertuples(index=False):
        for a, b, capacity in (u, v, ahead), (v, u, back):
            before = graph.get_edge_data(a, b, {"capacity": 0})["capacity"]
            graph.add_edge(a, b, capacity=before + max(capacity, 0))
    net = Network.from_table(table, {"id": list(graph)}, active_column="on")
    result = nbflow.max_flow(net, 0, 70)
    arcs, vertices = nbflow.to_tables(net, result)
    assert result.value == nx.maximum_flow_value(graph, 0, 70) == arcs.capacity[arcs.cut].sum()
    assert (arcs.flow.abs() <= arcs.capacity).all() and not arcs.cut[~table.on].any()
    out = arcs.groupby("from").flow.sum().sub(arcs.groupby("to").flow.sum(), fill_value=0)
    assert (out == (vertices.sent - vertices.received)[out.index]).all()


def test_tables_of_other_networks():
    graph = nx.MultiGraph()
    graph.add_edges_from([("t", "s", "old", {"capacity": 2}), ("t", "s", "new", {"capacity": 3})])
    net = Network.from_networkx(graph)
    arcs = nbflow.to_tables(net, nbflow.max_flow(net, "s", "t")).arcs
    assert arcs.flow.to_dict() == {("t", "s", "old"): -2, ("t", "s", "new"): -3}
    net = Network([0, 1], [1, 2], [5, 4])
    arcs, vertices = nbflow.to_tables(net, nbflow.max_flow(net, 0, 2))
    assert arcs.values.tolist() == [[0, 1, 5, 4, False], [1, 2, 4, 4, True]]
    assert list(vertices.index) == [0, 1, 2]
    with pytest.raises(ValueError, match="another network"):
        nbflow.to_tables(Network([0], [1]), nbflow.max_flow(net, 0, 2))


def test_losses_and_gains_of_a_two_way_link_are_those_of_its_used_arc():
    net = Network.from_table({"u": ["b", "b"], "v": ["a", "c"], "cap": [4, 7]}, undirected=True)
    arcs, vertices = nbflow.to_tables(net, nbflow.sensitivity(net, "a", "c"))
    assert (arcs.loss.tolist(), arcs.gain.tolist()) == ([4, 4], [3, 0])
    assert (vertices.loss["b"], vertices.gain["b"], arcs.flow[0]) == (4, 0, -4)


def test_warnings_name_keywords_and_point_at_the_caller():
    with pytest.warns(UserWarning, match="row 0: 'lanes' .* lanes_column=") as heard:
        Network.from_table({"u": [1], "v": [2], "capacity": [9], "lanes": [2]})
    assert heard[0].filename == __file__


GOOD = {"u": [1, 2], "v": [2, 3], "capacity": [5, 4]}


@pytest.mark.parametrize(
    ("arcs", "options", "error", "message"),
    [
        (GOOD | {"v": [2, np.nan]}, {}, ValueError, "arcs, row 1: a vertex is missing"),
        (pd.DataFrame(GOOD | {"v": ["a", None]}, ["p", "q"]), {}, ValueError, "row 'q': a vertex"),
        (GOOD | {"v": pd.array([2, None])}, {}, ValueError, "a vertex is missing"),
        (GOOD | {"v": [2, "nan"]}, {}, ValueError, "a vertex is missing"),
        (GOOD | {"v": [2, 2.0**53]}, {}, ValueError, "may have lost digits"),
        (GOOD | {"v": [2, [3, 4]]}, {}, ValueError, "cannot be a label"),
        (GOOD | {"v": ["Ulm", "ULM"]}, {}, ValueError, "label_match='loose'"),
        (GOOD | {"v": [2]}, {}, ValueError, "'v' has 1 rows, but 'u' has 2"),
        (GOOD | {"capacity": [5, -4]}, {}, ValueError, "row 1: capacity '-4' is negative"),
        (GOOD | {"capacity": [5, "1,200"]}, {}, ValueError, "decimal='.' or decimal=','"),
        (GOOD | {"capacity": [5, "a lot"]}, {}, ValueError, "'a lot' is not a number"),
        (GOOD | {"capacity": 5}, {}, TypeError, "'capacity' must be a column"),
        (GOOD | {"u": pd.Series([1, 2]), "v": pd.Series([3, 2], [1, 0])}, {}, ValueError, "index"),
        ({"a": [1], "b": [2]}, {}, ValueError, "from_column= and to_column="),
        ({"u": [1], "v": [2], "weight": [3]}, {}, ValueError, "capacity_column="),
        ({"u": [], "v": [], "capacity": []}, {}, ValueError, "no arcs"),
        ([(1, 2, 3)], {}, TypeError, "a DataFrame or a dict of columns"),
        (GOOD, {"directed": False}, TypeError, "unexpected keyword argument 'directed'"),
        (GOOD, {"supply_column": "p"}, TypeError, "pass that column to max_flow"),
        (GOOD, {"id_column": "p"}, ValueError, "needs a table of vertices"),
        (GOOD, {"vertices": {"id": [4], "capacity": [1]}}, ValueError, "no arc touches vertex '4'"),
        (GOOD, {"vertices": {"id": [2], "size": [1]}}, ValueError, "vertex_capacity_column="),
    ],
    ids=range(22),
)  # fmt: skip
def test_bad_tables(arcs, options, error, message):
    with pytest.raises(error, match=re.escape(message)):
        Network.from_table(arcs, **options)
