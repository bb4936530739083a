"""asv: `grid_cut` on made-up photographs and scans, and `raster_cut` with many areas."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

import nbflow

from .measure import measure_job
from .scales import SCALE

Image = tuple[list[np.ndarray], np.ndarray, np.ndarray]
Raster = tuple[np.ndarray, np.ndarray, np.ndarray]


def _field(rng: np.random.Generator, shape: tuple[int, ...], grain: float) -> np.ndarray:
    field = ndimage.gaussian_filter(rng.normal(size=shape), grain)
    return (field - field.mean()) / field.std()


def image(cells: int, axes: int, pulled: bool, seed: int = 0) -> Image:
    """Bright blobs in texture and noise, with contrast weights and seeds in and around the blobs.

    If `pulled`, every cell also leans to the side whose brightness it is nearer to.
    """
    rng, shape = np.random.default_rng(seed), (round(cells ** (1 / axes)),) * axes
    blobs = _field(rng, shape, shape[0] / 16)
    grey = 30 * (blobs > 0.3) + 12 * _field(rng, shape, 2) + rng.normal(0, 2, shape)
    steps = [np.diff(grey, axis=axis) ** 2 for axis in range(axes)]
    edges = [1 + (1000 * np.exp(-step / (2 * step.mean()))).astype(np.int32) for step in steps]
    pull = (pulled * (grey - 15)).astype(np.int32)
    pull[blobs > 1.5], pull[blobs < -1.5] = 10_000, -10_000
    return edges, pull.clip(0), (-pull).clip(0)


def raster(cells: int, share: float, seed: int = 0) -> Raster:
    """Five classes of land cover with lakes. Patches of each kind of area cover this share."""
    rng, shape = np.random.default_rng(seed), (round(cells**0.5),) * 2
    cover = _field(rng, shape, 8) + 0.5 * _field(rng, shape, 1.5)
    cost = np.array([0, 10, 35, 50, 400, 10_000])[np.digitize(cover, [-1.8, -0.9, -0.2, 0.4, 1])]
    areas = _field(rng, shape, shape[0] / 60)
    low, high = np.quantile(areas, [share, 1 - share])
    sources = (areas > high) & (cost > 0)
    return cost, sources, (areas < low) & (cost > 0) & ~ndimage.binary_dilation(sources)


def _as_floats(edges: list[np.ndarray], supply: np.ndarray, demand: np.ndarray) -> Image:
    return [weights / 7 for weights in edges], supply / 7, demand / 7


IMAGES: dict[str, Callable[[int], Image]] = {
    "photo, seeds": lambda cells: image(cells, 2, False),
    "photo, pulls": lambda cells: image(cells, 2, True),
    "photo, pulls, floats": lambda cells: _as_floats(*image(cells, 2, True)),
    "scan, seeds": lambda cells: image(cells, 3, False),
    "scan, pulls": lambda cells: image(cells, 3, True),
}
RASTERS: dict[str, Callable[[int], Raster]] = {
    "small areas": lambda cells: raster(cells, 0.02),
    "large areas": lambda cells: raster(cells, 0.15),
}


def job(name: str, given: Any) -> Callable[[], Any]:
    if name in IMAGES:
        return partial(nbflow.grid_cut, *given)
    return partial(nbflow.raster_cut, *given, flow=False)


class SearchTrees:
    params, param_names, timeout = [[*IMAGES, *RASTERS]], ["grid"], 900

    def setup_cache(self) -> dict[str, tuple[float, float, float]]:
        table = {}
        for name, make in (IMAGES | RASTERS).items():
            result, seconds, peak_bytes = measure_job(job(name, make(max(SCALE.n, 10_000))))
            assert "grid-trees" in result.method, f"{name} ran {result.method}"
            cells = result.source_side.size
            table[name] = seconds, peak_bytes / cells, result.stats["tree_work"] / cells
        return table

    def track_seconds(self, table: dict[str, tuple[float, float, float]], grid: str) -> float:
        return table[grid][0]

    def track_bytes_a_cell(self, table: dict[str, tuple[float, float, float]], grid: str) -> float:
        return table[grid][1]

    def track_work_a_cell(self, table: dict[str, tuple[float, float, float]], grid: str) -> float:
        return table[grid][2]

    track_seconds.unit = "seconds"
    track_bytes_a_cell.unit = "bytes"
    track_work_a_cell.unit = "steps"
