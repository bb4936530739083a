from collections import Counter

import numpy as np
import pytest

from nbflow.core.darts import dart_graph, pair
from nbflow.core.shortcuts import TEXTBOOK, USUAL
from nbflow.paper.apex import push
from nbflow.paper.apex.apex_graph import NO_SITE, ApexGraph
from nbflow.paper.apex.preflow import Preflow
from tests.paper.apex.graphs import labels_are_valid


def preflow_on(core, apices, arcs, shortcuts=TEXTBOOK, sited="", flipped=False):
    """Vertices are letters, and an arc is (tail, head, capacity). The source is S, the sink T."""
    names = core + apices
    tail, head = (np.array([names.index(arc[end]) for arc in arcs]) for end in (0, 1))
    site = np.array([i if name in sited else NO_SITE for i, name in enumerate(apices)])
    darts = np.arange(2 * len(arcs)) ^ flipped  # whether an arc is the odd dart of its edge
    graph = ApexGraph(dart_graph(len(names), pair(tail, head)[darts]), len(core), site)
    capacity = pair(np.array([arc[2] for arc in arcs]), 0)[darts]
    ends = apices.index("S"), apices.index("T")
    return Preflow(graph, capacity, *ends, shortcuts=shortcuts, stats=Counter())


def test_flow_through_a_second_sender_breaks_the_labels():
    """Lemma 7 lets Bulk-Push send any maximum flow, and this one goes from u through v."""
    arcs = [(*ends, 1) for ends in ("ud", "dc", "cv", "ac", "dT", "Su", "Sv")] + [("v", "T", 2)]

    def start():
        preflow = preflow_on("cd", "uvaST", arcs, sited="uv")
        preflow.label[:3] = 1, 1, 2
        assert labels_are_valid(preflow) and preflow.active() == [0, 1]
        return preflow

    published = start()
    flow = np.array([1, 1, 1, 0, 0, 0, 0, 2])  # all the excess reaches T
    published.residual -= pair(flow, -flow)
    assert (published.residual >= 0).all()
    assert not labels_are_valid(published)  # a -> c -> d -> T has opened

    ours = start()
    push.bulk_push(ours, [0, 1], [4])
    assert ours.active() == [] and labels_are_valid(ours)


@pytest.mark.parametrize("flipped", [False, True])
def test_no_flow_passes_through_a_sender(flipped):
    arcs = [
        ("S", "u", 1),
        ("S", "v", 1),
        ("u", "c", 1),
        ("c", "v", 1),
        ("v", "d", 2),
        ("d", "T", 2),
    ]
    preflow = preflow_on("cd", "uvST", arcs, sited="uv", flipped=flipped)
    push.bulk_push(preflow, [0, 1], [3])
    assert preflow.excess[:2] == [1, 0]


@pytest.mark.parametrize("shortcuts", [USUAL, TEXTBOOK])
def test_a_push_of_more_than_fits_in_64_bits(shortcuts):
    roads = "abcdefghij"
    arcs = [(*ends, 2**60) for road in roads for ends in ("Su", "u" + road, road + "T")]
    preflow = preflow_on(roads, "uST", arcs, shortcuts)
    push.bulk_push(preflow, [0], [2])
    assert preflow.excess == [0, -10 * 2**60, 10 * 2**60]
