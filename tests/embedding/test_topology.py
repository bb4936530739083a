import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

from nbflow import Network
from nbflow.embedding.plane import trace_faces
from nbflow.embedding.topology import LeafTopology
from nbflow.embedding.unpacked import unpack
from tests.support.plane import plane_graph


def drawing(seed, hub_degree=0):
    """A thinned triangulation, or a wheel, with parallel and opposite arcs and loops."""
    rng = np.random.default_rng(seed)
    xy = rng.random((40, 2))
    if hub_degree:
        turn = 2 * np.pi * rng.permutation(hub_degree) / hub_degree
        xy = np.r_[np.c_[np.cos(turn), np.sin(turn)], [[0.01, 0.02]]]
    start, head = Delaunay(xy).vertex_neighbor_vertices
    arcs = np.c_[np.repeat(np.arange(len(xy)), np.diff(start)), head]
    arcs = arcs[rng.integers(len(arcs), size=int(len(arcs) * rng.choice([0.2, 1, 3])))]
    return np.r_[arcs, [[3, 3]]].T, xy


def cyclic_orders(graph):
    tail = graph.tail.tolist()
    return {(tail[d], tail[d ^ 1]): tail[graph.succ[d] ^ 1] for d in range(len(tail))}


def check_embedding(topology):
    """Faces, components and the arcs of each dart. Returns the plane graph."""
    embedding = topology.embedding()
    graph, arc = unpack(embedding)
    simple = nx.Graph(graph.tail.reshape(-1, 2).tolist())
    faces = len(trace_faces(graph.succ).first)
    assert len(embedding.face_dart) == faces
    assert len(simple) - simple.size() + faces == 2 * nx.number_connected_components(simple)
    for part in nx.connected_components(simple):
        assert set(embedding.component[list(part)]) == {min(part)}
    darts = embedding.darts
    assert (darts["right"][darts["next"]] == darts["right"]).all()
    listed = []
    for d, a in enumerate(arc):
        while a >= 0:
            assert (topology.tail[a], topology.head[a]) == (graph.tail[d], graph.tail[d ^ 1])
            listed.append(a)
            a = embedding.parallel[a] - 1
    assert sorted(listed) == np.flatnonzero(topology.tail != topology.head).tolist()
    return graph


@pytest.mark.parametrize("hub_degree", [0, 8, 9, 32, 70])
@pytest.mark.parametrize("seed", range(6))
def test_coordinates_give_the_order_of_the_drawing(seed, hub_degree):
    (tail, head), xy = drawing(seed, hub_degree)
    topology = Network(tail, head, xy=xy)._topology
    graph = check_embedding(topology)
    assert topology.drawn
    assert cyclic_orders(graph) == cyclic_orders(plane_graph(graph.tail.reshape(-1, 2), xy))


@pytest.mark.parametrize("seed", range(6))
def test_a_rotation_is_kept(seed):
    (tail, head), xy = drawing(seed)
    rotation = []
    for v in range(len(xy)):
        arcs = np.flatnonzero((tail == v) != (head == v))
        other = tail[arcs] + head[arcs] - v
        angle = np.arctan2(*(xy[other] - xy[v]).T[::-1])
        rotation.append(arcs[np.lexsort((np.where(v < other, arcs, -arcs), angle))])
    graph = check_embedding(Network(tail, head, rotation=rotation)._topology)
    assert cyclic_orders(graph) == cyclic_orders(plane_graph(graph.tail.reshape(-1, 2), xy))


@pytest.mark.parametrize("spoil", [None, np.nan, np.inf, 1e308, 0.0, "shuffle"])
@pytest.mark.parametrize("seed", range(4))
def test_false_coordinates_are_dropped(seed, spoil):
    (tail, head), xy = drawing(seed, 40 * (seed % 2))
    if spoil == "shuffle":
        np.random.default_rng(seed).shuffle(xy)
    elif spoil is not None:
        xy[::2], xy[1::4] = spoil, -spoil
    check_embedding(Network(tail, head, xy=None if spoil is None else xy)._topology)


@pytest.mark.parametrize("graph", [nx.complete_graph(5), nx.petersen_graph()])
def test_not_planar_beside_a_planar_component(graph):
    tail, head = np.array([*graph.edges, (20, 21)]).T
    assert not Network(tail, head, xy=np.random.default_rng(0).random((22, 2))).is_planar


@pytest.mark.parametrize("seed", range(6))
def test_leaves_keep_the_graph_plane(seed):
    (tail, head), xy = drawing(seed)
    fed, drained = np.random.default_rng(seed).integers(len(xy), size=(2, 12))
    base = Network(tail, head, xy=xy)._topology
    check_embedding(LeafTopology(base, fed, drained, np.r_[fed, drained]))
