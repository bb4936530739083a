"""The soak can fail: its oracle is right, and its judge notices wrong answers."""

import dataclasses
import math
import random
from fractions import Fraction

import networkx as nx
import pytest

import nbflow
from tests.soak import __main__ as soak
from tests.soak import shapes, switches
from tests.soak.judge import GENERAL, run_batch
from tests.soak.trials import trials
from tests.soak.truth import solve_exactly
from tests.soak.workers import Batch, run_here

pytestmark = pytest.mark.filterwarnings("ignore:.*has a 0 or a 1")  # short lists of small ids


def networkx_value(network, query):
    sources, sinks = query["sources"], query["sinks"]
    free = sources * ("supply" not in query) + sinks * ("demand" not in query)
    arcs = zip(network["tail"], network["head"], network["capacity"], strict=True)
    arcs = [(f"{u} out", f"{v} in", c) for u, v, c in arcs]
    for v, c in enumerate(network["vertex_capacity"]):
        arcs.append((f"{v} in", f"{v} out", math.inf if v in free else c))
    for i, v in enumerate(sources):
        arcs.append(("s", f"{v} in", query["supply"][i] if "supply" in query else math.inf))
    for i, v in enumerate(sinks):
        arcs.append((f"{v} out", "t", query["demand"][i] if "demand" in query else math.inf))
    graph, unbounded = nx.DiGraph(), 2**100
    graph.add_nodes_from("st")
    for u, v, c in arcs:
        before = graph.get_edge_data(u, v, {"capacity": 0})["capacity"]
        graph.add_edge(u, v, capacity=before + Fraction(min(c, unbounded)))
    value = nx.maximum_flow_value(graph, "s", "t", flow_func=nx.flow.shortest_augmenting_path)
    return math.inf if value >= unbounded else value


def test_the_oracle_agrees_with_networkx():
    for network, queries, _ in trials(random.Random(0), range(200), GENERAL.needs, [5, 9, 12]):
        for query in queries:
            assert solve_exactly(network, query).value == networkx_value(network, query)


def test_the_atlas_holds_every_planar_graph_on_up_to_seven_vertices():
    sizes = [len(shapes.from_atlas(i).xy) for i in range(shapes.ATLAS_SIZE)]
    assert [sizes.count(n) for n in range(1, 8)] == [1, 2, 4, 11, 33, 142, 822]


@pytest.fixture
def in_this_process(monkeypatch):
    """Returns the batches that were run."""
    ran = []
    monkeypatch.setattr(
        soak, "outcomes", lambda work, *_: (ran.append(b) or (b, run_here(b)) for b in work)
    )
    return ran


def test_a_right_solver_passes_and_a_run_resumes(in_this_process, tmp_path):
    words = ["--lanes", "stringy", "--journal", str(tmp_path / "journal"), "--fraction"]
    assert soak.main([*words, "1e-9"]) == soak.main([*words, "0.001"]) == 0
    assert [batch.start for batch in in_this_process] == [0, 200]


def test_a_route_that_never_ran_is_a_failure(in_this_process, monkeypatch, capsys):
    for name in "push-relabel", "push-relabel, slices":
        monkeypatch.setitem(switches.SWITCHES, name, switches.SWITCHES["usual"])
    assert soak.main(["--lanes", "dense", "--fraction", "1e-9"]) == 1
    assert "dense never reached 'network: general, push-relabel'" in capsys.readouterr().out


@pytest.mark.parametrize(
    "lane, function",
    [
        ("stringy", "max_flow"),
        ("hubs", "min_cut"),
        ("rasters", "raster_cut"),
        ("images", "grid_cut"),
        ("large-roads", "min_cut"),
        ("large-images", "grid_cut"),
    ],
)
def test_a_wrong_value_is_caught_with_the_command_that_repeats_it(lane, function, monkeypatch):
    def spoilt(*arguments, **options):
        result = solve(*arguments, **options)
        return dataclasses.replace(result, value=result.value + 1)

    solve, batch = getattr(nbflow, function), Batch(lane, 0, 8, 9)
    assert run_here(batch).faults == []
    monkeypatch.setattr(nbflow, function, spoilt)
    assert f"--lanes {lane} --case 8\n" in run_here(batch).faults[0]


def wrong_value(solve, net, **arguments):
    result = solve(net, **arguments)
    return dataclasses.replace(result, value=result.value * 2)


def wrong_flow(solve, net, **arguments):
    result = solve(net, **arguments)
    return dataclasses.replace(result, flow=result.flow[::-1])


def wrong_side(solve, net, **arguments):
    return solve(net, **arguments | {"side": "source"})


def wrong_error(solve, net, **arguments):
    try:
        return solve(net, **arguments)
    except OverflowError:
        raise nbflow.UnboundedFlowError from None


@pytest.mark.parametrize("spoil", [wrong_value, wrong_flow, wrong_side, wrong_error])
def test_a_wrong_solver_is_caught_with_a_program_that_runs(spoil, monkeypatch):
    solve = nbflow.max_flow
    with monkeypatch.context() as patch:
        patch.setattr(nbflow, "max_flow", lambda net, **arguments: spoil(solve, net, **arguments))
        faults = run_batch(GENERAL._replace(oracle=0.8), range(200), 0)
    assert faults
    program = faults[0].partition("\n\n")[0]
    if spoil is wrong_error:
        with pytest.raises(OverflowError):
            exec(program, {})
    else:
        exec(program, names := {})
        assert isinstance(names["result"], nbflow.CutResult)
