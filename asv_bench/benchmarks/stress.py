"""Networks that make one part of an algorithm work hard, with a dial for how hard."""

import itertools

import numpy as np

from .families import INF, Case, make
from .graphs import lattice


def junctions(k: int, top: int, side: int, seed: int = 0) -> Case:
    """A grid with k terminals, k even, whose ring graph overfills k/2 - 1 vertices.

    One highway runs east to west and the others cross it. Those have sources at both ends, or
    sinks at both ends, in turn, so each junction is a saddle. `top` is the highways' capacity.
    """
    rng, crossings = np.random.default_rng(seed), k // 2 - 1
    width = max(side, 2 * crossings + 2)
    u, v, xy = lattice(side, width)
    row, col = np.divmod(np.arange(side * width), width)
    columns = np.arange(1, crossings + 1) * width // (crossings + 1)
    across, down = row == side // 2, np.isin(col, columns)
    narrow = top // (4 * side) + 2
    capacity = rng.integers(0, narrow, 2 * len(u))
    capacity[np.tile((across[u] & across[v]) | (down[u] & down[v]), 2)] = top
    vertex_capacity = np.where(across | down, top, rng.integers(0, 2 * narrow, len(row)))
    vertex_capacity[across & down] = rng.integers(top // 2, top + 1, crossings)
    west = side // 2 * width
    ends = [[west], *([c, c + (side - 1) * width] for c in columns), [west + width - 1]]
    sources, sinks = np.concatenate(ends[1::2]), np.concatenate(ends[::2])
    vertex_capacity[sources] = vertex_capacity[sinks] = INF
    return Case(np.r_[u, v], np.r_[v, u], capacity, vertex_capacity, sources, sinks, xy)


def false_detours(k: int, top: int) -> Case:
    """k terminals, k even, on which one probe takes about k/2 steps, even with all shortcuts.

    One flow has k/2 routes. Each but the longest touches a vertex that another source and sink
    fill. Its ring shows room, so the loop learns of these vertices one step at a time.
    """
    source, fork, join, sink = range(4)
    full, feeds, drains = 4 + np.arange(3 * (k // 2 - 1)).reshape(3, -1)
    free = drains[-1] + 1 + np.arange(8)
    tail = np.r_[source, join, np.full(full.size, fork), full, feeds, full, fork, free]
    head = np.r_[fork, sink, full, np.full(full.size, join), full, drains, free, join]
    x = np.r_[-2, -1, 1, 2, np.repeat([0, 0.1 / k, -0.1 / k], full.size), np.linspace(-1, 1, 8)]
    y = np.r_[0, 0, 0, 0, full, full + 0.5, full + 0.5, np.full(8, -1)]
    vertex_capacity = np.full(x.size, INF)
    vertex_capacity[full] = top
    ends = np.r_[source, feeds], np.r_[sink, drains]
    return Case(tail, head, np.full(tail.size, top), vertex_capacity, *ends, np.c_[x, y])


def seesaw(k: int) -> Case:
    """Vertices 0..k-1 are apices, on which single pushes number k**3 and pulses k**2 at most.

    Two hubs are joined through a complete bipartite graph of unit arcs. Unit exits lead from the
    hubs, in turn, to ever farther points of a chain that ends in the sink, so the whole excess
    crosses every bipartite arc once for each exit. Each arc passes through a vertex of its own,
    which makes each push a planar flow.
    """
    half = k // 4
    source, near, far, sink = 0, 1, 2, k - 1
    left, right = range(3, 3 + half), range(3 + half, 3 + 2 * half)
    chain, load = range(sink, 2 + 2 * half, -1), half * half
    arcs = [(source, near, load)]
    arcs += [(near, a, half) for a in left] + [(b, far, half) for b in right]
    arcs += [(a, b, 1) for a in left for b in right]
    arcs += [(later, sooner, load) for sooner, later in itertools.pairwise(chain)]
    arcs += [(hub, c, 1) for hub, c in zip(itertools.cycle([far, near]), chain[::4])]
    return _through_own_vertices(k, arcs)


def carousel(k: int) -> Case:
    """Vertices 0..k-1 are apices, on which pulses number k**2.

    A hub has a wide arc to each of k/2 spokes, and each spoke has unit exits to ever farther points
    of a chain that ends in the sink. The whole excess goes out to a spoke and back for each exit.
    """
    source, hub, spokes, chain = 0, 1, range(2, k // 2), range(k - 1, k // 2 - 1, -1)
    exits = [(spoke, c, 1) for spoke in spokes for c in chain[::3]]
    load = len(exits)
    arcs = [(source, hub, load), *((hub, spoke, load) for spoke in spokes), *exits]
    arcs += [(later, sooner, load) for sooner, later in itertools.pairwise(chain)]
    return _through_own_vertices(k, arcs)


def _through_own_vertices(k: int, arcs: list[tuple[int, int, int]]) -> Case:
    """From apex 0 to apex k - 1, with a new vertex in the middle of each arc."""
    tail, head, capacity = np.array(arcs).T
    middle = k + np.arange(len(arcs))
    ends = np.r_[tail, middle], np.r_[middle, head]
    free = np.full(k + len(arcs), INF)
    return Case(*ends, np.tile(capacity, 2), free, np.array([0]), np.array([k - 1]), None)


def arcs_only(family: str, n: int) -> Case:
    case = make(family, n)
    return case._replace(vertex_capacity=np.full_like(case.vertex_capacity, INF))


def magnified(family: str, n: int) -> Case:
    """Capacities times a million, so that a violation is too large for step 7 to clean up."""
    case = make(family, n)
    bounded = case.vertex_capacity < INF
    case.vertex_capacity[bounded] *= 10**6
    return case._replace(capacity=case.capacity * 10**6)


def one_pair(family: str, n: int) -> Case:
    """One terminal in each of two regions, which unbounded arcs fill: the cut stays long."""
    case = arcs_only(family, n)
    for region in case.sources, case.sinks:
        case.capacity[np.isin(case.tail, region) & np.isin(case.head, region)] = INF
    middles = (region[[len(region) // 2]] for region in (case.sources, case.sinks))
    return case._replace(sources=next(middles), sinks=next(middles))


def alternating(n: int, stretches: int = 32) -> Case:
    """A grid with arc capacities only, whose rim is cut into stretches of sources and sinks."""
    case = arcs_only("across-grid", n)
    x, y = (case.xy - 0.5).T
    rim = np.flatnonzero(np.maximum(abs(x), abs(y)) == 0.5)
    parts = np.array_split(rim[np.argsort(np.arctan2(y[rim], x[rim]))], stretches)
    return case._replace(sources=np.concatenate(parts[::2]), sinks=np.concatenate(parts[1::2]))
