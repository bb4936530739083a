"""The public solvers."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from nbflow._inputs import as_vertices
from nbflow._types import Side, Stats
from nbflow.general.problem import IN_CUT, SOURCE_SIDE
from nbflow.network import Network
from nbflow.results import CutResult, FlowResult
from nbflow.solve.answer import Answer
from nbflow.solve.dispatch import solve_unnamed, solve_without_terminals
from nbflow.solve.floats import solve_floats
from nbflow.solve.named import (
    ARC_METHODS,
    PAPER_METHODS,
    check_needs,
    solve_named,
    solve_with_apices,
)
from nbflow.solve.query import Instance, Query, distinct, parse_query, reduce_query
from nbflow.solve.watch import watch

METHODS = ("auto", "general", *PAPER_METHODS, *ARC_METHODS)
_PAPER_COUNTS = "probes steps pulses pushes relabels violators apices msms_calls".split()

# As arrays, which NumPy compares with in half the time of Python integers.
_IN_CUT, _SOURCE_SIDE = np.array(IN_CUT, np.uint8), np.array(SOURCE_SIDE, np.uint8)

ProgressOption = bool | Callable[[Any], object] | None


def _check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def _answer(instance: Instance, solve: Callable[[Instance], Answer]) -> Answer:
    return solve_floats(instance, solve) if instance.capacity.dtype.kind == "f" else solve(instance)


def _result(net: Network, query: Query, answer: Answer, stats: Stats, want_flow: bool) -> Any:
    """The answer without the leaves that stand for supply and demand."""
    value, flow, through, sides, cut_arcs, method = answer
    n, m = net._vertex_capacity.size, net._capacity.size
    if sides.size > n:
        sides, cut_arcs = sides[:n], cut_arcs[cut_arcs < m]
    shared: tuple[Any, ...] = (
        value,
        cut_arcs,
        (sides == _IN_CUT).nonzero()[0],
        sides == _SOURCE_SIDE,
    )
    shared += method, dict(stats), *query
    if not want_flow:
        return CutResult(*shared)
    assert flow is not None and through is not None
    return FlowResult(*shared + (flow[:m], through[:n]))


def _solve(
    net: Network,
    query: Query,
    method: str,
    side: Side | None,
    textbook: bool,
    progress: ProgressOption,
    want_flow: bool,
) -> Any:
    _check_choice("method", method, METHODS)
    if side is not None:
        _check_choice("side", side, (None, "source", "sink"))
    named = method not in ("auto", "general")
    stats: Stats = Counter.__new__(Counter)  # empty, without the slow __init__
    if method in PAPER_METHODS:
        stats.update(dict.fromkeys(_PAPER_COUNTS, 0))

    def solve(instance: Instance) -> Answer:
        if not (instance.sources.size and instance.sinks.size):
            return solve_without_terminals(instance, method if named else "general", side)
        if named:
            return solve_named(instance, method, side, bool(textbook), stats)
        return solve_unnamed(instance, method, side, want_flow, stats)

    def job() -> Any:
        instance = reduce_query(net, query)
        if named:
            check_needs(instance, method)
        return _result(net, query, _answer(instance, solve), stats, want_flow)

    return watch(job, net._capacity.size + net._vertex_capacity.size, progress)


def max_flow(
    net: Network,
    sources: Any,
    sinks: Any,
    *,
    method: str = "auto",
    side: Side | None = None,
    supply: Any = None,
    demand: Any = None,
    textbook: bool = False,
    progress: ProgressOption = None,
) -> FlowResult:
    """A maximum flow from the sources to the sinks, and a minimum cut that proves it.

    Parameters
    ----------
    net : Network
    sources, sinks : int, array_like of int, or boolean mask
        Terminals ignore their own vertex capacity. With none on one side, the value is 0.
    method : str, optional
        ``"auto"`` is the fastest route and ``"general"`` the engine for any graph. For planar
        networks, ``"paper"``, ``"batch"``, ``"fifo"`` and ``"wang"`` are the algorithm of Enoch,
        Fox, Mesica and Mozes and its baseline. ``"msms"``, ``"borradaile-klein"`` (one source, one
        sink) and ``"miller-naor"`` (all terminals on one face) take arc capacities only.
    side : {None, "source", "sink"}, optional
        Return the unique minimum cut nearest to that side, rather than any.
    supply, demand : array_like or scalar, optional
        The most that each source sends, and that each sink takes. The terminals on that side are
        then ordinary vertices, fed or drained from outside; bounds of a repeated terminal add up.
        With both, a vertex may be a source and a sink.
    textbook : bool, optional
        Run a named method as published, with no shortcut. No effect on "auto" and "general".
    progress : bool or callable, optional
        True draws a bar on stderr if the solve is slow. A function is called now and then with
        one object that has ``stage``, ``fraction`` (None if unknown) and ``seconds``; if it
        raises, the solve stops.

    Returns
    -------
    FlowResult

    Raises
    ------
    UnboundedFlowError
        If nothing limits the flow.
    OverflowError
        If the capacities are integers and the value is 2**60 or more.
    NotPlanarError, ValueError
        If `method` does not apply to this input, or the input is bad.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 0, 1, 2], [1, 2, 3, 3], 5, [None, 2, 4, None])
    >>> result = nbflow.max_flow(net, 0, 3)
    >>> result.value, result.flow.tolist(), result.cut_vertices.tolist()
    (6, [2, 4, 2, 4], [1, 2])
    """
    query = parse_query(net, sources, sinks, supply, demand)
    return _solve(net, query, method, side, textbook, progress, True)


def min_cut(
    net: Network,
    sources: Any,
    sinks: Any,
    *,
    method: str = "auto",
    side: Side | None = None,
    supply: Any = None,
    demand: Any = None,
    textbook: bool = False,
    progress: ProgressOption = None,
) -> CutResult:
    """The cheapest arcs and vertices that separate the sources from the sinks.

    It skips the work that only the flow needs. Parameters and errors are those of `max_flow`.

    Returns
    -------
    CutResult

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 1, 2], [1, 2, 3], [4, 9, 4])
    >>> [nbflow.min_cut(net, 0, 3, side=side).cut_arcs.tolist() for side in ("source", "sink")]
    [[0], [2]]
    """
    query = parse_query(net, sources, sinks, supply, demand)
    return _solve(net, query, method, side, textbook, progress, False)


def apex_max_flow(
    net: Network,
    sources: Any,
    sinks: Any,
    apices: Any,
    *,
    policy: str = "batch",
    textbook: bool = False,
    progress: ProgressOption = None,
) -> FlowResult:
    """A maximum flow in a network that is planar without a few vertices, by push-relabel on those.

    Parameters
    ----------
    net, sources, sinks, textbook, progress
        As for `max_flow`.
    apices : int, array_like of int, or boolean mask
        Vertices whose removal leaves a planar graph.
    policy : {"batch", "fifo"}, optional
        Pulses from all the highest apices at once, or single pushes in first-in first-out order.

    Returns
    -------
    FlowResult

    Raises
    ------
    NotPlanarError
        If the network is not planar without the apices.

    Examples
    --------
    >>> import nbflow
    >>> k33 = nbflow.Network([0, 0, 0, 3, 4, 1, 3, 4, 2], [3, 4, 5, 1, 1, 5, 2, 2, 5], 1)
    >>> nbflow.apex_max_flow(k33, 0, 5, apices=[1]).value
    3
    """
    query = parse_query(net, sources, sinks, None, None)
    apices = distinct(as_vertices("apices", net._terminals(apices, "apices"), net.n))
    _check_choice("policy", policy, ("batch", "fifo"))
    stats: Stats = Counter(dict.fromkeys(_PAPER_COUNTS, 0))

    def solve(instance: Instance) -> Answer:
        if not (instance.sources.size and instance.sinks.size):
            return solve_without_terminals(instance, f"apex-{policy}", None)
        return solve_with_apices(instance, apices, policy, bool(textbook), stats)

    def job() -> FlowResult:
        return _result(net, query, _answer(reduce_query(net, query), solve), stats, True)

    return watch(job, net._capacity.size + net.n, progress)
