"""Random images and rasters, and checkers that compare with the general engine on their graphs.

`random_image` and `random_areas` take a NumPy generator. `check_image` and `check_areas` raise
AssertionError. Inside one of `TREE_ROUTES`, a small grid takes a route of large or hard ones.
"""

import math
from collections import Counter
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from functools import partial
from unittest import mock

import numpy as np
from scipy import ndimage

import nbflow
from nbflow import INF
from nbflow._base import threads
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.grid.cell_problem import STEPS, CellProblem
from nbflow.grid.trees import forest, lattice, saturate
from nbflow.grid.trees.many_areas import solve_cells

LIMIT = 2**60


@contextmanager
def _set(*settings):
    with ExitStack() as stack:
        for setting in settings:
            stack.enter_context(mock.patch.object(*setting))
        yield


TREE_ROUTES = {
    "usual": _set,
    "wide": partial(_set, (lattice, "NARROW", -1)),
    "slices": partial(_set, (saturate, "SLICE", 1)),
    "halves": partial(_set, (saturate, "HALVED", 0), (threads, "LONG_SWEEP", 0)),
    "halves-handover": partial(_set, (saturate, "HALVED", 0), (saturate, "BUDGET", 0.015)),
    "handover": partial(_set, (saturate, "BUDGET", 0.02)),
    "worn-ranks": partial(
        _set, (forest, "COUNTER_LIMIT", forest.ROOT_RANK + 4), (saturate, "BUDGET", 0.25)
    ),
    "worn-stamps": partial(_set, (forest, "COUNTER_LIMIT", 9), (saturate, "BUDGET", 0.25)),
}


def _numbers(rng, kind, shape):
    if kind == "ties":
        return rng.integers(0, 4, shape).astype(rng.choice(["i1", "u1", "i2", "i4", "i8"]))
    if kind == "spread":
        return rng.integers(0, 1000, shape, np.int32)
    if kind == "huge":
        return rng.integers(0, 2**63 - 1, shape) >> rng.integers(0, 64, shape)
    if kind == "floats":
        return rng.random(shape).astype(rng.choice(["f4", "f8"]))
    return 10.0 ** rng.uniform(-14, 14, shape)


def _weights(rng, kind, shape, zeros, unbounded):
    weights = np.array(_numbers(rng, kind, shape))
    weights[rng.random(shape) < zeros] = 0
    if (free := rng.random(shape) < unbounded).any():
        floats = weights.dtype.kind == "f"
        weights = np.where(
            free, np.inf if floats else INF, weights if floats else weights + np.int64(0)
        )
    return weights


def random_image(rng, cells=150):
    """`edges, supply, demand` with up to about that many cells, in 1 to 4 dimensions."""
    axes = rng.choice([1, 2, 2, 2, 3, 4])
    shape = tuple(rng.integers(1, 2 + round(cells ** (1 / axes)), axes).tolist())
    kind = rng.choice(["ties", "ties", "spread", "spread", "huge", "floats", "scales"])
    holes, free = rng.choice([0, 0.1, 0.4]), rng.choice([0, 0, 0.05, 0.3])
    edges = []
    for axis in range(axes):
        shorter = tuple(length - (k == axis) for k, length in enumerate(shape))
        pair = [
            _weights(rng, kind, shorter if rng.random() < 0.9 else (), holes, free) for _ in "fb"
        ]
        edges.append(tuple(pair) if rng.random() < 0.5 else pair[0])
    idle, pins = rng.choice([0, 0.5, 0.95]), rng.choice([0, 0, 0.03])
    pulls = [_weights(rng, kind, shape, idle, pins) for _ in "sd"]
    if kind == "spread" and rng.random() < 0.5:  # weak beside the edges, so that they are gathered
        pulls = [np.where(pull == INF, pull, pull // 50) for pull in pulls]
    return edges, *pulls


def image_arcs(edges, supply, demand):
    """Tails, heads and exact capacities. The source is vertex n, and the sink n + 1."""
    n = supply.size
    cell = np.arange(n).reshape(supply.shape)
    arcs = [(n, cell, supply), (cell, n + 1, demand)]
    for axis, entry in enumerate(edges):
        forward, backward = entry if isinstance(entry, tuple) else (entry, entry)
        low, high = np.delete(cell, -1, axis), np.delete(cell, 0, axis)
        arcs += [(low, high, forward), (high, low, backward)]
    tail, head, capacity = (
        [item for arc in arcs for item in np.broadcast_arrays(*arc)[k].ravel().tolist()]
        for k in range(3)
    )
    return np.array(tail), np.array(head), [math.inf if c == INF else c for c in capacity]


def _outcome(solve, *arguments, **options):
    try:
        return solve(*arguments, **options)
    except (nbflow.UnboundedFlowError, OverflowError) as error:
        return error


def check_image(edges, supply, demand, side=None):
    """Returns what `grid_cut` returned or raised."""
    tail, head, capacity = image_arcs(edges, supply, demand)
    n = supply.size
    whole = all(isinstance(c, int) or c in (0, math.inf) for c in capacity)
    given = [int(c) if whole and c < math.inf else c for c in capacity]
    net = nbflow.Network(tail, head, np.array(given, object), n=n + 2)
    expected = _outcome(nbflow.min_cut, net, n, n + 1, method="general", side=side)
    result = _outcome(nbflow.grid_cut, edges, supply, demand, side=side)
    if isinstance(expected, Exception) or isinstance(result, Exception):
        assert type(result) is type(expected), (result, expected)
        if isinstance(result, nbflow.UnboundedFlowError):
            path = [n, *np.ravel_multi_index(tuple(result.path.T), supply.shape), n + 1]
            free = {(u, v) for u, v, c in zip(tail, head, capacity, strict=True) if c == math.inf}
            assert set(zip(path, path[1:], strict=False)) <= free
        return result
    assert result.source_side.shape == supply.shape and result.source_side.dtype == bool
    near = np.append(result.source_side, [True, False])
    cost = sum(Fraction(capacity[i]) for i in np.flatnonzero(near[tail] & ~near[head]))
    if whole:
        assert result.value == expected.value == cost
        assert side is None or (near == expected.source_side).all()
    else:
        assert math.isclose(result.value, expected.value, rel_tol=1e-9)
        assert math.isclose(result.value, cost, rel_tol=1e-12)
    return result


def random_areas(rng, side=14):
    """A raster full of holes, ties and thin passages, with scattered sources and sinks."""
    while True:
        shape, connectivity = tuple(rng.integers(1, side + 1, 2)), int(rng.choice([4, 8]))
        kind = rng.choice(["ties", "spread", "huge"])
        holes, free = rng.choice([0, 0.15, 0.4]), rng.choice([0, 0, 0.1, 0.4])
        capacity = _weights(rng, kind, shape, holes, free).astype(np.int64)
        sources, sinks = rng.random((2, *shape)) < rng.choice([0.02, 0.06, 0.2])
        around = ndimage.generate_binary_structure(2, connectivity // 4)
        sinks &= ~ndimage.binary_dilation(sources, around)
        if sources.any() and sinks.any():
            return CellProblem(capacity, sources, sinks, connectivity)


def _cell_arcs(shape, connectivity):
    """Each pair of neighbours once, and its place in a flow between neighbours."""
    k, row, column = np.indices((connectivity // 2, *shape)).reshape(3, -1)
    down, right = np.array(STEPS)[k].T
    inside = (row + down < shape[0]) & (column + right >= 0) & (column + right < shape[1])
    tail = row * shape[1] + column
    return tail[inside], (tail + down * shape[1] + right)[inside], inside


def check_areas(problem, side=None):
    """Returns the counts of the solve."""
    capacity, sources, sinks = (array.ravel() for array in problem[:3])
    u, v, inside = _cell_arcs(problem.capacity.shape, problem.connectivity)
    net = nbflow.Network(np.r_[u, v], np.r_[v, u], None, capacity, n=capacity.size)
    expected = _outcome(nbflow.min_cut, net, sources, sinks, method="general", side=side)
    stats = Counter()
    value, flow, sides = solve_cells(problem, side=side, want_flow=True, stats=stats)
    if isinstance(expected, Exception):
        assert value >= LIMIT
        return stats
    sides, inner = sides.ravel(), ~sources & ~sinks
    assert value == expected.value == sum(capacity[sides == IN_CUT].tolist())
    assert (sides[sources] == SOURCE_SIDE).all() and (sides[sinks] == SINK_SIDE).all()
    assert (np.abs(sides[u].astype(int) - sides[v]) < 2).all()
    if side is not None:
        passable = (capacity > 0) | ~inner
        assert ((sides == SOURCE_SIDE) == expected.source_side)[passable].all()
        assert ((sides == IN_CUT) == np.isin(np.arange(sides.size), expected.cut_vertices))[
            passable
        ].all()

    assert not flow.ravel()[~inside].any()
    amount = flow.ravel()[inside]
    entering, leaving = np.zeros((2, capacity.size), object)
    np.add.at(entering, np.where(amount > 0, v, u), np.abs(amount).astype(object))
    np.add.at(leaving, np.where(amount > 0, u, v), np.abs(amount).astype(object))
    assert (entering == leaving)[inner].all()
    assert (entering <= np.minimum(capacity, value))[inner].all()
    assert not entering[sources].any() and not leaving[sinks].any()
    assert leaving[sources].sum() == value
    return stats
