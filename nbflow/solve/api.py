"""The public solvers."""

from typing import Any

from nbflow._base.types import Side
from nbflow._errors import UnboundedFlowError
from nbflow.labels import By
from nbflow.network import Network
from nbflow.results import CutResult, FlowResult
from nbflow.solve.query import parse_query
from nbflow.solve.run import run_apex_query, run_query
from nbflow.solve.unbounded import unbounded_error
from nbflow.solve.watch import ProgressOption


def max_flow(
    net: Network,
    sources: Any,
    sinks: Any,
    *,
    method: str = "auto",
    side: Side | None = None,
    supply: Any = None,
    demand: Any = None,
    by: By = None,
    textbook: bool = False,
    progress: ProgressOption = None,
) -> FlowResult:
    """A maximum flow from the sources to the sinks, and a minimum cut that proves it.

    Parameters
    ----------
    net : Network
    sources, sinks : id, label, array_like of either, or boolean mask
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
        With both, a vertex may be a source and a sink. A dict or a pandas Series is matched to the
        terminals by label.
    by : {None, "label", "id"}, optional
        What the terminals are. By default labels if the network is from `Network.from_table`;
        otherwise integers are ids, with a warning where they could be labels, and the rest labels.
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
        If nothing limits the flow. Its ``path`` shows where.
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
    query = parse_query(net, sources, sinks, supply, demand, by)
    try:
        return net._marked(run_query(net, query, method, side, textbook, progress, True))
    except UnboundedFlowError:
        raise unbounded_error(net, query) from None


def min_cut(
    net: Network,
    sources: Any,
    sinks: Any,
    *,
    method: str = "auto",
    side: Side | None = None,
    supply: Any = None,
    demand: Any = None,
    by: By = None,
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
    query = parse_query(net, sources, sinks, supply, demand, by)
    try:
        return net._marked(run_query(net, query, method, side, textbook, progress, False))
    except UnboundedFlowError:
        raise unbounded_error(net, query) from None


def apex_max_flow(
    net: Network,
    sources: Any,
    sinks: Any,
    apices: Any,
    *,
    policy: str = "batch",
    by: By = None,
    textbook: bool = False,
    progress: ProgressOption = None,
) -> FlowResult:
    """A maximum flow in a network that is planar without a few vertices, by push-relabel on those.

    Parameters
    ----------
    net, sources, sinks, by, textbook, progress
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
    query = parse_query(net, sources, sinks, None, None, by)
    apices = net._vertices(apices, "apices", by)
    try:
        return net._marked(run_apex_query(net, query, apices, policy, textbook, progress))
    except UnboundedFlowError:
        raise unbounded_error(net, query) from None
