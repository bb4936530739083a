"""Undirected graphs of about n vertices, for the benchmark families to put capacities on."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.spatial import ConvexHull, Delaunay


class Graph(NamedTuple):
    u: np.ndarray  # the two ends of each edge
    v: np.ndarray
    points: np.ndarray  # per vertex, in the unit square or cube

    @property
    def side(self) -> int:
        return round(len(self.points) ** 0.5)


def lattice(*shape: int, wrap: tuple[int, ...] = ()) -> Graph:
    """A box of vertices, numbered row by row; the axes in `wrap` close up into cycles."""
    ids = np.arange(np.prod(shape)).reshape(shape)
    u, v = [], []
    for axis in reversed(range(ids.ndim)):
        kept = range(shape[axis] - (axis not in wrap))
        u.append(ids.take(kept, axis).ravel())
        v.append(np.roll(ids, -1, axis).take(kept, axis).ravel())
    points = np.stack(np.unravel_index(ids.ravel(), shape)[::-1], axis=1)
    return Graph(np.concatenate(u), np.concatenate(v), points / points[-1])


def grid(n: int, rng: Generator) -> Graph:
    return lattice(round(n**0.5), round(n**0.5))


def strip(n: int, rng: Generator) -> Graph:
    """Sixteen long rows."""
    return lattice(16, n // 16)


def tube(n: int, rng: Generator) -> Graph:
    """Concentric cycles of equal length, joined by spokes."""
    side = round(n**0.5)
    u, v, points = lattice(side, side, wrap=(1,))
    spot = (0.25 + points[:, 1] / 4) * np.exp(2j * np.pi * points[:, 0] * (side - 1) / side)
    return Graph(u, v, 0.5 + np.c_[spot.real, spot.imag])


def mesh(n: int, rng: Generator) -> Graph:
    """The Delaunay triangulation of random points in a square with an even rim."""
    side = round(n**0.5)
    rim = np.linspace(0, 1, side)[:-1]
    zero, one = np.zeros_like(rim), np.ones_like(rim)
    border = np.c_[np.r_[rim, one, 1 - rim, zero], np.r_[zero, rim, one, 1 - rim]]
    margin = 0.5 / side
    xy = np.r_[border, rng.uniform(margin, 1 - margin, (n - len(border), 2))]
    xy = xy[np.lexsort((xy[:, 0], np.floor(xy[:, 1] * side)))]
    start, neighbour = Delaunay(xy).vertex_neighbor_vertices
    u = np.repeat(np.arange(n), np.diff(start))
    return Graph(u[u < neighbour], neighbour[u < neighbour].astype(np.int64), xy)


def sphere(n: int, rng: Generator) -> Graph:
    """A closed triangulated surface: planar, but with no flat drawing to go by."""
    points = rng.standard_normal((n, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    band = np.floor(np.arccos(points[:, 2]) * n**0.5 / np.pi)
    points = points[np.lexsort((np.arctan2(points[:, 1], points[:, 0]), band))]
    corners = np.sort(ConvexHull(points).simplices.astype(np.int64), axis=1)
    sides = np.sort(corners[:, [0, 0, 1]] * n + corners[:, [1, 2, 2]], axis=None)
    u, v = np.divmod(sides[::2], n)  # each edge is a side of two triangles
    return Graph(u, v, (points + 1) / 2)


def overpasses(n: int, rng: Generator) -> Graph:
    """A grid that ten short edges over other edges make non-planar, as on a road map."""
    plain = grid(n, rng)
    row, col = rng.integers(0, plain.side - 3, (2, 10))
    start = row * plain.side + col
    return plain._replace(u=np.r_[plain.u, start], v=np.r_[plain.v, start + 2 * plain.side + 3])


def volume(n: int, rng: Generator) -> Graph:
    """A cube of voxels, far from planar."""
    return lattice(*[round(n ** (1 / 3))] * 3)
