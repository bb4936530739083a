"""From a checked question to its result: choose the method, run it, and dress its answer."""

from collections import Counter
from typing import Any

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import ByteArray, IntArray, Side, Stats
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.inputs.checks import check_choice
from nbflow.network import Network
from nbflow.results import CutResult, FlowResult
from nbflow.solve.answer import Answer, Request
from nbflow.solve.floats import solve_floats
from nbflow.solve.instance import Instance, distinct, instance_of, without_bounds
from nbflow.solve.methods import METHODS, Method, apex_method
from nbflow.solve.query import Query
from nbflow.solve.watch import ProgressOption, watch

# As arrays, which NumPy compares with in half the time of Python integers.
_IN_CUT, _SOURCE_SIDE = np.array(IN_CUT, np.uint8), np.array(SOURCE_SIDE, np.uint8)


def run_query(
    net: Network,
    query: Query,
    method: str,
    side: Side | None,
    textbook: bool,
    progress: ProgressOption,
    want_flow: bool,
) -> Any:
    check_choice("method", method, METHODS)
    if side is not None:
        check_choice("side", side, (None, "source", "sink"))
    stats: Stats = Counter.__new__(Counter)  # empty, without the slow __init__
    request = Request(method, side, want_flow, bool(textbook), stats)
    return _run(net, query, METHODS[method], request, progress)


def run_apex_query(
    net: Network,
    query: Query,
    apices: IntArray,
    policy: str,
    textbook: bool,
    progress: ProgressOption,
) -> FlowResult:
    check_choice("policy", policy, ("batch", "fifo"))
    request = Request(f"apex-{policy}", None, True, bool(textbook), Counter())
    return _run(net, query, apex_method(distinct(apices), policy), request, progress)


def _run(
    net: Network, query: Query, method: Method, request: Request, progress: ProgressOption
) -> Any:
    for count in method.counts:
        request.stats[count] = 0

    def solve(instance: Instance) -> Answer:
        return method.solve(instance, request)

    def job() -> Any:
        instance = instance_of(net, query)
        if method.needs:
            plain = without_bounds(instance)
            for check in method.needs:
                check(plain, request.method)
        floats = instance.capacity.dtype.kind == "f"
        answer = solve_floats(instance, solve) if floats else solve(instance)
        return result_of(query, answer, request.stats, request.want_flow)

    return watch(job, net._capacity.size + net._vertex_capacity.size, progress)


@bare_kernel
def _list_on_side(ends: IntArray, sides: ByteArray, side: int, found: IntArray) -> tuple[int, bool]:
    """Returns how many there are, and whether `ends` ascend."""
    count, ascending = 0, True
    for i in range(ends.size):
        found[count] = ends[i]
        count += sides[ends[i]] == side
        ascending &= i == 0 or ends[i - 1] < ends[i]
    return count, ascending


def _bounds_in_cut(ends: IntArray, bounds: Any, sides: ByteArray, far: int) -> IntArray:
    if bounds is None:
        return np.empty(0, np.int64)
    found = np.empty(ends.size, np.int64)
    count, ascending = _list_on_side(ends, sides, far, found)
    return found[:count] if ascending else distinct(found[:count])


def result_of(query: Query, answer: Answer, stats: Stats, want_flow: bool) -> Any:
    value, flows, sides, cut_arcs, method = answer
    kind: Any = FlowResult if want_flow else CutResult
    return kind(
        *(value, cut_arcs, (sides == _IN_CUT).nonzero()[0], sides == _SOURCE_SIDE),
        *(method, dict(stats), *query),
        cut_sources=_bounds_in_cut(query.sources, query.supply, sides, SINK_SIDE),
        cut_sinks=_bounds_in_cut(query.sinks, query.demand, sides, SOURCE_SIDE),
        **(flows._asdict() if want_flow and flows else {}),
    )
