"""Generated networks with the habits of real ones: chains, dead ends, flyovers and loads."""

import numpy as np
from scipy.sparse import coo_array, csgraph
from scipy.spatial import Delaunay, KDTree

from .families import INF, Case

Bounds = dict[str, np.ndarray]
QUESTIONS = "pair", "district", "evacuate"


def _backbone(n: int, links: float, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """Points, and a plane graph of `links` edges a point, which starts with a spanning tree."""
    xy = rng.random((n, 2))
    xy = xy[np.lexsort((xy[:, 0], np.floor(xy[:, 1] * n**0.25)))]
    start, neighbour = Delaunay(xy).vertex_neighbor_vertices
    u = np.repeat(np.arange(n, dtype=np.int32), np.diff(start))
    u, v = u[u < neighbour], neighbour[u < neighbour]
    weight = np.hypot(*(xy[u] - xy[v]).T) * rng.uniform(0.5, 1.5, u.size)
    tree = csgraph.minimum_spanning_tree(coo_array((weight, (u, v)), (n, n)))
    weight[np.isin(weight, tree.data)] = 0
    chosen = np.argsort(weight, kind="stable")[: int(links * n)]
    return xy, u[chosen].astype(np.int64), v[chosen].astype(np.int64)


def _express_links(xy: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pairs of points a few edges apart, so that a straight link crosses others."""
    starts = rng.choice(len(xy), count)
    return np.array([starts, KDTree(xy).query(xy[starts], [min(20, len(xy))])[1][:, 0]])


def _subdivide(
    xy: np.ndarray, u: np.ndarray, v: np.ndarray, pieces: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Cut each edge into pieces. Returns all points, the pieces' ends, and the edge of each."""
    edge = np.repeat(np.arange(u.size), pieces)
    step = np.arange(edge.size) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    inner = step > 0
    tail = np.where(inner, len(xy) + np.cumsum(inner) - 1, u[edge])
    head = np.where(step + 1 < pieces[edge], np.roll(tail, -1), v[edge])
    share = (step / pieces[edge])[inner, None]
    bends = xy[u[edge[inner]]] * (1 - share) + xy[v[edge[inner]]] * share
    return np.r_[xy, bends], tail, head, edge


def roads(n: int, question: str, seed: int = 0, chain: float = 5, flyovers: float = 0.03) -> Case:
    """About n vertices, `chain` to a street. Some streets are one-way.

    The question is from one junction to another, from district to district, or from the centre to
    the rim through junctions of finite capacity.
    """
    rng = np.random.default_rng(seed)
    links = 1.4 if chain > 1 else 1.9
    junctions = max(int(n / (1 + links * (chain - 1))), 30)
    xy, u, v = _backbone(junctions, links, rng)
    width = rng.choice([600, 1200, 1800], u.size, p=[0.6, 0.3, 0.1])
    express = _express_links(xy, int(flyovers * junctions), rng)
    (u, v), width = np.c_[[u, v], express], np.r_[width, np.full(express.shape[1], 4000)]
    u, v = np.where(rng.random(u.size) < 0.5, [u, v], [v, u])
    two_way = (np.arange(u.size) < junctions) | (rng.random(u.size) > 0.3)
    xy, u, v, street = _subdivide(xy, u, v, rng.geometric(1 / chain, u.size))
    back = two_way[street]
    tail, head = np.r_[u, v[back]], np.r_[v, u[back]]
    capacity, n = np.r_[width[street], width[street][back]], len(xy)
    entering, limit = np.bincount(head, capacity, n), np.full(n, INF)
    centre, west, east = (np.argsort(np.hypot(*(xy - (x, x)).T)) for x in (0.5, 0.2, 0.8))
    sources, sinks = west[: n // 25], east[: n // 25]
    if question == "pair":
        sources, sinks = (area[[entering[area].argmax()]] for area in (sources, sinks))
    elif question == "evacuate":
        sources, sinks = centre[: n // 10], centre[-(n // 20) :]
        limit[:junctions] = 1 + 0.6 * entering[:junctions]
        limit[sources] = limit[sinks] = INF
    return Case(tail, head, capacity, limit, sources, sinks, xy)


def power_grid(n: int, seed: int = 0) -> tuple[Case, Bounds]:
    """A load at most buses and a generator at one in eight; some lines are double, or cross."""
    rng = np.random.default_rng(seed)
    xy, u, v = _backbone(n, 1.15, rng)
    doubled = rng.random(u.size) < 0.08
    u, v = np.c_[[u, v], [u[doubled], v[doubled]], _express_links(xy, n // 20, rng)]
    capacity = np.tile(rng.lognormal(6, 0.8, u.size).astype(np.int64), 2)
    sources, sinks = np.flatnonzero(rng.random(n) < 0.125), np.flatnonzero(rng.random(n) < 0.6)
    bounds = {
        name: rng.lognormal(mean, 1, ends.size).astype(np.int64)
        for name, ends, mean in (("supply", sources, 6.3), ("demand", sinks, 4.5))
    }
    return Case(np.r_[u, v], np.r_[v, u], capacity, np.full(n, INF), sources, sinks, xy), bounds
