import pickle

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import ConvexHull, Delaunay

import nbflow
from nbflow import Network


def sphere(rng):
    points = rng.normal(size=(40, 3))
    return ConvexHull(points / np.linalg.norm(points, axis=1, keepdims=True)).simplices.tolist()


def disc(rng):
    return Delaunay(rng.random((40, 2))).simplices.tolist()


def quads(wrap):
    ids = wrap(np.arange(36).reshape(6, 6))
    corners = ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]
    return np.stack(corners, axis=-1).reshape(-1, 4).tolist()


def tube(rng):
    return quads(lambda ids: np.r_[ids, ids[:1]])


def polygons(rng):
    """Two pieces, one of them with a hole."""
    plate = quads(lambda ids: ids)
    a, b, c, d = plate.pop(0)
    del plate[11]
    return [*plate, [a, b, c], [a, c, d], [36, 37, 38, 39, 40]]


def bow_tie(rng):
    return [[0, 1, 2], [0, 3, 4], [0, 4, 5], [0, 6, 7]]


def torus(rng):
    return quads(lambda ids: np.pad(ids, (0, 1), "wrap"))


def moebius(rng):
    return quads(lambda ids: np.r_[ids, ids[:1, ::-1]])


def fin(rng):
    return [[0, 1, 2], [0, 1, 3], [0, 1, 4]]


def touching_cones(rng):
    return [[0, 1, 2], [0, 2, 3], [0, 3, 1], [0, 4, 5], [0, 5, 6], [0, 6, 4]]


def riddled(rng):
    return [face for face in sphere(rng) if rng.random() < 0.6]


PLANE = [sphere, disc, tube, polygons, bow_tie]


@pytest.mark.parametrize("shape", [*PLANE, torus, moebius, fin, touching_cones, riddled])
@pytest.mark.parametrize("share_reversed", [0, 0.5])
def test_edges_embedding_and_flow(shape, share_reversed):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        faces = [face[:: -1 if rng.random() < share_reversed else 1] for face in shape(rng)]
        graph = nx.empty_graph(42)
        for face in faces:
            nx.add_cycle(graph, face, capacity=1)
        net = Network.from_mesh(rng.random((42, 3)), faces, 1)  # the points are no help
        edges = sorted(map(sorted, graph.edges))
        assert np.c_[net.tail, net.head].tolist() == edges + [edge[::-1] for edge in edges]
        net = pickle.loads(pickle.dumps(net))
        assert net.is_planar == nx.is_planar(graph)
        assert net._topology.drawn or shape not in PLANE
        s, t = faces[0][0], faces[0][1]
        assert nbflow.max_flow(net, s, t).value == nx.maximum_flow_value(graph, s, t)


def test_short_faces_may_be_masked_or_repeat_a_corner():
    points = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0]]
    plain = Network.from_mesh(points, [[0, 1, 2, 3], [1, 4, 2]], vertex_capacity=range(5))
    assert plain.xy.tolist() == points and plain.vertex_capacity.tolist() == [0, 1, 2, 3, 4]
    for faces in (
        np.ma.masked_less([[0, 1, 2, 3], [1, 4, 2, -1]], 0),
        np.array([[0, 1, 2, 3], [1, 4, 2, 2]], np.uint8),
    ):
        net = Network.from_mesh(points, faces)
        assert (net.tail.tolist(), net.head.tolist()) == (plain.tail.tolist(), plain.head.tolist())
    assert Network.from_mesh(points, []).tail.size == 0


@pytest.mark.parametrize(
    "points, faces, error, message",
    [
        (
            np.eye(3),
            [[0, 1, 2], [0, 1, 3]],
            ValueError,
            r"faces\[1\] has vertex 3, but there are 3",
        ),
        (np.eye(3), np.array([[0, 1, -1]]), ValueError, "has vertex -1"),
        (np.eye(3), [[0, 1]], ValueError, "at least 3"),
        (np.eye(3), [0, 1, 2], TypeError, "for each face"),
        (np.eye(3), [[0, 1, 1.5]], TypeError, "integer"),
        (np.eye(4), [[0, 1, 2]], ValueError, r"points must have shape \(n, 2\) or \(n, 3\)"),
    ],
)
def test_bad_input(points, faces, error, message):
    with pytest.raises(error, match=message):
        Network.from_mesh(points, faces)
