"""From a live pseudoflow to a maximum flow and a minimum cut of the network."""

import numpy as np

from nbflow._base.types import IntArray
from nbflow.analysis.repair import Live
from nbflow.analysis.segments import Segments
from nbflow.core.flow_graph import Indices
from nbflow.core.problem import Solution
from nbflow.core.settle import settle_flow
from nbflow.general.cut import nearest_cut
from nbflow.reduce.lift_flow import share_among_arcs
from nbflow.solve.answer import Answer, Request, as_problem, complete, through_leaves
from nbflow.solve.instance import Instance


def can_settle(live: Live) -> bool:
    """Whether all that has left the terminals fits one integer, as returning it may need."""
    moved = np.abs(
        live.graph.excess.astype(float) - live.bounds * np.resize([1, -1], live.bounds.size)
    )
    return bool(moved.sum() < 2.0**62)


def _shares(keys: IntArray | Indices, bounds: IntArray, totals: IntArray) -> IntArray:
    shares = np.empty_like(bounds)
    share_among_arcs(keys.astype(np.uint32), bounds, totals, shares)
    return shares


def live_answer(instance: Instance, segments: Segments, live: Live, request: Request) -> Answer:
    """`instance` has the integer amounts as edited."""
    darts = live.graph.darts[live.edge_dart]
    settled = settle_flow(
        live.graph, live.edge_dart, darts["room"] + live.graph.darts["room"][darts["mate"]]
    )
    edge_flow = np.zeros(live.edge_dart.size + 1, np.int64)  # the last is for NOTHING
    edge_flow[settled.edges] = settled.flow
    parts = [_shares(segments.arc_dart, instance.capacity, edge_flow[segments.dart_edge])]
    for ends, bounds, outflow in (
        (instance.sources, instance.supply, settled.outflow[::2]),
        (instance.sinks, instance.demand, -settled.outflow[1::2]),
    ):
        if bounds is not None:
            parts.append(_shares(np.searchsorted(segments.vertices, ends), bounds, outflow.copy()))

    def with_cut(plain: Instance, request: Request) -> Answer:
        problem, flow = as_problem(plain), np.concatenate(parts)
        solution = Solution(int(live.state[0]), flow, nearest_cut(problem, flow, "source"))
        return complete(problem, solution, request.method)

    return through_leaves(with_cut, instance, request)
