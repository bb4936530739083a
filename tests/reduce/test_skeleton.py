from collections import Counter

import networkx as nx
import numpy as np
import pytest

from nbflow.reduce.skeleton import find_skeleton
from tests.support.stringy import stringy_question


def skeleton(n, tail, head):
    return find_skeleton(n, np.array(tail, np.int32), np.array(head, np.int32))


def test_twigs_and_chains_share_out_the_edges():
    for seed in range(300):
        net = stringy_question(seed, 13).net
        found = skeleton(net.n, net.tail, net.head)
        ends, proper = found.dart_tail, net.tail != net.head
        assert np.array_equal(ends[found.arc_dart][proper], net.tail[proper])
        assert np.array_equal(ends[found.arc_dart ^ 1][proper], net.head[proper])
        graph = nx.Graph(zip(net.tail[proper].tolist(), net.head[proper].tolist(), strict=True))
        edges = np.r_[found.twigs[:, 2], found.links] >> 1
        assert sorted(edges) == list(range(1, graph.number_of_edges() + 1))
        core = nx.k_core(graph, 2)
        assert len(found.links) == core.number_of_edges()
        inner = np.flatnonzero(found.chain_of)
        assert all(core.degree[v] == 2 for v in inner)
        assert sorted(np.r_[inner, found.junctions, found.twigs[:, 0]]) == list(range(net.n))
        cycles = [c for c in nx.connected_components(core) if all(core.degree[v] == 2 for v in c)]
        assert sum(v in core and core.degree[v] == 2 for v in found.junctions) == len(cycles)


@pytest.mark.parametrize("hub", [0, 100])
def test_a_hub_may_keep_parallel_edges_but_loses_no_arc(hub):
    rim = np.delete(np.arange(101), hub)
    tail, head = np.r_[0 * rim + hub, rim], np.r_[rim, 0 * rim + hub]
    found = skeleton(101, tail, head)
    assert np.array_equal(found.dart_tail[found.arc_dart], tail)
    assert np.array_equal(found.dart_tail[found.arc_dart ^ 1], head)
    assert max(Counter(found.arc_dart.tolist()).values()) == 1
