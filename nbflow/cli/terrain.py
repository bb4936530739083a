"""The demo's landscape: a land bridge with lakes, where a barrier is cheap in the valleys."""

import numpy as np

from nbflow._base.types import BoolArray, FloatArray, IntArray

_WIDTH = 1.6  # of the map, whose height is 1
_OCTAVES = 7


def _noise(rng: np.random.Generator, x: FloatArray, y: FloatArray, fading: float) -> FloatArray:
    """Random lattices, each twice as fine as the last, blended smoothly and summed."""
    total = np.zeros((len(y), len(x)), np.float32)
    for octave in range(_OCTAVES):
        cells = 4 * 2**octave
        layer = rng.standard_normal((cells + 2, int(cells * _WIDTH) + 3), np.float32)
        layer *= fading**octave
        for position in x, y:  # interpolate along one axis, then turn to the other
            part, at = np.modf(position * cells + rng.random())
            weight, low = (part**2 * (3 - 2 * part)).astype(np.float32), at.astype(np.intp)
            layer = (layer[:, low] * (1 - weight) + layer[:, low + 1] * weight).T
        total += layer
    return total.astype(float)


def shape_of(size: int) -> tuple[int, int]:
    """A grid with the map's proportions and at least `size` cells."""
    rows = max(round((size / _WIDTH) ** 0.5), 1)
    return rows, -(-size // rows)


def terrain(size: int, seed: int) -> tuple[IntArray, BoolArray, BoolArray]:
    """Costs, with 0 for water, and the source and sink areas. A seed gives one map at any size."""
    rng = np.random.default_rng(seed)
    rows, columns = shape_of(size)
    x, y = (np.arange(columns) + 0.5) * _WIDTH / columns, (np.arange(rows) + 0.5) / rows
    relief, ridges = _noise(rng, x, y, 0.6), _noise(rng, x, y, 0.55)
    east, north = 2 * x / _WIDTH - 1, 1 - 2 * y[:, None]  # each from -1 to 1
    height = 1.1 + 0.9 * relief + 1.5 * east**2 + 6 * east**10 - 6 * north**6
    cost = 10 + 150 * np.minimum(abs(ridges), 1.5) + 250 * east**2
    depth = np.maximum(0.07 + 0.025 * ridges.clip(-2, 2), 2 / columns)
    sources, sinks = east < depth - 1, east > 1 - depth
    return np.where(height > 0, cost, 0).astype(np.int64), sources, sinks
