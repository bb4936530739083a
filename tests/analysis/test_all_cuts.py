import itertools
import math

import numpy as np
import pytest

from nbflow import Network, UnboundedFlowError, min_cut, min_cuts, verify

NEAR, CUT, FAR = range(3)


def question(seed):
    """Small capacities, for many ties; some closed, some unbounded."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(2, 7), rng.integers(1, 13)

    def some(count, unbounded):
        sizes = rng.choice([0, 1, 1, 1, 1, 2, 2, 3], count).tolist()
        return [math.inf if rng.random() < unbounded else size for size in sizes]

    ends = rng.integers(n, size=(2, m))
    ends = np.sort(ends, axis=0) if seed % 3 else ends
    supply, demand = (some(2, 0.2) if rng.random() < 0.4 else None for _ in "sd")
    split = n if supply and demand else n // 2
    sources, sinks = rng.integers(split, size=2), n - 1 - rng.integers(max(n - split, 1), size=2)
    return *ends.tolist(), some(m, 0.1), some(n, 0.5), sources, sinks, supply, demand


def saturated_question(seed):
    """Paths of one unit each, which tie everywhere, and a few arcs that order their cuts."""
    rng = np.random.default_rng(seed)
    inner = np.array_split(1 + rng.permutation(5), 2) + [1 + rng.permutation(5)[: seed % 3]]
    paths = [[0, *route.tolist(), 6] for route in inner]
    arcs = [arc for path in paths for arc in itertools.pairwise(path)]
    idle = rng.integers(7, size=(seed % 4, 2)).tolist()
    capacity = [1 if rng.random() < 0.8 else 2 for _ in arcs + idle]
    limit = [sum(v in path for path in paths) + (rng.random() < 0.6) for v in range(7)]
    supply, demand = ([1, 2] if rng.random() < 0.4 else None for _ in "sd")
    return *zip(*arcs + idle, strict=True), capacity, limit, [0, 0], [6, 6], supply, demand


def parts(side, tail, head, capacity, limit, sources, sinks, supply, demand):
    """What these sides cut, with its capacity, if that is positive."""
    found = {
        ("arc", a): capacity[a]
        for a, (u, v) in enumerate(zip(tail, head, strict=True))
        if (side[u], side[v]) == (NEAR, FAR)
    }
    found |= {("vertex", v): limit[v] for v in range(len(side)) if side[v] == CUT}
    for kind, ends, bounds, home in ("in", sources, supply, NEAR), ("out", sinks, demand, FAR):
        for i, v in enumerate(ends):
            if side[v] != home and (bounds is None or side[v] != CUT):
                found[kind, i] = math.inf if bounds is None else bounds[i]
    return {part: size for part, size in found.items() if size}


@pytest.mark.parametrize("unit", [1, 2**55 + 1, 0.1])
@pytest.mark.parametrize("make, count", [(question, 150), (saturated_question, 30)])
def test_against_trying_every_cut(make, count, unit):
    most = 0
    for seed in range(count):
        asked = tail, head, capacity, limit, sources, sinks, supply, demand = make(seed)
        tried = [parts(side, *asked) for side in itertools.product(range(3), repeat=len(limit))]
        least = min(sum(cut.values()) for cut in tried)
        capacity, limit, supply, demand = (
            sizes and [unit * size for size in sizes] for sizes in (capacity, limit, supply, demand)
        )
        call = Network(tail, head, capacity, limit), sources, sinks
        if least == math.inf:
            with pytest.raises(UnboundedFlowError):
                min_cuts(*call, supply=supply, demand=demand, by="id")
            continue
        cuts = list(min_cuts(*call, supply=supply, demand=demand, by="id"))
        listed = []
        for cut in cuts:
            verify(*call, cut)
            side = np.where(cut.source_side, NEAR, FAR)
            side[cut.cut_vertices] = CUT
            listed.append(frozenset(parts(side, *asked)))
        assert len(set(listed)) == len(listed), seed
        assert set(listed) == {frozenset(cut) for cut in tried if sum(cut.values()) == least}, seed
        if unit == 1:
            nearest = min_cut(*call, supply=supply, demand=demand, side="source", by="id")
            assert np.array_equal(cuts[0].source_side, nearest.source_side)
        most = max(most, len(cuts))
    assert most > (4 if make is question else 12)


def test_the_first_of_very_many_come_at_once():
    middle = np.arange(2, 102)
    net = Network(np.r_[0 * middle, middle], np.r_[middle, 0 * middle + 1], 1)
    cuts = [tuple(cut.cut_arcs) for cut in itertools.islice(min_cuts(net, 0, 1), 300)]
    assert len(set(cuts)) == 300 and {len(cut) for cut in cuts} == {100}


def test_what_carries_no_flow_makes_no_new_cut():
    """A hundred dead ends could each lie on either side, and an idle route orders two paths."""
    idle = np.arange(5, 105)
    tail, head = np.r_[0, 1, 0, 2, 1, 4, idle], np.r_[1, 3, 2, 3, 4, 2, 0 * idle]
    net = Network(tail, head, 1, labels=[f"v{v}" for v in range(105)])
    cuts = [cut.cut_arcs.tolist() for cut in min_cuts(net, "v0", "v3")]
    assert cuts == [[0, 2], [0, 3], [1, 3]]


def test_floats_that_differ_are_no_tie():
    net = Network([0, 1, 2, 2], [1, 2, 3, 3], [0.3, 0.3 + 1e-9, 0.1, 0.2])
    assert [cut.cut_arcs.tolist() for cut in min_cuts(net, 0, 3)] == [[0], [2, 3]]


def test_bad_input_is_refused_by_the_call():
    with pytest.raises(ValueError, match="out of range"):
        min_cuts(Network([0], [1], 1), 0, 2)
    assert [cut.value for cut in min_cuts(Network([0], [1], 1), 0, [])] == [0]
