"""One small network for each kind of input that breaks flow solvers, by every route."""

from contextlib import nullcontext

import numpy as np
import pytest

from nbflow import INF, Network, UnboundedFlowError, max_flow, min_cut, verify
from tests.support import routes

inf = float("inf")
TWO_ROUTES = [0, 1, 0, 2], [1, 3, 2, 3]


def kind(tail, head, capacity, value, sources=0, sinks=3, **options):
    return dict(tail=tail, head=head, capacity=capacity, **options), sources, sinks, value


KINDS = {
    "tenths": kind([0, 0, 1, 2, 2], [1, 2, 2, 3, 3], [0.1, 0.2, 0.7, 0.3, 0.6], 0.3),
    "tiny floats": kind(*TWO_ROUTES, [3e-300, 1e-299, 5e-300, 4e-300], 7e-300),
    "subnormal floats": kind(*TWO_ROUTES, [5e-324, 1.0, 1e-323, 1.0], 1.5e-323),
    "huge beside small": kind(*TWO_ROUTES, [1e300, 1e-9, 0.25e-9, 1.7e308], 1.25e-9),
    "floats whose sum overflows": kind(*TWO_ROUTES, [1e308, 1e308, 1e308, 1e307], 1.1e308),
    "float value overflows": kind(*TWO_ROUTES, 1e308, OverflowError),
    "float zero behind huge": kind(*TWO_ROUTES, [1e30, 0.0, 0.0, 1e-30], 0.0),
    "float32 sum": kind(*TWO_ROUTES, np.float32([2**25, 2**26, 0.5, 1]), 2**25 + 0.5),
    "int32 sum": kind(*TWO_ROUTES, np.int32(2**31 - 1), 2**32 - 2),
    "uint8 parallel": kind([0, 0, 3, 0], [3, 3, 0, 3], np.uint8([250, 251, 9, 252]), 753),
    "INF everywhere but one": kind(*TWO_ROUTES, [INF, 8, 0, INF], 8),
    "sum overflows": kind([0] * 5 + [1], [1] * 5 + [3], [INF - 1] * 5 + [11], 11),
    "largest value": kind(*TWO_ROUTES, [2**59, inf, 2**62, 2**59 - 1], 2**60 - 1),
    "one more": kind(*TWO_ROUTES, [2**59, inf, 2**62, 2**59], OverflowError),
    "finite, not unbounded": kind([0], [3], [2**80], OverflowError),
    "unbounded": kind(*TWO_ROUTES, None, UnboundedFlowError, vertex_capacity=[1, 1, inf, 1]),
    "unbounded floats": kind(*TWO_ROUTES, [0.5, 1, inf, inf], UnboundedFlowError),
    "sparse ids": kind([7, 65543, 7], [65543, 131079, 131079], [4, 6, 1], 5, 7, 131079),
    "opposite arcs": kind([0, 1, 1, 3], [1, 0, 3, 1], [5, 9, 7, 2], 5),
    "loops": kind([0, 0, 1, 1, 3], [0, 1, 1, 3, 3], inf, 4, vertex_capacity=4),
    "unbounded cycle": kind([0, 1, 2, 1], [1, 2, 1, 3], [inf, inf, inf, 6], 6),
    "zeros": kind(*TWO_ROUTES, [0, 5, 5, 5], 0, vertex_capacity=[9, 9, 0, 9]),
    "no arcs": kind([], [], [], 0, n=4),
    "no sinks": kind([0], [1], None, 0, sinks=[]),
    "no sources": kind([0], [3], 2.5, 0.0, sources=[]),
    "adjacent terminals": kind([0, 0, 1], [3, 1, 3], [5, 9, 9], 7, vertex_capacity=2),
    "terminals ignore capacity": kind([0, 1], [3, 3], 4, 8, [0, 1, 0], vertex_capacity=0),
    "cycle through the source": kind([0, 1, 2, 1], [1, 2, 0, 3], 9, 2, vertex_capacity=2),
    "backward arc": kind([0, 1, 0, 2, 4], [1, 4, 2, 4, 3], [2, 9, 9, 9, 2], 2),
    "bridge": kind([0, 0, 1, 2, 4], [1, 2, 2, 4, 3], [3, 3, 3, 5, 9], 5),
    "components": kind([0, 1], [3, 2], [4, 5], 9, [0, 1, 5], [2, 3, 4], n=6),
    "collinear": kind(*TWO_ROUTES, 3, 6, xy=[[0, 0], [1, 0], [2, 0], [3, 0]]),
    "coincident": kind(*TWO_ROUTES, 3, 6, xy=np.zeros((4, 2))),
    "NaN coordinates": kind(*TWO_ROUTES, 3, 6, xy=np.full((4, 2), np.nan)),
    "saddle": kind(
        [1, 0, 3, 0, 1, 2, 3, 4],
        [0, 2, 0, 4, 2, 3, 4, 1],
        [9, 9, 9, 9, 0, 0, 0, 0],
        5,
        [1, 3],
        [2, 4],
        vertex_capacity=5,
        xy=[[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]],
    ),
}


@pytest.mark.parametrize("solver", [max_flow, min_cut])
@pytest.mark.parametrize("method", ["auto", "planar", "general", "batch", "fifo", "wang"])
@pytest.mark.parametrize("name", KINDS)
def test_kind(name, method, solver):
    arguments, sources, sinks, value = KINDS[name]
    net = Network(**arguments)
    with routes.planar_path() if method == "planar" else nullcontext():
        method = method.replace("planar", "auto")
        if isinstance(value, type):
            with pytest.raises(value) as caught:
                solver(net, sources, sinks, method=method)
            assert caught.type is value
            return
        result = solver(net, sources, sinks, method=method)
    assert type(result.value) is type(value)
    assert result.value == (pytest.approx(value, 1e-9, 0) if type(value) is float else value)
    verify(net, sources, sinks, result)
