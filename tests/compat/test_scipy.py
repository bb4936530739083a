from unittest import mock

import numpy as np
import pytest
from scipy.sparse import csgraph, csr_array

from nbflow.compat.scipy import maximum_flow
from tests.compat import installed

OF_PRIVATE_HELPERS = {"test_add_reverse_edges", "test_make_edge_pointers", "test_make_tails"}
OF_ONE_FLOW_AMONG_SEVERAL = {"test_example_from_clrs_chapter_26_1"}


def check_flow(graph, source, sink, result):
    flow = result.flow.toarray()
    assert (flow == -flow.T).all() and (flow <= graph.toarray()).all()
    sent = np.zeros(len(flow), np.int64)
    sent[[source, sink]] = result.flow_value, -result.flow_value
    assert flow.sum(axis=1).tolist() == sent.tolist()


@pytest.mark.parametrize(
    "module, owner, test",
    [
        case
        for case in installed.collect("scipy.sparse.csgraph.tests.test_flow")
        if getattr(case.values[2], "__name__", None) not in OF_PRIVATE_HELPERS
    ],
)
def test_scipys_own(module, owner, test, monkeypatch):
    spy = mock.Mock(wraps=maximum_flow)
    monkeypatch.setattr(module, "maximum_flow", spy)
    if test.__name__ in OF_ONE_FLOW_AMONG_SEVERAL:

        def is_any_flow(*_):
            check_flow(*spy.call_args.args, maximum_flow(*spy.call_args.args))

        monkeypatch.setattr(module, "assert_array_equal", is_any_flow)
    installed.run(owner, test)
    assert spy.called


@pytest.mark.parametrize("seed", range(40))
def test_value_and_sparsity_are_scipys(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 20))
    graph = csr_array(rng.integers(1, 9, (n, n)) * (rng.random((n, n)) < 0.25))
    graph.data[rng.random(graph.nnz) < 0.1] = 0
    ours, theirs = maximum_flow(graph, 0, n - 1), csgraph.maximum_flow(graph, 0, n - 1)
    assert ours.flow_value == theirs.flow_value and repr(ours) == repr(theirs)
    assert ours.flow.indptr.tolist() == theirs.flow.indptr.tolist()
    assert ours.flow.indices.tolist() == theirs.flow.indices.tolist()
    check_flow(graph, 0, n - 1, ours)


@pytest.mark.parametrize("dtype", [np.int64, np.uint64])
def test_capacities_keep_64_bits(dtype):
    graph = csr_array(np.array([[0, 2**59 + 1, 0], [0, 0, 2**62], [0, 0, 0]], dtype))
    result = maximum_flow(graph, 0, 2)
    assert result.flow_value == result.flow[1, 2] == 2**59 + 1


def test_repeated_entries_add_up_and_stay_in_the_input():
    graph = csr_array((np.array([200, 0, 100], np.uint8), [1, 0, 1], [0, 3, 3]), shape=(2, 2))
    assert maximum_flow(graph, 0, 1).flow.toarray().tolist() == [[0, 300], [-300, 0]]
    assert (graph.data.tolist(), graph.indices.tolist()) == ([200, 0, 100], [1, 0, 1])


def test_bad_input():
    with pytest.raises(ValueError, match=r"entry \(0, 1\) is -2"):
        maximum_flow(csr_array([[0, -2], [0, 0]]), 0, 1)
    with pytest.raises(ValueError, match="method"):
        maximum_flow(csr_array([[0, 2], [0, 0]]), 0, 1, method="simplex")
