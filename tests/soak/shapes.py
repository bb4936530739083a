"""Small simple graphs with straight-line drawings, for the soak to build networks on."""

import cmath
import functools
import itertools
import math
from typing import NamedTuple

import networkx as nx
from scipy.spatial import Delaunay


class Shape(NamedTuple):
    edges: list  # pairs (u, v) with u < v
    xy: list
    around: list  # per vertex: its neighbours, counter-clockwise


def _drawn(edges, points):
    edges = sorted({(min(u, v), max(u, v)) for u, v in edges})
    around = [[] for _ in points]
    for u, v in edges:
        around[u].append(v)
        around[v].append(u)
    for v, neighbours in enumerate(around):
        neighbours.sort(key=lambda w: cmath.phase(points[w] - points[v]))
    return Shape(edges, [(p.real, p.imag) for p in points], around)


def triangulation(rng, n):
    xy = [(rng.random(), rng.random()) for _ in range(n)]
    triangles = Delaunay(xy).simplices.tolist()
    edges = [pair for corners in triangles for pair in itertools.combinations(corners, 2)]
    return _drawn(edges, [complex(*p) for p in xy])


def grid(rng, n):
    """From a path to a square, perhaps with some diagonals."""
    width, diagonals = rng.randint(1, math.isqrt(n)), rng.choice([0, 0, 0.5])
    edges = [(v, v + 1) for v in range(n - 1) if (v + 1) % width]
    edges += [(v, v + width) for v in range(n - width)]
    for v in range(n - width - 1):
        if (v + 1) % width and rng.random() < diagonals:
            edges.append(rng.choice([(v, v + width + 1), (v + 1, v + width)]))
    return _drawn(edges, [complex(*divmod(v, width)) for v in range(n)])


def web(rng, n):
    """Nested cycles around a hub: from a wheel to nested triangles."""
    spokes = rng.randint(3, max(3, n - 1))
    points, edges = [0j], []
    for ring, spoke in itertools.product(range(max(1, (n - 1) // spokes)), range(spokes)):
        v = len(points)
        points.append(cmath.rect(1 + ring, 2 * math.pi * spoke / spokes))
        edges += [(v, v - spokes if ring else 0), (v, v - spoke + (spoke + 1) % spokes)]
    return _drawn(edges, points)


def stacked(rng, n):
    """Each vertex goes inside a triangle, which makes hubs and separating triangles."""
    points, edges, faces = [0j, 1 + 0j, 1j], [(0, 1), (1, 2), (0, 2)], [(0, 1, 2)]
    for v in range(3, n):
        a, b, c = faces.pop(rng.randrange(len(faces)))
        points.append((points[a] + points[b] + points[c]) / 3)
        edges += [(a, v), (b, v), (c, v)]
        faces += [(a, b, v), (b, c, v), (a, c, v)]
    return _drawn(edges, points)


PLANAR = [triangulation, triangulation, grid, grid, web, stacked]


@functools.cache
def _atlas():
    return [graph for graph in nx.graph_atlas_g() if len(graph) and nx.is_planar(graph)]


ATLAS_SIZE = 1015  # the planar graphs on 1 to 7 vertices


@functools.cache
def from_atlas(index):
    graph = _atlas()[index]
    place = nx.planar_layout(graph)
    return _drawn(graph.edges, [complex(*place[v]) for v in range(len(graph))])


def with_crossings(rng, shape, hubs):
    """The shape with random edges from `hubs` added. It is planar without them."""
    n = len(shape.xy)
    extra = [(u, v) for u in hubs for v in rng.sample(range(n), rng.randint(1, min(n, 8)))]
    edges = shape.edges + [(u, v) for u, v in extra if u != v]
    return _drawn(edges, [complex(*p) for p in shape.xy])


def one_face(rng, shape):
    """The vertices of a random face."""
    if not shape.edges:
        return list(range(len(shape.xy)))
    dart = start = rng.choice(shape.edges)[:: rng.choice([1, -1])]
    corners = set()
    while not corners or dart != start:
        u, v = dart
        corners.add(u)
        dart = v, shape.around[v][shape.around[v].index(u) - 1]
    return sorted(corners)
