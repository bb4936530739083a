"""Race `grid_cut` against PyMaxflow, and `raster_cut` with many areas against thinhpf.

Every time includes building the solver's own graph from the arrays.
"""

import argparse
import math
from functools import partial

import numpy as np

from asv_bench.benchmarks.families import INF, Case
from asv_bench.benchmarks.measure import measure_job
from asv_bench.benchmarks.pictures import IMAGES, RASTERS, job
from asv_bench.peers import PEERS


def _pymaxflow(edges: list[np.ndarray], supply: np.ndarray, demand: np.ndarray) -> float:
    import maxflow

    kind = maxflow.GraphFloat if supply.dtype.kind == "f" else maxflow.GraphInt
    graph = kind(supply.size, sum(weights.size for weights in edges))
    nodes = graph.add_grid_nodes(supply.shape)
    for axis, weights in enumerate(edges):
        ends = (np.delete(nodes, end, axis).ravel() for end in (-1, 0))
        graph.add_edges(*ends, weights.ravel(), weights.ravel())
    graph.add_grid_tedges(nodes, supply, demand)
    value = graph.maxflow()
    graph.get_grid_segments(nodes)
    return value


def _cell_graph(cost: np.ndarray, sources: np.ndarray, sinks: np.ndarray) -> Case:
    passable = cost > 0
    ids = np.where(passable, np.cumsum(passable).reshape(cost.shape) - 1, -1)
    u, v = (np.append(np.delete(ids, end, 0), np.delete(ids, end, 1)) for end in (-1, 0))
    u, v = u[keep := (u >= 0) & (v >= 0)], v[keep]
    limit = np.where(sources | sinks, INF, cost)[passable]
    wide = np.full(2 * len(u), cost.max() + 1)
    return Case(np.append(u, v), np.append(v, u), wide, limit, ids[sources], ids[sinks], None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, default=10**6, help="cells")
    cells = parser.parse_args().n
    print(
        "| grid | nbflow, s | bytes a cell | peer | its time, s | lead |\n|---|---|---|---|---|---|"
    )
    for name, make in (IMAGES | RASTERS).items():
        given = make(cells)
        result, ours, peak_bytes = measure_job(job(name, given))
        if name in IMAGES:
            peer, run = "PyMaxflow", partial(_pymaxflow, *given)
        else:
            peer, run = "thinhpf", partial(PEERS["thinhpf"], _cell_graph(*given))
        value, theirs, _ = measure_job(run)
        assert math.isclose(value, result.value, rel_tol=1e-9), (name, value, result.value)
        memory = peak_bytes / result.source_side.size
        print(
            f"| {name} | {ours:.2f} | {memory:.0f} | {peer} | {theirs:.2f} | {theirs / ours:.1f}x |"
        )


if __name__ == "__main__":
    main()
