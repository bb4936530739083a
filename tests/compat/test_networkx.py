import itertools
import random
import re
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import nbflow
from nbflow.compat.networkx import flow_func
from tests.compat import installed

THEIRS = [
    nx.flow.boykov_kolmogorov,
    nx.flow.dinitz,
    nx.flow.edmonds_karp,
    nx.flow.preflow_push,
    nx.flow.shortest_augmenting_path,
]
SUITES = [
    "flow.tests.test_maxflow",
    "flow.tests.test_maxflow_large_graph",
    "flow.tests.test_gomory_hu",
    "connectivity.tests.test_connectivity",
    "connectivity.tests.test_cuts",
    "connectivity.tests.test_disjoint_paths",
    "connectivity.tests.test_kcutsets",
]
OF_PREFLOW_PUSH_ONLY = re.compile(r"global_relabel|test_kwargs$|minimum_cut_no_cutoff")
# Others may be over before any flow. These show that ours runs in each module.
NEED_A_FLOW = re.compile(
    r"test_(digraph|graph1|flow_func_parameters|reusing_residual|pyramid|petersen|karate|grid_2d)"
)
NEED_A_CUTOFF = re.compile(r"test_connectivity.test_(cutoff|brandes_erlebach)")


def forwards_cutoff():
    def theirs(*args, **options):
        return nx.flow.edmonds_karp(*args, **options)

    return nx.edge_connectivity(nx.complete_graph(3), 0, 1, flow_func=theirs, cutoff=1) == 1


@pytest.mark.parametrize(
    "module, owner, test",
    [
        case
        for suite in SUITES
        for case in installed.collect(f"networkx.algorithms.{suite}")
        if not OF_PREFLOW_PUSH_ONLY.search(case.id or "") and not installed.is_slow(case.values[2])
    ],
)
def test_networkxs_own(module, owner, test, monkeypatch):
    if NEED_A_CUTOFF.search(f"{module.__name__}.{test.__name__}") and not forwards_cutoff():
        pytest.skip("this NetworkX gives the cutoff of a connectivity only to its own functions")
    calls = []

    def spy(*args, two_phase=None, **options):
        calls.append(None)
        return flow_func(*args, **options)

    # In these modules it becomes the only flow function, and the default of the one under test.
    for name, value in list(vars(module).items()):
        if any(value is theirs for theirs in THEIRS):
            monkeypatch.setattr(module, name, spy)
    monkeypatch.setattr(nx.flow, "shortest_augmenting_path", spy)
    monkeypatch.setattr(module, "flow_funcs", [spy])
    if hasattr(module, "all_funcs"):  # some releases leave these lists empty
        interface = [nx.maximum_flow, nx.minimum_cut, nx.maximum_flow_value, nx.minimum_cut_value]
        monkeypatch.setattr(module, "interface_funcs", interface)
        monkeypatch.setattr(module, "all_funcs", [spy, *interface])
    tested = module.__name__.replace("tests.test_", "").removesuffix("_large_graph")
    monkeypatch.setattr(sys.modules[tested], "default_flow_func", spy)
    installed.run(owner, test, flow_func=spy)
    assert calls or not NEED_A_FLOW.match(test.__name__)


CAPACITIES = {
    "float": lambda rng: rng.random(),
    "tenths": lambda rng: rng.randrange(8) / 10,
    "wide": lambda rng: rng.random() * 10.0 ** rng.randrange(-200, 200),
    "float32": lambda rng: np.float32(rng.random()),
    "longdouble": lambda rng: np.longdouble(rng.random()) / 3,
    "uint8": lambda rng: np.uint8(rng.randrange(256)),
    "uint64": lambda rng: np.uint64(rng.randrange(2**50)),
    "huge": lambda rng: rng.randrange(10**40),
    "fraction": lambda rng: Fraction(rng.randrange(20), rng.randrange(1, 90)),
    "decimal": lambda rng: Decimal(rng.randrange(500)) / 100,
    "mixed": lambda rng: rng.choice([0.1, 1, 10**20 + 1, Fraction(1, 3)]),
}


def exact(number):
    return Fraction(*(int(number) if isinstance(number, np.integer) else number).as_integer_ratio())


@pytest.mark.parametrize("kind", CAPACITIES)
def test_the_cut_is_exactly_minimum(kind):
    for seed in range(25):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(10, 0.4, seed, directed=seed % 2)
        for *_, data in graph.edges(data=True):
            data["capacity"] = CAPACITIES[kind](rng)
        twin = nx.DiGraph(graph)
        for *_, data in twin.edges(data=True):
            data["capacity"] = exact(data["capacity"])
        best = nx.maximum_flow_value(twin, 0, 9)
        value, (near, far) = nx.minimum_cut(graph, 0, 9, flow_func=flow_func)
        assert 0 in near and 9 in far
        cost = sum(c for *_, c in nx.edge_boundary(twin, near, far, data="capacity"))
        if kind in ("huge", "uint8", "uint64", "fraction", "decimal"):
            assert value == cost == best
        else:
            assert value == float(best) and abs(cost - best) <= best / 10**14
        residual = flow_func(graph, 0, 9)
        for u, v, data in residual.edges(data=True):
            assert -residual[v][u]["flow"] == data["flow"] <= data["capacity"]
        for u in range(1, 9):
            assert abs(sum(exact(d["flow"]) for d in residual[u].values())) <= best / 10**14


def test_a_residual_network_is_read_afresh_each_time():
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, 5, "capacity")
    residual = flow_func(graph, 0, 2)
    residual[1][0]["capacity"] = 2
    assert flow_func(graph, 2, 0, residual=residual) is residual
    assert (residual.graph["flow_value"], residual[0][1]["flow"]) == (2, -2)
    assert flow_func(graph, 1, 2, residual=residual)[0][1]["flow"] == 0


@pytest.mark.parametrize(
    "capacity, cutoff, value",
    [(5, 0, 0), (5, -1, 0), (5, 3, 3), (5, 2.5, 3), (5, 99, 10), (5, np.inf, 10), (0.75, 1, 1.0)],
)
def test_cutoff(capacity, cutoff, value):
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, capacity, "capacity")
    found, flow = nx.maximum_flow(graph, 0, 2, flow_func=flow_func, cutoff=cutoff)
    assert found == sum(flow[0].values()) == value and type(found) is type(value)


def test_floats_whose_sum_overflows():
    graph = nx.DiGraph([(0, 1), (1, 2, {"capacity": 1e308}), (2, 3, {"capacity": 1.5e308})])
    assert nx.minimum_cut(graph, 0, 3, flow_func=flow_func) == (1e308, ({0, 1}, {2, 3}))


def test_gomory_hu_tree_of_floats():
    graph, rng = nx.triangular_lattice_graph(3, 5), random.Random(0)
    nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "capacity")
    tree = nx.gomory_hu_tree(graph, flow_func=flow_func)
    for u, v in itertools.combinations(graph, 2):
        path = nx.shortest_path(tree, u, v)
        weakest = min(tree.edges[edge]["weight"] for edge in itertools.pairwise(path))
        assert weakest == pytest.approx(nx.maximum_flow_value(graph, u, v))


def test_edge_disjoint_paths_are_simple():
    for seed in range(150):
        graph = nx.gnp_random_graph(25, 0.2, seed, directed=True)
        if count := nx.edge_connectivity(graph, 0, 1):
            paths = list(nx.edge_disjoint_paths(graph, 0, 1, flow_func=flow_func))
            assert len(paths) == count and all(nx.is_simple_path(graph, path) for path in paths)


def test_a_solvers_cycles_do_not_reach_networkx(monkeypatch):
    def circling(net, source, sink):
        result = nbflow.max_flow(net, source, sink)
        result.flow[(net.tail >= 2) & (net.head >= 2) & (net.capacity > 0)] = 1
        return result

    monkeypatch.setattr("nbflow.compat.networkx.max_flow", circling)
    graph = nx.DiGraph([(0, 1), (2, 3), (3, 4), (4, 2)])
    nx.set_edge_attributes(graph, 1, "capacity")
    _, flow = nx.maximum_flow(graph, 0, 1, flow_func=flow_func)
    assert flow == {0: {1: 1}, 1: {}, 2: {3: 0}, 3: {4: 0}, 4: {2: 0}}
