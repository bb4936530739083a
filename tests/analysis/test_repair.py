import numba
import numpy as np
import pytest

from nbflow import INF, LiveFlow, Network
from nbflow.analysis.gathering import GATHERED, gather, new_gatherer
from nbflow.core.flow_graph import DART, FlowGraph


@pytest.mark.parametrize("edit", ["set_supply", "set_capacity"])
def test_edits_that_add_up_to_2_to_the_64_do_not_wrap_to_nothing(edit):
    sources, closed = np.arange(8), edit == "set_capacity"
    net = Network(sources, sources + 8, 0 if closed else INF)
    live = LiveFlow(net, sources, sources + 8, supply=INF if closed else 0)
    with pytest.raises(OverflowError):
        getattr(live, edit)(sources, 2**61)
    assert live.value == 0


def test_a_search_is_charged_for_each_node_dart_and_step_of_its_path():
    """Budgets, and so the time until Ctrl-C is heard, rest on this count."""
    darts = np.array([(1, 1, 5), (0, 0, 5), (2, 3, 5), (1, 2, 5)], DART)
    graph = FlowGraph(np.array([0, 1, 3, 4], np.uint32), darts, np.array([0, 0, 9]))
    gatherer = new_gatherer(np.zeros(3, np.int32))
    assert numba.njit(gather)(graph, gatherer, 0, 1, 4, 100) == (4, GATHERED)
    assert gatherer.tally[0].work == 3 + 4 + 3 and graph.excess.tolist() == [0, 0, 5]
