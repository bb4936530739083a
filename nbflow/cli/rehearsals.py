"""Generated questions that between them take every default route, and so compile its kernels.

Each function yields after each step, for a sign of progress.
"""

import contextlib
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nbflow
from nbflow._base.types import IntArray
from nbflow.cli.terrain import terrain
from nbflow.network import Network

Steps = Iterator[object]


def _mesh(side: int) -> tuple[IntArray, IntArray, NDArray[Any]]:
    """The tails, heads and coordinates of a square grid with arcs both ways."""
    cell = np.arange(side**2).reshape(side, side)
    low, high = np.append(cell[:, :-1], cell[:-1]), np.append(cell[:, 1:], cell[1:])
    return (
        np.append(low, high),
        np.append(high, low),
        np.column_stack(np.divmod(cell.ravel(), side)),
    )


def _sizes(*shape: int) -> IntArray:
    return np.random.default_rng(shape).integers(1, 100, shape)


def _solve_every_way(net: Network, sources: Any, sinks: Any, **bounds: Any) -> Steps:
    yield nbflow.flow_paths(net, nbflow.max_flow(net, sources, sinks, **bounds))
    sides: tuple[Any, ...] = None, "source", "sink"
    for solver, side in product((nbflow.min_cut, nbflow.max_flow), sides):
        result = solver(net, sources, sinks, side=side, **bounds)
    yield result


def _networks() -> Steps:
    tail, head, xy = _mesh(12)
    net = Network(tail, head, _sizes(tail.size), _sizes(len(xy)))
    yield from _solve_every_way(net, 0, net.n - 1)
    yield from _solve_every_way(net, np.arange(40), np.arange(30, 90), supply=9, demand=7.5)


def _planar() -> Steps:
    """Large enough for a search from both ends. Labels have 32 bits or 64, by the capacities."""
    side = 400
    tail, head, xy = _mesh(side)
    cell = np.arange(side**2).reshape(side, side)
    questions = [
        (cell[0], cell[-1]),
        (cell[30:50, 30:50].ravel(), cell[90:120, 90:120].ravel()),
        (cell[[20, 130], [20, 130]], cell[[20, 130], [130, 20]]),
    ]
    for drawing, scale in (xy, 1), (None, 2**36):
        net = Network(
            tail, head, scale * _sizes(tail.size), 2 * scale * _sizes(len(xy)), xy=drawing
        )
        for sources, sinks in questions:
            yield nbflow.min_cut(net, sources, sinks), nbflow.max_flow(net, sources, sinks)
        yield from _solve_every_way(net, cell[40, 40], cell[90, 90], supply=1000 * scale)
    quads = np.stack([cell[:-1, :-1], cell[1:, :-1], cell[1:, 1:], cell[:-1, 1:]], axis=2)
    yield nbflow.max_flow(Network.from_mesh(xy, quads.reshape(-1, 4), 1), cell[0], cell[-1])


def _fallbacks() -> Steps:
    """What takes over where a default route passes its budget, which no small question does."""
    from nbflow.core.cycles import cancel_cycles
    from nbflow.core.darts import dart_graph
    from nbflow.core.problem import Problem
    from nbflow.general.engine import solve_general
    from nbflow.grid.trees.lattice import axis_lattice
    from nbflow.grid.trees.saturate import saturate_lattice
    from nbflow.laps.fallback import finish_pairs
    from nbflow.laps.pairs import RingFlow
    from nbflow.laps.regions import find_regions
    from nbflow.laps.ring_dual import new_dual
    from nbflow.laps.solver import ring_flow

    tail, head, xy = _mesh(12)
    capacities = _sizes(tail.size), _sizes(len(xy))
    topology = Network(tail, head, xy=xy)._topology
    problem = Problem(topology.tail, topology.head, *capacities, np.array([30]), np.array([90]))
    yield solve_general(problem, stats=Counter())
    embedding, regions = topology.embedding(), find_regions(problem, 2)
    assert embedding is not None and regions is not None
    ring = RingFlow(embedding, new_dual(embedding, *capacities, False), regions, Counter())
    yield finish_pairs(problem, ring, [(0, 1)], Counter())
    for scale in 1, 2**36:
        scaled = problem._replace(
            capacity=scale * capacities[0], vertex_capacity=scale * capacities[1]
        )
        yield ring_flow(scaled, topology, regions, Counter())
    yield cancel_cycles(dart_graph(2, np.array([0, 1, 1, 0])), np.array([1, -1, 1, -1]), walk=False)
    for dtype in np.int32, np.int64:
        yield saturate_lattice(axis_lattice((2, 2), dtype), 1, None, True, Counter())


def _rasters() -> Steps:
    """Areas at the edges, inland, and many of each; with costs of each width and kind."""
    cost, west, east = terrain(40_000, 0)
    inland = np.zeros(cost.shape, int)
    inland[60:70, 60:70], inland[80:90, 180:190] = 1, 2
    many = np.zeros(cost.shape, int)
    many[40:120:20, 40:200:30], many[50:120:20, 55:200:30] = 1, 2
    questions = (west, east), (inland == 1, inland == 2), (many == 1, many == 2)
    costs = cost, cost * 2**36, cost / 7
    for connectivity, grid in product((4, 8), costs):
        for ends in questions:
            nbflow.raster_cut(grid, *ends, connectivity=connectivity, flow=False)
            result = nbflow.raster_cut(grid, *ends, connectivity=connectivity, side="sink")
        yield result
    with contextlib.suppress(nbflow.UnboundedFlowError):  # a kernel finds the error's path
        nbflow.raster_cut(np.full(cost.shape, np.inf), west, east)


def _images() -> Steps:
    shapes = (9, 9, 9), (200, 200)
    for shape, scale in product(shapes, (1, 2**30, 0.5)):
        supply, demand = scale * _sizes(2, *shape)
        yield nbflow.grid_cut([10 * scale] * len(shape), supply, demand)


def _analysis() -> Steps:
    tail, head, xy = _mesh(12)
    net, sources, sinks = Network(tail, head, 1, 2), np.arange(12), len(xy) - 1 - np.arange(12)
    yield list(islice(nbflow.min_cuts(net, sources, sinks), 3))
    net = net.with_capacities(_sizes(tail.size), _sizes(net.n))
    for bound in None, 30:
        yield nbflow.sensitivity(net, sources, sinks, supply=bound, demand=bound)
        live = nbflow.LiveFlow(net, sources, sinks, supply=bound, demand=bound)
        for amount in 0, 50:
            live.set_capacity(np.arange(0, tail.size, 7), amount)
            live.set_vertex_capacity(70, amount)
            if bound:
                live.set_supply(0, amount)
            yield live.result()


def _files() -> Steps:
    """Only a long file is read by compiled code."""
    with tempfile.TemporaryDirectory(prefix="nbflow-") as folder:
        path = Path(folder, "arcs.csv")
        for prefix in "", "junction ":
            rows = (f"{prefix}{v},{prefix}{v + 1},{v % 9}.5\n" for v in range(60_000))
            path.write_text("from,to,capacity\n" + "".join(rows))
            yield nbflow.read(path)


REHEARSALS: dict[str, Callable[[], Steps]] = {
    "networks": _networks,
    "planar": _planar,
    "rasters": _rasters,
    "images": _images,
    "analysis": _analysis,
    "files": _files,
    "fallbacks": _fallbacks,
}
