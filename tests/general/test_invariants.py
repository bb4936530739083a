"""What the engines promise between steps. A breach shows in an answer only now and then."""

from types import SimpleNamespace as Row

import numpy as np
import pytest

from nbflow import INF
from nbflow.core.flow_graph import DART, FlowGraph
from nbflow.general.pseudoflow.excess_trees import HUB, LOWEST, NONE, UNSEEN, hook, new_excess_trees
from nbflow.general.pseudoflow.mergers import _hang, _merge_until
from nbflow.general.push_relabel.discharge import _leap
from nbflow.general.push_relabel.residual import DEAD
from tests.general.networks import random_problem
from tests.support.reduced import reduce_problem


def check_forest(graph, forest, mirrored):
    nodes, label = forest.nodes[:-1], forest.label
    room = graph.darts["room"][graph.darts["mate"] if mirrored else ...]
    assert label.max() < forest.levels.size
    ready = forest.state[0].ready  # a gap is found by these counts
    counted = np.bincount(label, minlength=ready + 1)[LOWEST : ready + 1]
    assert not ready or forest.levels["nodes"][LOWEST : ready + 1].tolist() == counted.tolist()
    for v, node in enumerate(nodes):
        if not node.open & (HUB | UNSEEN):
            for i, d in enumerate(range(graph.first[v], graph.first[v + 1])):
                assert room[d] or not int(node.open) >> i & 1 or nodes_are_joined(graph, nodes, d)
        for _ in nodes:
            if nodes[v].up == NONE:
                break
            assert label[v] >= label[nodes[v].parent] and graph.excess[v] == 0
            v = nodes[v].parent
        else:
            raise AssertionError("a tree has a cycle")


def nodes_are_joined(graph, nodes, d):
    """Whether dart d lies in a tree, where its bit means nothing."""
    mate = graph.darts[d].mate
    return nodes[graph.darts[mate].head].up == d or nodes[graph.darts[d].head].up == mate


@pytest.mark.parametrize("mirrored", [False, True])
def test_pseudoflow_keeps_a_forest_and_offers_only_darts_with_room(mirrored):
    mergers = 0
    for seed in range(150):
        problem = random_problem(seed, 20)
        problem = problem._replace(
            capacity=np.random.default_rng(seed).choice(9, problem.tail.size)
        )
        if seed % 2:
            problem.vertex_capacity[:] = INF
        graph = reduce_problem(problem).graph
        forest, done = new_excess_trees(graph.excess.size, mirrored), not graph.excess.size
        while not done:
            done = _merge_until(graph, forest, int(forest.state[0].work) + 8)
            check_forest(graph, forest, mirrored)
        mergers += forest.state[0].mergers
    assert mergers > 500


@pytest.mark.parametrize("mirrored", [False, True])
def test_pseudoflow_charges_every_node_and_edge_that_a_step_changes(mirrored):
    """Its budget bounds its time only if no walk is free."""
    largest = 0
    for seed in range(150):
        problem = random_problem(seed, 60)
        capacity = np.random.default_rng(seed).choice(9, problem.tail.size)
        graph = reduce_problem(problem._replace(capacity=capacity)).graph
        forest = new_excess_trees(graph.excess.size, mirrored)
        done = not graph.excess.size or _merge_until(graph, forest, 1)
        while not done:
            parts = forest.label, forest.nodes["up"][:-1], graph.darts["room"]
            before, work = [part.copy() for part in parts], int(forest.state[0].work)
            done = _merge_until(graph, forest, work + 2)
            relabelled, moved, darts = (
                np.count_nonzero(old != new) for old, new in zip(before, parts, strict=True)
            )
            charged = forest.state[0].work - work
            assert charged >= max(relabelled, moved, darts // 2)
            largest = max(largest, charged)
    assert largest > 20


def test_turning_a_tree_over_is_charged_by_the_length_of_the_path():
    """On a path of five nodes, the branch from 0 down to 3 comes to hang from 4."""
    darts = np.array([((d + 1) // 2 + 1 - 2 * (d % 2), d ^ 1, 1) for d in range(8)], DART)
    graph, nodes = Row(darts=darts.view(np.recarray)), new_excess_trees(5, False).nodes
    nodes["up"] = nodes["child"] = NONE
    for v in 1, 2, 3:
        hook(nodes, v, 2 * v - 1, v - 1)
    assert _hang(graph, Row(nodes=nodes), 3, 6) == 4
    assert nodes["parent"][:4].tolist() == [1, 2, 3, 4]


def test_one_way_first_darts_round_a_cycle_still_start_as_a_forest():
    """Nodes 0, 1 and 2 are the cycle, 3 has the excess and 4 the deficit."""
    cycle = [(1, 3, 5), (2, 4, 0), (2, 5, 5), (0, 0, 0), (0, 1, 5), (1, 2, 0)]
    darts = np.array([*cycle, (4, 7, 5), (3, 6, 0)], DART)
    graph = FlowGraph(np.array([0, 2, 4, 6, 7, 8], np.uint32), darts, np.array([0, 0, 0, 1, -1]))
    forest = new_excess_trees(5, False)
    assert _merge_until(graph, forest, 100) and forest.state[0].moved == 1
    check_forest(graph, forest, False)


def test_a_hub_leaps_as_far_as_its_excess_fills_every_dart_that_it_passes():
    rng, leaps = np.random.default_rng(0), 0
    for _ in range(1000):
        entries, exits = rng.integers(3, 12, (2, 8)).tolist()
        rooms, inflows = rng.integers(0, 3, (2, 8)).tolist()
        at_entry, at_exit, room, flow = held = (
            rng.integers(0, 9, 4) * rng.integers(2, size=4)
        ).tolist()
        if not (at_entry or at_exit):
            continue
        nodes = [
            Row(first=0),
            *(Row(first=8, entry=a, exit=b) for a, b in zip(entries, exits, strict=True)),
        ]
        darts = [Row(head=1 + d) for d in range(8)]
        amounts = [Row(room=a, inflow=b) for a, b in zip(rooms, inflows, strict=True)]
        found = _leap((nodes, None, darts, amounts, *[None] * 6), 0, 3, 3, held)[:2]

        # The half with the excess rises. So does the other, if the excess can cross to it.
        excess, across = (at_entry, room) if at_entry else (at_exit, flow)
        returns, sends = bool(at_entry or across), bool(not at_entry or across)
        passed = [*zip(exits, inflows, strict=True)] * returns + [
            *zip(entries, rooms, strict=True)
        ] * sends
        fits = [
            label
            for label in [*range(3, 13), DEAD - 1]
            if sum(a for lower, a in passed if lower < label) <= min(excess, across or excess)
        ]
        assert found == (fits[-1] if returns else 3, fits[-1] if sends else 3)
        leaps += fits[-1] > 3
    assert leaps > 300
