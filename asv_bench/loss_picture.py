"""Draw docs/losses.png, the loss map of a generated town's evacuation.

Run it as ``python -m asv_bench.loss_picture``.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array
from scipy.spatial import Delaunay, KDTree

import nbflow

_CENTRES = np.array([[-0.35, 0.3], [0.3, -0.28], [0.85, 0.42], [-0.95, -0.38]])
_BRIDGES = -1.1, -0.55, -0.12, 0.2, 0.62, 1.15
_EXITS = [(-1.5, 0.15), (0.15, 0.9), (1.4, -0.4), (-0.3, -0.9)]
_CARS = 20  # that leave from each junction
_HALF_SIZE = np.array([1.5, 0.9])


def _river(x: NDArray[np.float64]) -> NDArray[np.float64]:
    return 0.2 * np.sin(2.6 * x + 0.3) + 0.06 * np.sin(6 * x)


def _junctions(rng: Generator) -> NDArray[np.float64]:
    """Evenly scattered, closer together near a centre, and none in the river."""
    xy = rng.uniform(-1, 1, (60_000, 2)) * _HALF_SIZE
    away = np.linalg.norm(xy[:, None] - _CENTRES, axis=2) * [1, 0.9, 1.7, 1.8]
    spacing = 0.014 + 0.042 * away.min(axis=1)
    angle, reach = np.arctan2(*(xy / _HALF_SIZE).T[::-1]), np.linalg.norm(xy / _HALF_SIZE, axis=1)
    is_free = (abs(xy[:, 1] - _river(xy[:, 0])) > 0.05) & (reach < 0.96 + 0.04 * np.sin(5 * angle))
    tree, chosen = KDTree(xy), []
    for point in range(len(xy)):
        if is_free[point]:
            chosen.append(point)
            is_free[tree.query_ball_point(xy[point], spacing[point])] = False
    return xy[chosen]


def _streets(xy: NDArray[np.float64]) -> NDArray[np.int64]:
    """The sides of Delaunay triangles that are the longest of none, and a few bridges."""
    corners = Delaunay(xy).simplices
    sides = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=2), axis=2)
    length = np.linalg.norm(xy[sides[..., 0]] - xy[sides[..., 1]], axis=2)
    dropped = sides[(length == length.max(axis=1, keepdims=True)) | (length > 0.12)]
    ends = np.array(sorted(set(map(tuple, sides.reshape(-1, 2))) - set(map(tuple, dropped))))
    is_north = xy[:, 1] > _river(xy[:, 0])
    bridges = [
        [
            np.where(bank, np.hypot(*(xy - (x, y)).T), np.inf).argmin()
            for bank in (is_north, ~is_north)
        ]
        for x, y in zip(_BRIDGES, _river(np.array(_BRIDGES)), strict=True)
    ]
    return np.r_[ends[is_north[ends[:, 0]] == is_north[ends[:, 1]]], bridges]


def _capacities(
    xy: NDArray[np.float64], ends: NDArray[np.int64], exits: NDArray[np.int64], rng: Generator
) -> NDArray[np.int64]:
    """A street is about as wide as its traffic asks, when everyone drives to the nearest exit."""
    n, (u, v) = len(xy), ends.T.astype(np.int32)
    length, traffic = np.linalg.norm(xy[u] - xy[v], axis=1), np.zeros(len(ends))
    for _ in range(3):  # trips prefer the roads that earlier trips have widened
        times = csr_array((length / (1 + traffic) ** 0.15, (u, v)), shape=(n, n))
        distance, parent, _ = csgraph.dijkstra(times, False, exits, True, min_only=True)
        behind = np.ones(n)
        for vertex in np.argsort(-distance):
            if parent[vertex] >= 0:
                behind[parent[vertex]] += behind[vertex]
        traffic = np.where(parent[u] == v, behind[u], 0) + np.where(parent[v] == u, behind[v], 0)
    return np.rint(_CARS * (0.7 + traffic * rng.uniform(0.8, 1.4, len(ends)))).astype(np.int64)


def main() -> None:
    rng = np.random.default_rng(3)
    xy = _junctions(rng)
    ends = _streets(xy)
    exits = KDTree(xy).query(_EXITS)[1]
    capacity = _capacities(xy, ends, exits, rng)
    net = nbflow.Network(*np.r_[ends, ends[:, ::-1]].T, np.tile(capacity, 2), xy=xy)
    result = nbflow.sensitivity(net, np.setdiff1d(np.arange(net.n), exits), exits, supply=_CARS)
    figure = Figure(figsize=(11, 6.6), layout="constrained")
    nbflow.plot(net, result, ax=figure.subplots())
    figure.savefig(Path(__file__).parent.parent / "docs" / "losses.png", dpi=130)


if __name__ == "__main__":
    main()
