"""Random networks and queries that mix every kind of degeneracy, as plain Python values."""

import math
from typing import NamedTuple

from tests.soak import shapes


class Needs(NamedTuple):
    """What a group of methods asks of its input, and what makes it work hard."""

    planar: bool = True
    vertex_capacities: bool = True
    one_pair: bool = False
    one_face: bool = False
    apices: bool = False
    saddles: float = 0.0  # the share of networks with planted saddles
    few_bits: bool = False  # only small integers


class Trial(NamedTuple):
    network: dict  # the arguments of `Network`
    queries: list  # dicts of terminals and bounds, to be solved in turn on one `Network`
    apices: list


_POWERS = [15, 16, 30, 31, 32, 53, 58, 59, 60, 62]
_FEW_BITS = [
    lambda rng: 1,
    lambda rng: rng.randint(1, 3),
    lambda rng: rng.randint(1, 20),
    lambda rng: rng.randint(1, 1000),
]
_PALETTES = [
    *_FEW_BITS,
    lambda rng: rng.randint(1, 10**12),
    lambda rng: rng.randint(1, 2 ** rng.randint(0, 62)),
    lambda rng: rng.randint(2**55, 2**59),
    lambda rng: 2 ** rng.choice(_POWERS) - rng.randint(0, 2),
    lambda rng: rng.choice([1, 2, 7, 2**62, 2**62, 2**63 - 2]),
    lambda rng: 10 ** rng.uniform(-12, 12),
    lambda rng: rng.choice([1e-12, 3e-12, 0.1, 0.2, 0.3, 1e12]),
    lambda rng: rng.uniform(0.01, 1),
]


def _pool(rng, needs):
    """Amounts to draw from, zero and unbounded among them."""
    palette = rng.choice(_FEW_BITS if needs.few_bits else _PALETTES)
    pool = [palette(rng) for _ in range(48)]
    return pool + [0 * pool[0]] * rng.choice([0, 2, 12]) + [math.inf] * rng.choice([0, 0, 2, 12])


def _plant_saddles(rng, shape):
    """Hubs with roads that lead in and out in turn: the hubs, the roads' arcs, and their ends.

    The ring graph lets such a hub carry more than its capacity.
    """
    hubs, roads, leads_in, used = [], [], {}, set()
    for hub in rng.sample(range(len(shape.xy)), min(len(shape.xy), rng.choice([3, 8, 20]))):
        free = [v for v in shape.around[hub] if v not in used or v in leads_in]
        if hub in used or len(free) < 4:
            continue
        hubs.append(hub)
        count = 4 if len(free) < 6 else rng.choice([4, 6])
        exits = [free[i] for i in sorted(rng.sample(range(len(free)), count))]
        used.update([hub, *exits])
        inwards = leads_in.get(exits[0], rng.random() < 0.5)
        for v in exits:
            road = [hub, v]
            while road[-1] not in leads_in and rng.random() < 0.6:
                ahead = shape.around[road[-1]]
                ahead = [w for w in ahead if w not in used or leads_in.get(w) == inwards]
                if ahead:
                    road.append(rng.choice(ahead))
                    used.add(road[-1])
            leads_in.setdefault(road[-1], inwards)
            road = road[::-1] if inwards else road
            roads += zip(road, road[1:], strict=False)
            inwards = not inwards
    return hubs, roads, leads_in


def _arcs(rng, shape, whole):
    """One-way, opposite, parallel and missing arcs on the edges, and loops."""
    missing = 0 if whole else rng.choice([0, 0, 0.3, 1.5])
    weights = [missing, 0.3, 0.3, rng.choice([0.3, 3]), rng.choice([0, 0.3])]
    ways = rng.choices([(), (1,), (-1,), (1, -1), (1, -1, 1, 1)], weights, k=len(shape.edges))
    arcs = [edge[::way] for edge, some in zip(shape.edges, ways, strict=True) for way in some]
    if rng.random() < 0.2:
        arcs += [(v, v) for v in rng.choices(range(len(shape.xy)), k=2)]
    if rng.random() < 0.5:
        rng.shuffle(arcs)
    return arcs


def _rotation(shape, arcs):
    bundles = {}
    for i, (u, v) in enumerate(arcs):
        bundles.setdefault((u, v), []).append(i)
        bundles.setdefault((v, u), []).append(i)
    return [
        [i for w in neighbours for i in bundles.get((v, w), ())[:: 1 if v < w else -1]]
        + bundles.get((v, v), [])
        for v, neighbours in enumerate(shape.around)
    ]


def _embedding(rng, shape, arcs, plane, honest):
    """A rotation, a drawing, nothing, or unless `honest` a false drawing."""
    kind = rng.randrange(6)
    if kind == 0 and plane:
        return {"rotation": _rotation(shape, arcs)}
    if kind <= 2:
        return {"xy": shape.xy}
    if kind == 3 and not honest:
        spots = rng.choice([shape.xy, shape.xy[:2], [*shape.xy, (math.nan, math.inf)]])
        return {"xy": rng.choices(spots, k=len(shape.xy))}
    return {}


def _grow(rng, shape, region, taken):
    """Add neighbours to the terminals, so that they touch and may surround others."""
    for _ in range(rng.choice([2, 6, len(shape.xy)])):
        near = shape.around[rng.choice(region)]
        if near and (v := rng.choice(near)) not in taken and v not in region:
            region.append(v)


def _terminals(rng, shape, needs):
    places = shapes.one_face(rng, shape) if needs.one_face else range(len(shape.xy))
    if len(places) < 2:
        return list(places), []
    count = 2 if needs.one_pair else rng.choice([2, 2, 3, 4, 6, len(places) // 2, len(places)])
    chosen = rng.sample(places, max(2, min(count, len(places))))
    split = rng.randint(1, len(chosen) - 1)
    sources, sinks = chosen[:split], chosen[split:]
    if not (needs.one_pair or needs.one_face) and rng.random() < 0.3:
        _grow(rng, shape, sources, sinks)
        _grow(rng, shape, sinks, sources)
    return sources, sinks


def _query(rng, sources, sinks, pool, needs):
    kind = rng.randrange(16)
    if not needs.one_pair and rng.random() < 0.1:
        sources = sources + sources[:1]
        if kind == 0 and not needs.apices:  # with both bounds, a vertex may play both roles
            sinks = sinks + sources[:1]
        elif kind == 15:
            sources = []
    query = {"sources": sources, "sinks": sinks}
    if kind <= 3 and rng.random() < 0.2:  # perhaps floats on an integer network
        pool = _pool(rng, needs)
    if kind in (0, 1, 2) and not needs.apices:
        query["supply"] = rng.choices(pool, k=len(sources))
    if kind in (0, 1, 3) and not needs.apices:
        query["demand"] = rng.choices(pool, k=len(sinks))
    return query


def _trial(rng, shape, pool, needs, whole):
    n, apices = len(shape.xy), []
    if not whole and (needs.apices or (not needs.planar and rng.random() < 0.1)):
        apices = rng.sample(range(n), rng.randint(0, min(n, 6)))
        shape = shapes.with_crossings(rng, shape, apices)
    arcs = _arcs(rng, shape, whole)
    capacity, vertex_capacity = rng.choices(pool, k=len(arcs)), [math.inf] * n
    if needs.vertex_capacities and rng.random() < 0.85:
        vertex_capacity = rng.choices(pool + [math.inf] * rng.choice([0, 50]), k=n)
    ends = {}
    if rng.random() < needs.saddles:
        hubs, roads, ends = _plant_saddles(rng, shape)
        narrow = rng.choice(pool[:48])
        narrow = min(narrow * rng.choice([1, 4, 50]), 2**57)
        arcs += roads
        capacity += [narrow * rng.choice([1, 2, 3]) for _ in roads]
        for u, v in roads:
            vertex_capacity[u] = vertex_capacity[v] = 3 * narrow
        for hub in hubs:
            vertex_capacity[hub] = narrow + rng.choice([0, min(narrow, rng.choice(pool))])
    network = {
        "tail": [u for u, _ in arcs],
        "head": [v for _, v in arcs],
        "capacity": capacity,
        "vertex_capacity": vertex_capacity,
        **_embedding(rng, shape, arcs, plane=not apices, honest=needs.one_face),
    }
    pairs = [_terminals(rng, shape, needs) for _ in range(3 if rng.random() < 0.04 else 1)]
    if ends:
        pairs[0] = [v for v in ends if ends[v]], [v for v in ends if not ends[v]]
    return Trial(network, [_query(rng, *pair, pool, needs) for pair in pairs], apices)


def trials(rng, numbers, needs, sizes):
    """A trial for each of `numbers`. Every fourth walks through the atlas of planar graphs."""
    for number in numbers:
        if number % 12 == 0 or number == numbers[0]:
            shape = rng.choice(shapes.PLANAR)(rng, rng.choice(sizes))
        if number % 6 == 0 or number == numbers[0]:
            pool = _pool(rng, needs)
        if number % 4 == 3:  # a stride, so that a short run meets graphs of every size
            small = shapes.from_atlas(number // 4 * 101 % shapes.ATLAS_SIZE)
            yield _trial(rng, small, pool, needs, whole=True)
        else:
            yield _trial(rng, shape, pool, needs, whole=False)
