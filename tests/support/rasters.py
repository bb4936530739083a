"""Small rasters full of holes, ties and thin passages, and a judge for `raster_cut` on them."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy import ndimage

import nbflow
from nbflow._base import threads
from nbflow.grid import cell_flow
from nbflow.grid.walls import mounds, room
from nbflow.solve import grid_routes

# Thresholds to set, as (module, name, value), so that small rasters take each way.
RASTER_ROUTES = {
    "default": [],
    "many fields": [(grid_routes, "FEW_FIELDS", 1000), (grid_routes, "MOST_WINDOWS", 1000)],
    "short slices": [(room, "SLICE", 3), (room, "FIRST_ROOM", 1), (cell_flow, "_SLICE", 2)],
    "flooded mounds": [(mounds, "MOUND_ROOM", -1000)],
    "two threads": [(threads, "LONG_SWEEP", 0)],
    "short budget": [(grid_routes, "PASSES_A_DOUBLING", 0.03)],
    "network": [(grid_routes, "FEW_FIELDS", -1), (grid_routes, "NETWORK_CELLS", 0)],
    "no walls": [(grid_routes, "FEW_FIELDS", -1)],
}


class RasterCase(NamedTuple):
    cost: np.ndarray
    sources: np.ndarray
    sinks: np.ndarray
    connectivity: int


def _neighbourhood(connectivity):
    return ndimage.generate_binary_structure(2, connectivity // 4)


def _stroke(rng, shape, length):
    """A walk that mostly keeps its direction, which may be diagonal."""
    mask, at, step = np.zeros(shape, bool), rng.integers(0, shape), rng.integers(-1, 2, 2)
    for _ in range(length):
        mask[tuple(at)] = True
        step = rng.integers(-1, 2, 2) if rng.random() < 0.3 else step
        at = (at + step).clip(0, np.subtract(shape, 1))
    return mask


def _area(rng, shape):
    row, column = np.indices(shape)
    away = np.hypot(row - rng.integers(shape[0]), column - rng.integers(shape[1]))
    edges = [row == 0, row == shape[0] - 1, column == 0, column == shape[1] - 1]
    match rng.integers(9):
        case 0 | 1 | 2:
            return away == 0
        case 3 | 4:
            return away <= rng.uniform(0, max(shape) / 5)
        case 5:
            return edges[rng.integers(4)]
        case 6:
            return np.any(edges, axis=0) & (rng.random(shape) < rng.choice([0.3, 1]))
        case 7:
            return abs(away - rng.uniform(0, max(shape) / 2)) < 0.5
    return _stroke(rng, shape, rng.integers(1, max(shape) + 1))


def _costs(rng, shape, areas):
    cost = rng.integers(1, rng.choice([2, 3, 10, 1000]), shape)
    if rng.random() < 0.3:
        cost = cost * 10 ** rng.integers(0, 4, shape)
    if rng.random() < 0.3:  # cheap channels, which a wall follows far out of its way
        cost = cost * 50
        for _ in range(rng.integers(1, 8)):
            cost[_stroke(rng, shape, 2 * max(shape))] = 1
    if rng.random() < 0.6:  # or the cheapest wall hugs an area
        cost = cost * (1 + 40 // (1 + ndimage.distance_transform_cdt(~areas)) ** 2)
    cost[rng.random(shape) < rng.choice([0, 0, 0.05, 0.15, 0.35])] = 0
    for _ in range(rng.choice([0, 0, 2, 6])):
        cost[_stroke(rng, shape, max(shape))] = 0
    cost[rng.random(shape) < rng.choice([0, 0, 0, 0.1, 0.4])] = nbflow.INF
    for _ in range(rng.choice([0, 0, 0, 3])):
        cost[_stroke(rng, shape, max(shape))] = nbflow.INF
    return cost


def _retyped(rng, cost):
    free = cost == nbflow.INF
    match rng.integers(12):
        case 0:
            return np.where(free, np.inf, cost / 7).astype(np.float32)
        case 1:
            return np.where(
                cost == 0, np.nan, np.where(free, np.inf, cost * rng.random(cost.shape))
            )
        case 2:
            return np.where(free, np.inf, cost * 10.0 ** rng.integers(-40, 40, cost.shape))
        case 3:
            return np.asfortranarray(cost.clip(max=255).astype(np.uint8))
        case 4:
            return np.ma.masked_less(np.where(cost == 0, -9, cost.clip(max=9999)).astype(">i2"), 0)
        case 5:
            return np.where(free, cost, cost.clip(max=1000) << rng.integers(35, 47))
    return cost


def random_raster(seed, largest=24):
    """The areas do not touch, but the flow may be unbounded."""
    rng = np.random.default_rng(seed)
    shape = tuple(rng.integers(1 if seed % 8 == 0 else largest // 3, largest + 1, 2))
    connectivity = int(rng.choice([4, 8]))
    for _ in range(5):
        sources, sinks = _area(rng, shape), _area(rng, shape)
        if rng.random() < 0.1:
            sinks = sinks | _area(rng, shape)
        sinks = sinks & ~ndimage.binary_dilation(sources, _neighbourhood(connectivity))
        if sinks.any():
            break
    cost = _costs(rng, shape, sources | sinks)
    if rng.random() < 0.5:  # holes split the areas into pieces
        sources, sinks = sources & (cost > 0), sinks & (cost > 0)
    return RasterCase(_retyped(rng, cost), sources, sinks, connectivity)


def cells_graph(cost, connectivity):
    """With real diagonal arcs, which cross."""
    capacity = np.ma.filled(cost, 0)
    capacity = np.where(capacity != capacity, 0, capacity)
    ids = np.pad(np.arange(capacity.size).reshape(capacity.shape), 1, constant_values=-1)
    steps = np.argwhere(_neighbourhood(connectivity)) - 1
    heads = np.array(
        [np.roll(ids, step, (0, 1))[1:-1, 1:-1].ravel() for step in steps if step.any()]
    )
    tails = np.broadcast_to(np.arange(capacity.size), heads.shape)
    return nbflow.Network(tails[heads >= 0], heads[heads >= 0], None, capacity.ravel())


def _check_path(case, path):
    cells, steps = tuple(path.T), abs(np.diff(path, axis=0))
    assert case.sources[cells][0] and case.sinks[cells][-1]
    assert ((steps.sum(axis=1) if case.connectivity == 4 else steps.max(axis=1)) == 1).all()
    assert (case.cost[cells][1:-1] >= nbflow.INF).all()


def check_raster_cut(case, **options):
    """Compare with the general engine on the cells' graph. Returns the result, or None if both
    refuse the raster."""
    cost, sources, sinks, connectivity = case
    net, ends = cells_graph(cost, connectivity), (sources.ravel(), sinks.ravel())
    expected = result = None
    try:
        expected = nbflow.min_cut(net, *ends, method="general", side=options.get("side"))
    except (nbflow.UnboundedFlowError, OverflowError) as error:
        refusal = type(error)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "the area of the")
            result = nbflow.raster_cut(cost, sources, sinks, connectivity=connectivity, **options)
    except (nbflow.UnboundedFlowError, OverflowError) as error:
        assert expected is None and type(error) is refusal
        if refusal is nbflow.UnboundedFlowError:
            _check_path(case, error.path)
        return None
    slack = 1e-9 * result.value if cost.dtype.kind == "f" else 0
    assert abs(result.value - expected.value) <= slack
    assert type(result.value) is (float if cost.dtype.kind == "f" else int) or not result.value
    nbflow.verify(cost, sources, sinks, result)
    passable = net.vertex_capacity.reshape(cost.shape) > 0
    part = ndimage.label(passable & ~result.cut | sources | sinks, _neighbourhood(connectivity))[0]
    assert not np.isin(part[sources], part[sinks]).any() and passable[result.cut].all()
    assert (result.flow is None) == (result.neighbour_flow is None) != options.get("flow", True)
    if result.flow is not None and result.method == "walls":
        assert result.flow.max() <= result.value + slack
    if options.get("side") and cost.dtype.kind != "f":
        assert np.array_equal(result.source_side.ravel(), expected.source_side)
        assert set(np.flatnonzero(result.cut)) == {
            v for v in expected.cut_vertices if passable.flat[v]
        }
    return result
