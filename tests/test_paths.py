import dataclasses

import numpy as np
import pytest

import nbflow
from asv_bench.benchmarks.families import make


def check_paths(net, result):
    paths = nbflow.flow_paths(net, result)
    slack = 1e-12 * result.value if isinstance(result.value, float) else 0
    carried = np.zeros_like(result.flow)
    for vertices, arcs, amount in paths:
        assert type(amount) is type(result.value) and amount > slack / 1000
        assert vertices[0] in result.sources and vertices[-1] in result.sinks
        assert len(set(vertices)) == len(vertices)
        assert net.tail[arcs].tolist() == vertices[:-1].tolist()
        assert net.head[arcs].tolist() == vertices[1:].tolist()
        carried[arcs] += amount
    assert (carried - result.flow <= slack).all()
    amounts = [path.amount for path in paths]
    assert abs(sum(amounts) - result.value) <= slack and amounts == sorted(amounts, reverse=True)
    return paths


@pytest.mark.parametrize("unit", [1, 2**52 + 1, 0.1, 1e-300, 1e300])
@pytest.mark.parametrize("bounded", [(), ("supply",), ("demand",), ("supply", "demand")])
def test_random_networks(unit, bounded):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        tail, head = rng.integers(0, 12, (2, 45))
        net = nbflow.Network(tail, head, *(rng.integers(0, 12, k) * unit for k in (45, 12)))
        sources, sinks = rng.integers(0, 6, 3), rng.integers(6 * (len(bounded) < 2), 12, 3)
        bounds = {name: rng.integers(0, 9, 3) * unit for name in bounded}
        paths = check_paths(net, nbflow.max_flow(net, sources, sinks, **bounds))
        for name, ids, end in ("supply", sources, 0), ("demand", sinks, -1):
            for v in ids if name in bounds else []:
                used = sum(path.amount for path in paths if path.vertices[end] == v)
                assert used <= bounds[name][ids == v].sum() * (1 + 1e-12)


def test_unit_capacities_give_disjoint_paths():
    case = make("escape-unit", 900)
    net = nbflow.Network(*case[:4], xy=case.xy)
    result = nbflow.max_flow(net, case.sources, case.sinks)
    paths = check_paths(net, result)
    inner = np.concatenate([path.vertices[1:-1] for path in paths])
    assert len(paths) == result.value > 20 and len(set(inner)) == len(inner)


def test_cycles_are_left_out_even_through_terminals():
    net = nbflow.Network([0, 1, 1, 2, 1], [1, 2, 0, 1, 1], [9, 9, 9, 9, nbflow.INF])
    result = dataclasses.replace(nbflow.max_flow(net, 0, 2), value=2)
    result.flow = np.array([9, 5, 7, 3, 2**62])
    [path] = check_paths(net, result)
    assert (path.vertices.tolist(), path.amount) == ([0, 1, 2], 2)


def test_a_vertex_serves_itself():
    net = nbflow.Network([0], [1], 2)
    paths = check_paths(net, nbflow.max_flow(net, 0, [0, 1], supply=[9], demand=[4, 5]))
    assert [(path.vertices.tolist(), path.amount) for path in paths] == [([0], 4), ([0, 1], 2)]


@pytest.mark.parametrize("net", [nbflow.Network([], [], n=2), nbflow.Network([1], [0], 0.5)])
def test_no_flow_no_paths(net):
    assert nbflow.flow_paths(net, nbflow.max_flow(net, 0, 1)) == []


def test_bad_input():
    net = nbflow.Network([0, 1], [1, 2], 3)
    result = nbflow.max_flow(net, 0, 2)
    with pytest.raises(TypeError, match="not min_cut"):
        nbflow.flow_paths(net, nbflow.min_cut(net, 0, 2))
    with pytest.raises(ValueError, match="another network"):
        nbflow.flow_paths(nbflow.Network([0], [2], 3), result)
    with pytest.raises(ValueError, match="not a flow of this network"):
        nbflow.flow_paths(nbflow.Network([0, 2], [1, 1], 3), result)
    with pytest.raises(ValueError, match=r"flow\[1\] is -3"):
        nbflow.flow_paths(net, dataclasses.replace(result, flow=np.array([3, -3])))
