"""Degenerate random problems, and checks of a solution that share no code with the engine."""

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from nbflow._base.types import INF
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE, Problem

PALETTES = [
    [0, 1, 1, 1],
    list(range(10)),
    [*range(1, 100, 7), INF, INF, INF],
    [0, 1, 5, 2**30, 2**31 - 1, 2**31, 2**32, INF],
    [1, 3, 2**57, 2**58 + 1, 2**59, 2**62, INF - 1, INF],
    [2, 7, INF - 1, INF, INF],
]


def make_problem(tail, head, capacity, vertex_capacity, sources, sinks):
    ends = (np.array(ids, np.int32) for ids in (tail, head))
    rest = (np.array(x, np.int64) for x in (capacity, vertex_capacity, sources, sinks))
    return Problem(*ends, *rest)


def random_problem(seed, largest=30):
    """Any graph, or a band around a cycle, which has long paths."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, largest)
    m = rng.integers(0, 6 * n)
    tail = rng.integers(0, n, m)
    head = (tail + rng.integers(-3, 4, m)) % n if rng.random() < 0.5 else rng.integers(0, n, m)
    capacity = rng.choice(PALETTES[rng.integers(len(PALETTES))], m)
    vertex_capacity = rng.choice([*PALETTES, [INF]][rng.integers(len(PALETTES) + 1)], n)
    terminals = rng.permutation(n)[: rng.integers(2, max(3, n // 3))]
    k = rng.integers(1, len(terminals))
    return make_problem(tail, head, capacity, vertex_capacity, terminals[:k], terminals[k:])


def check_flow(problem, flow, value):
    """Assert, in Python integers, that the flow is feasible and has the value."""
    tail, head, capacity, vertex_capacity, sources, sinks = problem
    assert flow.dtype == np.int64 and (flow >= 0).all() and (flow <= capacity).all()
    assert not flow[(tail == head) | np.isin(head, sources) | np.isin(tail, sinks)].any()
    inflow, outflow = np.zeros((2, len(vertex_capacity)), object)
    np.add.at(inflow, head, flow.astype(object))
    np.add.at(outflow, tail, flow.astype(object))
    inner = np.ones(len(inflow), bool)
    inner[sources] = inner[sinks] = False
    assert (inflow == outflow)[inner].all() and (inflow <= vertex_capacity)[inner].all()
    assert outflow[sources].sum() == value


def check_sides(problem, sides, value):
    """Assert that the sides separate the terminals and cost the value."""
    tail, head, capacity, vertex_capacity, sources, sinks = problem
    assert (sides[sources] == SOURCE_SIDE).all() and (sides[sinks] == SINK_SIDE).all()
    arcs = (sides[tail] == SOURCE_SIDE) & (sides[head] == SINK_SIDE)
    assert sum(capacity[arcs].tolist()) + sum(vertex_capacity[sides == IN_CUT].tolist()) == value


def nearest_sides(problem, flow, side):
    """The nearest minimum cut, by a search of the split graph's residual arcs."""
    tail, head, capacity, vertex_capacity, sources, sinks = (x.tolist() for x in problem)
    through = [0] * len(vertex_capacity)
    arcs = list(zip(tail, head, capacity, flow.tolist(), strict=True))
    for _, v, _, amount in arcs:
        through[v] += amount
    arcs = [((u, 1), (v, 0), c, f) for u, v, c, f in arcs]
    for v, c in enumerate(vertex_capacity):
        arcs.append(((v, 0), (v, 1), INF if v in sources + sinks else c, through[v]))
    steps = [(x, y) for x, y, c, f in arcs if f < c] + [(y, x) for x, y, _, f in arcs if f]
    if side == "sink":
        steps = [(y, x) for x, y in steps]
    seen = {(v, half) for v in (sources if side == "source" else sinks) for half in (0, 1)}
    while fresh := {y for x, y in steps if x in seen} - seen:
        seen |= fresh
    halves = [((v, 0) in seen) + ((v, 1) in seen) for v in range(len(through))]
    return [count if side == "source" else 2 - count for count in halves]


def check_acyclic(problem, flow):
    n, used = len(problem.vertex_capacity), flow > 0
    matrix = csr_matrix((np.ones(used.sum()), (problem.tail[used], problem.head[used])), (n, n))
    assert csgraph.connected_components(matrix, connection="strong")[0] == n


def check_solution(problem, solution):
    """Assert that the flow and the cut prove each other optimal."""
    check_flow(problem, solution.flow, solution.value)
    check_sides(problem, solution.sides, solution.value)
    check_acyclic(problem, solution.flow)


def hub_problem(seed):
    """Half of all arc ends lie at three vertices, which have many darts."""
    rng = np.random.default_rng(seed)
    n, m = 80, 500
    tail, head = np.where(rng.random((2, m)) < 0.5, *rng.integers(0, [[[3]], [[n]]], (2, 2, m)))
    vertex_capacity = np.r_[rng.integers(0, 300, 3), rng.integers(0, 30, n - 3)]
    terminals = 3 + rng.permutation(n - 3)[:30]
    capacity = rng.integers(0, 20, m)
    return make_problem(tail, head, capacity, vertex_capacity, terminals[:15], terminals[15:])
