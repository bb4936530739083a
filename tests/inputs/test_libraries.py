from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nbflow
from nbflow import Network

MATRIX = np.array([[0, 5, 2, 0], [0, 7, 1, 3], [0, 0, 0, 9], [4, 0, 0, 0]])


def arcs(net):
    return sorted(zip(net.tail.tolist(), net.head.tolist(), net.capacity.tolist(), strict=True))


@pytest.mark.parametrize(
    "kind",
    [np.array, np.ndarray.tolist, sparse.csr_matrix]
    + [getattr(sparse, f"{name}_array") for name in ("csr", "csc", "coo", "lil", "dok", "dia")],
)
def test_every_matrix_format(kind):
    net = Network.from_scipy(kind(MATRIX), [0, 2, 9, 0])
    assert arcs(net) == [(u, v, MATRIX[u, v]) for u, v in np.argwhere(MATRIX).tolist()]
    assert nbflow.max_flow(net, 0, 3).value == 4


def test_arcs_follow_the_stored_entries():
    matrix = sparse.csr_array(([3.5, 0, 1], [2, 1, 2], [0, 3, 3, 3, 3]), shape=(4, 4))
    net = Network.from_scipy(matrix, xy=np.eye(4, 2))
    assert (net.n, net.head.tolist(), net.capacity.tolist()) == (4, [2, 1, 2], [3.5, 0, 1])
    assert net.xy.tolist() == np.eye(4, 2).tolist()
    assert nbflow.max_flow(Network.from_scipy(sparse.csr_array(MATRIX > 0)), 0, 3).value == 2


def test_bad_matrices():
    with pytest.raises(ValueError, match=r"square, got shape \(2, 4\)"):
        Network.from_scipy(sparse.csr_array(MATRIX[:2]))
    with pytest.raises(ValueError, match=r"entry \(1, 0\) is nan"):
        Network.from_scipy([[0, 1], [np.nan, 0]])


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(10))
def test_every_graph_class(kind, seed):
    rng = np.random.default_rng(seed)
    graph = kind()
    graph.add_nodes_from("hgfedcba")
    for u, v in rng.choice(list("abcdefg"), (30, 2)).tolist():
        graph.add_edge(u, v, capacity=rng.integers(9))
    for node in "bcd":
        graph.nodes[node]["capacity"] = int(rng.integers(9))
    split = nx.DiGraph()
    split.add_edges_from(((v, "in"), (v, "out"), data) for v, data in graph.nodes(data=True))
    for u, v, capacity in graph.to_directed().edges(data="capacity"):
        before = split.get_edge_data((u, "out"), (v, "in"), {"capacity": 0})["capacity"]
        split.add_edge((u, "out"), (v, "in"), capacity=before + capacity)

    net = Network.from_networkx(graph)
    named = net.by_label(nbflow.max_flow(net, "a", "g"))
    assert net.labels == tuple("hgfedcba")
    assert named.value == nx.maximum_flow_value(split, ("a", "out"), ("g", "in"))
    assert named.value == sum(named.flow["a"].values())
    rest = graph.to_directed()
    rest.remove_edges_from(named.cut_arcs)
    rest.remove_nodes_from(named.cut_vertices)
    assert "g" not in nx.descendants(rest, "a")


def test_arcs_follow_the_edges_and_then_their_reverses():
    graph = nx.MultiGraph([("a", "b", {"w": 2**60 + 1}), ("a", "b", {"w": None}), ("b", "c")])
    net = Network.from_networkx(graph, "w")
    assert (net.tail.tolist(), net.head.tolist()) == ([0, 0, 1, 1, 1, 2], [1, 1, 2, 0, 0, 1])
    assert net.capacity.tolist() == [2**60 + 1, nbflow.INF, nbflow.INF] * 2


def test_constant_capacities_count_disjoint_paths():
    graph = nx.grid_2d_graph(5, 5)
    net = Network.from_networkx(graph, 1, 1, pos={node: node for node in graph})
    assert nbflow.max_flow(net, (0, 2), (3, 3)).value == 3
    assert net.xy.tolist() == [list(node) for node in graph]


def test_positions_are_only_a_hint_unless_asked_for():
    graph = nx.DiGraph([(0, 1, {"capacity": Fraction(1, 2)})])
    nx.set_node_attributes(graph, {0: (1, 2, 3), 1: np.array([4, 5])}, "pos")
    assert Network.from_networkx(graph).xy.tolist() == [[1, 2], [4, 5]]
    graph.nodes[1]["pos"] = "45,6"
    assert Network.from_networkx(graph).xy is None
    with pytest.raises(ValueError, match="for node 1"):
        Network.from_networkx(graph, pos={0: (0, 0)})
    assert Network.from_networkx(nx.Graph()).n == 0


@pytest.mark.parametrize(
    "data, options, error, message",
    [
        ({"capacity": -1}, {}, ValueError, "edge 'a' - 'b' has capacity=-1"),
        ({"capacity": np.nan}, {}, ValueError, "capacity=nan"),
        ({"capacity": "3"}, {}, TypeError, "capacity='3'"),
        ({"weight": 3}, {"capacity": "wieght"}, ValueError, "no edge has the attribute 'wieght'"),
        ({}, {"vertex_capacity": "size"}, ValueError, "no node has"),
        ({}, {"vertex_capacity": [1, 1]}, TypeError, "node capacities"),
    ],
)
def test_bad_graphs(data, options, error, message):
    with pytest.raises(error, match=message):
        Network.from_networkx(nx.Graph([("a", "b", data)]), **options)


def test_capacities_from_functions_and_dicts():
    graph = nx.MultiGraph([("s", "a", {"lanes": 2}), ("a", "t", {"lanes": 3}), ("a", "t")])
    net = Network.from_networkx(
        graph, lambda u, v, data: 900 * data.get("lanes", 1), lambda node, _: {"a": 7}.get(node)
    )
    assert net.capacity.tolist() == [1800, 2700, 900] * 2
    assert net.vertex_capacity.tolist() == [nbflow.INF, 7, nbflow.INF]
    assert (net._origin.keys, len(net._origin.two_way)) == ([0, 0, 1], 3)
    assert Network.from_networkx(graph, "lanes", {"t": 4}).vertex_capacity[2] == 4
    with pytest.raises(ValueError, match="edge 's' - 'a' has capacity=-1"):
        Network.from_networkx(graph, lambda *_: -1)


def test_x_and_y_are_coordinates():
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: {"x": 1, "y": 2}, 1: {"x": 3.5}})
    assert Network.from_networkx(graph, 1).xy is None
    graph.nodes[1]["y"] = 4
    assert Network.from_networkx(graph, 1).xy.tolist() == [[1, 2], [3.5, 4]]
    assert Network.from_networkx(graph, 1, pos=None).xy is None


@pytest.mark.filterwarnings("error::UserWarning")
def test_capacities_that_were_not_found_are_told():
    graph = nx.Graph([("a", "b", {"rating": 1, "name": "x"})])
    with pytest.warns(UserWarning, match=r"no edge has .*'capacity'.*\(found: 'rating'\)"):
        Network.from_networkx(graph)
    for options in {"capacity": None}, {"vertex_capacity": 1}:
        assert Network.from_networkx(graph, **options).capacity.tolist() == [nbflow.INF] * 2
    graph.nodes["a"]["Capacity"] = 3
    with pytest.warns(UserWarning, match="no node has .*'Capacity'"):
        Network.from_networkx(graph, "rating")
