import pickle

import numpy as np
import pytest

from nbflow import INF, Network, UnboundedFlowError, max_flow, min_cut


def test_the_error_shows_the_path_by_label():
    net = Network(
        [0, 1, 0, 3], [1, 2, 3, 2], [None, None, 4, 4], labels=["in", "by", "out", "gate"]
    )
    with pytest.raises(UnboundedFlowError, match="'in' -> 'by' -> 'out'$") as caught:
        min_cut(net, "in", "out")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.path.tolist(), str(copy)) == ([0, 1, 2], str(caught.value))


def test_a_long_path_is_shortened_in_the_message_only():
    with pytest.raises(UnboundedFlowError, match=r"3 -> \(92 more\) -> 96") as caught:
        max_flow(Network(np.arange(99), np.arange(1, 100)), 0, 99)
    assert caught.value.path.tolist() == list(range(100))


@pytest.mark.parametrize("unit", [1, 0.5])
@pytest.mark.parametrize("bounded", ["", "s", "d", "sd"])
def test_nothing_limits_the_path(bounded, unit):
    rng, seen = np.random.default_rng(len(bounded)), 0

    def some(count):
        return [None if free else unit for free in rng.random(count) < 0.7]

    for _ in range(40):
        net = Network(*rng.integers(8, size=(2, 14)), some(14), some(8))
        supply, demand = (some(2) if side in bounded else None for side in "sd")
        try:
            max_flow(net, [0, 1], [6, 7], supply=supply, demand=demand)
        except UnboundedFlowError as error:
            path, seen = error.path.tolist(), seen + 1
            arcs = set(zip(net.tail, net.head, net.capacity >= INF, strict=True))
            assert all((u, v, True) in arcs for u, v in zip(path, path[1:], strict=False))
            assert path[0] in (0, 1) and (supply is None or supply[path[0]] is None)
            assert path[-1] in (6, 7) and (demand is None or demand[path[-1] - 6] is None)
            ordinary = path[supply is None : len(path) - (demand is None)]
            assert (net.vertex_capacity[ordinary] >= INF).all()
    assert seen > 3
