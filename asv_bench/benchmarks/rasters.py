"""asv: the time and memory of `raster_cut` against the number of cells.

``python -m asv_bench.benchmarks.rasters CELLS...`` prints the same figures.
"""

import math
import sys
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import nbflow
from nbflow.cli.terrain import terrain

from .measure import exponent, measure_job
from .scales import SCALE


def _land_bridge(cells: int) -> tuple[Any, Any, Any]:
    cost, west, east = terrain(cells, 0)
    return (cost / 7).astype(np.float32), west, east


def _two_discs(cells: int) -> tuple[Any, Any, Any]:
    """In noise, where the cheapest wall is long and rough."""
    side = math.isqrt(cells)
    cost = np.random.default_rng(0).random((side, side), np.float32)
    cost += 0.02
    sources, sinks, r = np.zeros(cost.shape, bool), np.zeros(cost.shape, bool), side // 10
    disc = np.hypot(*np.ogrid[-r:r, -r:r]) < r
    sources[2 * r : 4 * r, r : 3 * r] = sinks[5 * r : 7 * r, 6 * r : 8 * r] = disc
    return cost, sources, sinks


RASTERS = {"land bridge": _land_bridge, "two discs": _two_discs}
OPTIONS = {
    f"{links} neighbours{', flow' * flow}": {"connectivity": links, "flow": flow}
    for links, flow in product((4, 8), (False, True))
}


class Cost(NamedTuple):
    seconds: float
    bytes_a_cell: float  # at the peak, beyond the input


def raster_costs(sizes: list[int]) -> dict[tuple[str, str, int], Cost]:
    table = {}
    for raster, cells in product(RASTERS, sizes):
        problem = RASTERS[raster](cells)
        for name, options in OPTIONS.items():
            result, seconds, peak = measure_job(partial(nbflow.raster_cut, *problem, **options))
            if result.method != "walls":
                raise RuntimeError(f"{raster} took the route {result.method!r}")
            nbflow.verify(*problem, result)
            table[raster, name, cells] = Cost(seconds, peak / result.cut.size)
    return table


class RasterCut:
    params = [list(RASTERS), list(OPTIONS), SCALE.tuned_sizes]
    param_names, timeout = ["raster", "options", "cells"], 1800

    def setup_cache(self) -> dict[tuple[str, str, int], Cost]:
        return raster_costs(SCALE.tuned_sizes)

    def track_seconds(self, table: Any, raster: str, options: str, cells: int) -> float:
        return table[raster, options, cells].seconds

    def track_bytes_a_cell(self, table: Any, raster: str, options: str, cells: int) -> float:
        return table[raster, options, cells].bytes_a_cell

    def track_seconds_exponent(self, table: Any, raster: str, options: str) -> float:
        return exponent({n: table[raster, options, n].seconds for n in SCALE.tuned_sizes})

    vars(track_seconds).update(unit="seconds")
    vars(track_bytes_a_cell).update(unit="bytes")
    vars(track_seconds_exponent).update(
        unit="exponent", params=params[:2], param_names=param_names[:2]
    )


if __name__ == "__main__":
    for (raster, name, cells), cost in raster_costs([int(float(n)) for n in sys.argv[1:]]).items():
        print(f"{raster:12} {cells:11,} {name:20} {cost.seconds:8.3f} s {cost.bytes_a_cell:4.0f} B")
