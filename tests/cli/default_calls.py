"""Run `nbflow compile`, then default calls on other input, and print the kernels that those add."""

import itertools
import sys

import numpy as np
from numba.core.dispatcher import Dispatcher

import nbflow
from asv_bench.benchmarks import lifelike
from asv_bench.benchmarks.families import FAMILIES, make
from nbflow.cli import main


def loaded():
    return {
        (item.py_func.__module__, item.__name__, signature)
        for name, module in list(sys.modules.items())
        if name.startswith("nbflow.")
        for item in vars(module).values()
        if isinstance(item, Dispatcher)
        for signature in item.signatures
    }


def networks(n):
    for name in FAMILIES:
        yield make(name, n), {}
    yield lifelike.roads(n, "district"), {}
    yield lifelike.power_grid(n)


def call_everything(n):
    for case, bounds in networks(n):
        net = nbflow.Network(*case[:4], xy=case.xy)
        for solver in nbflow.min_cut, nbflow.max_flow:
            solver(net, case.sources, case.sinks, **bounds)
    nbflow.sensitivity(net, case.sources, case.sinks, **bounds)
    live = nbflow.LiveFlow(net, case.sources, case.sinks, **bounds)
    live.set_capacity(live.result().cut_arcs[:3], 0)
    live.set_demand(case.sinks[0], 5)
    list(itertools.islice(nbflow.min_cuts(net, case.sources, case.sinks, **bounds), 3))
    side = int(n**0.5)
    rng = np.random.default_rng(0)
    areas = np.zeros((side, side), int)
    areas[:, 0], areas[:, -1], areas[20:25, 20:25], areas[40:43, 50:60] = 1, 2, 3, 4
    for dtype in np.uint8, np.int32, np.int64, np.float32, np.float64:
        cost = (1 + 99 * rng.random((side, side))).astype(dtype)
        for connectivity in 4, 8:
            for sources, sinks in ([1], [2]), ([3], [4]), ([1, 4], [2, 3]):
                ends = np.isin(areas, sources), np.isin(areas, sinks)
                nbflow.raster_cut(cost, *ends, connectivity=connectivity)
        nbflow.pairwise_cuts(cost, areas)
        nbflow.grid_cut([cost[1:], cost[:, 1:]], cost, cost.T)


if __name__ == "__main__":
    assert main(["compile"]) == 0
    before = loaded()
    call_everything(int(sys.argv[1]))
    print("added:", *sorted(f"{module}.{name}" for module, name, _ in loaded() - before))
