"""Cases of 10,000 to 300,000 vertices, mostly with the thresholds that users get."""

import math

import numpy as np
from scipy import ndimage

import nbflow
from asv_bench.benchmarks import families, lifelike, stress
from nbflow import INF
from nbflow.solve.routes import LARGE_CORE
from tests.analysis.changes import as_floats, check_edits, check_sensitivity
from tests.general import test_engine as extremes
from tests.soak.small import SIDES, certify_raster, check_same_cut
from tests.soak.switches import SWITCHES, in_turn, setting
from tests.soak.witness import note, seen
from tests.support import grids, rasters
from tests.support.rival import network_of
from tests.support.stringy import Question

FEWEST, MOST = 10_000, 300_000
_FORCED = "takeover", "late takeover", "push-relabel", "planar path", "both ends, two threads"
_EXTREMES = "comb", "double_star", "fan", "narrowing_path", "rationed_fan", "star"


def _size(rng, number):
    """One in 16 is over half of MOST, where the second thread starts. The rest lean small."""
    if number % 16 == 0:
        return int(rng.integers(MOST // 2, MOST))
    return int(FEWEST * (MOST / 2 / FEWEST) ** rng.random() ** 1.5)


def _varied(question, rng, number):
    """As it is, or with floats, wide integers, ties, closed arcs or bounded terminals."""
    net, sources, sinks, bounds = question
    parts = net.capacity, net.vertex_capacity
    match number % 11:
        case 0:
            return as_floats(question, rng)
        case 1 if not bounds:
            parts = [np.where(a == INF, INF, a.clip(max=2**20) << 22) for a in parts]
        case 2:
            parts = [np.where(a == INF, INF, a % 3 + 1) for a in parts]
        case 3:
            parts = [net.capacity * (rng.random(net.capacity.size) > 0.2), net.vertex_capacity]
        case 4 if not bounds:
            bounds = {"supply": rng.integers(0, 2000, len(sources))}
            bounds |= {"demand": rng.integers(0, 2000, len(sinks))} if rng.random() < 0.5 else {}
        case 5 if not bounds:
            sources, sinks = sinks, sources
    return Question(net.with_capacities(*parts), sources, sinks, bounds)


def _question(case, bounds=None):
    return Question(network_of(case), case.sources, case.sinks, bounds or {})


def _certify(question, rng, switch="usual"):
    """A flow by one route, and then a cut by the usual one or by push-relabel."""
    net, sources, sinks, bounds = question
    side = rng.choice([None, *SIDES])
    with SWITCHES[switch]():
        result = nbflow.max_flow(net, sources, sinks, side=side, **bounds)
    nbflow.verify(net, sources, sinks, result, **bounds)
    note(result)
    with SWITCHES["push-relabel" if side and switch == "usual" and net.n < 50_000 else "usual"]():
        cut = nbflow.min_cut(net, sources, sinks, side=side, **bounds)
    nbflow.verify(net, sources, sinks, cut, **bounds)
    check_same_cut(cut, result, side)
    note(cut)


def _switch(number, n):
    return in_turn(_FORCED, number // 3) if n < 100_000 and number % 3 == 1 else "usual"


def family(rng, number):
    n = _size(rng, number)
    case = families.make(in_turn(families.FAMILIES, number), n, rng.integers(2**32))
    _certify(_varied(_question(case), rng, number), rng, _switch(number, n))


def saddles(rng, number):
    """The ring graph overestimates, so that laps need a repair."""
    side = math.isqrt(_size(rng, 1) if number % 3 else FEWEST) + 1
    case = stress.junctions(2 * rng.integers(2, 5), 10 ** rng.integers(3, 12), side, number)
    _certify(_question(case), rng, in_turn(["fallbacks", "planar path", "usual"], number))


def _lifelike(rng, number, n):
    question, seed = in_turn([*lifelike.QUESTIONS, "power", "power"], number), rng.integers(2**32)
    if question == "power":
        return _question(*lifelike.power_grid(n, seed))
    shape = rng.choice([1, 1.5, 5, 5]), rng.choice([0, 0.03, 0.03])
    return _question(lifelike.roads(n + n // 20, question, seed, *shape))


def roads(rng, number):
    n = _size(rng, number)
    _certify(_varied(_lifelike(rng, number, n), rng, number), rng, _switch(number, n))


def extreme(rng, number):
    """Stars, fans and combs, whose hubs have most of the arcs."""
    *arrays, sources, sinks = getattr(extremes, in_turn(_EXTREMES, number))(_size(rng, 1), rng)
    question = Question(nbflow.Network(*arrays), sources, sinks, {})
    _certify(question, rng, rng.choice(["usual", *_FORCED[:3]]))


def past_the_cache(rng, number):
    """From this size on, the default engine is push-relabel."""
    name = in_turn(["scatter-grid", "escape-unit", "across-volume", "overpass-grid"], number)
    _certify(_question(families.make(name, int(1.05 * LARGE_CORE), rng.integers(2**32))), rng)


def edits(rng, number):
    check_edits(_varied(_lifelike(rng, number, _size(rng, 1)), rng, number), rng, 14)


def sensitivities(rng, number):
    question = _lifelike(rng, number, _size(rng, 1))
    assert check_sensitivity(as_floats(question, rng) if number % 4 == 3 else question, sample=2)
    seen["analysis: sensitivity"] += 1


def _smooth(rng, shape):
    """Noise with a mean of 0 and a deviation of 1, from rough to rolling."""
    field = ndimage.uniform_filter(rng.standard_normal(shape), rng.choice([1, 3, 9, 25]))
    return (field - field.mean()) / field.std()


def _shape(rng, cells, axes):
    lengths = np.rint(cells ** (1 / axes) * 2 ** rng.uniform(-1, 1, axes - 1)).astype(int).tolist()
    return (*lengths, -(-cells // math.prod(lengths)))


def _terrain(rng, cells):
    """Rolling costs with lakes, and from two to many round areas."""
    shape, links = _shape(rng, cells, 2), int(rng.choice([4, 8]))
    cost = np.exp(_smooth(rng, shape)) * 20 * (_smooth(rng, shape) < rng.choice([0.7, 1.5, 9]))
    cost = cost.astype(rng.choice(["f4", "f8", "i4", "i8"]))
    row, column = np.indices(shape, sparse=True)
    count, areas = rng.choice([1, 1, 1, 2, 9]), np.zeros((2, *shape), bool)
    for area in [*areas] * count:
        away = (row - rng.integers(shape[0])) ** 2 + (column - rng.integers(shape[1])) ** 2
        area |= away < cells * rng.uniform(0.002, 0.03) / count
    sinks = areas[1] & ~ndimage.maximum_filter(areas[0], 3)
    return rasters.RasterCase(cost, areas[0], sinks, links)


def raster(rng, number):
    cells = _size(rng, number)
    case = _terrain(rng, cells)
    while number % 3 == 1:
        case = rasters.random_raster(int(rng.integers(2**62)), int(1.4 * cells**0.5))
        if FEWEST <= case.cost.size <= MOST:
            break
    route = rng.choice(list(rasters.RASTER_ROUTES)) if cells < 15_000 else "default"
    threads = SWITCHES["two threads" if number % 5 == 0 else "usual"]
    with setting(*rasters.RASTER_ROUTES[route]), threads():
        options = {"side": rng.choice(SIDES), "flow": False} if number % 7 == 3 else {}
        certify_raster(case, **options if case.cost.size < 50_000 else {})


def _image_network(edges, supply, demand):
    """The source is vertex n, and the sink n + 1."""
    cell = np.arange(n := supply.size).reshape(supply.shape)
    arcs = [(n, cell, supply), (cell, n + 1, demand)]
    for axis, (forward, backward) in enumerate(edges):
        low, high = np.delete(cell, -1, axis), np.delete(cell, 0, axis)
        arcs += [(low, high, forward), (high, low, backward)]
    columns = zip(*(np.broadcast_arrays(*arc) for arc in arcs), strict=True)
    tail, head, capacity = (np.concatenate([a.ravel() for a in column]) for column in columns)
    used = capacity > 0
    return nbflow.Network(tail[used], head[used], capacity[used], n=n + 2)


def image(rng, number):
    """`grid_cut` gives no flow, so a certified flow in the same graph, as arcs, proves its cut."""
    shape = _shape(rng, cells := _size(rng, number), rng.choice([2, 2, 3]))
    picture, unit = _smooth(rng, shape) + 0.5 * rng.standard_normal(shape), rng.choice([3, 100])
    pull = picture * unit * (rng.random(shape) < rng.choice([1, 1, 0.02]))
    stiffness, dtype = rng.choice([0.3, 1, 4]) * unit, rng.choice(["i4", "i4", "i8", "f8"])
    edges = []
    for axis in range(len(shape)):
        alike = np.exp(-(np.diff(picture, axis=axis) ** 2) / 2) * stiffness
        edges.append((alike.astype(dtype), (alike * rng.choice([1, 0.3])).astype(dtype)))
    supply, demand = pull.clip(0).astype(dtype), (-pull).clip(0).astype(dtype)
    forced = [route for route in grids.TREE_ROUTES if route != "slices"]
    route = in_turn(forced, number // 2) if cells < 50_000 and number % 2 else "usual"
    side = rng.choice(SIDES)
    with grids.TREE_ROUTES[route]():
        cut = nbflow.grid_cut(edges, supply, demand, side=side)
    net = _image_network(edges, supply, demand)
    flow = nbflow.max_flow(net, net.n - 2, net.n - 1, side=side, method="general")
    nbflow.verify(net, net.n - 2, net.n - 1, flow)
    near = np.append(cut.source_side, [True, False])
    cost = net.capacity[near[net.tail] & ~near[net.head]].sum()
    slack = 1e-9 * flow.value if dtype == "f8" else 0
    assert abs(cut.value - flow.value) <= slack and abs(cost - flow.value) <= slack
    assert dtype == "f8" or side is None or np.array_equal(near, flow.source_side)
    note(cut, "image")
