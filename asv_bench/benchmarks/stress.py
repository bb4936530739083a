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
    tail, head, capacity = np.array(arcs).T
    middle = k + np.arange(len(arcs))
    ends = np.r_[tail, middle], np.r_[middle, head]
    free = np.full(k + len(arcs), INF)
    return Case(*ends, np.tile(capacity, 2), free, np.array([source]), np.array([sink]), None)


def arcs_only(family: str, n: int) -> Case:
    case = make(family, n)
    return case._replace(vertex_capacity=np.full_like(case.vertex_capacity, INF))


def one_pair(family: str, n: int) -> Case:
    """One terminal in each of two regions, which unbounded arcs fill: the cut stays long."""
    case = arcs_only(family, n)
    for region in case.sources, case.sinks:
        case.capacity[np.isin(case.tail, region) & np.isin(case.head, region)] = INF
    middles = (region[[len(region) // 2]] for region in (case.sources, case.sinks))
    return case._replace(sources=next(middles), sinks=next(middles))
