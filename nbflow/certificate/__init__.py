"""An independent check of an answer: a feasible flow and a cut of equal value prove each other.

It is plain NumPy, and shares no code with the solvers or with their handling of input.
"""

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from nbflow.certificate.on_networks import verify_network

if TYPE_CHECKING:
    from nbflow.network import Network


def verify(
    net: "Network",
    sources: Any,
    sinks: Any,
    result: Any,
    *,
    supply: ArrayLike | None = None,
    demand: ArrayLike | None = None,
) -> None:
    """Check that a result is a maximum flow and a minimum cut, in linear time.

    Integers are checked exactly, and floats to 1e-9 of the value.

    Parameters
    ----------
    net : Network
    sources, sinks : int, array_like of int, or boolean mask
        The terminals that the result was computed for, in any form that `max_flow` takes.
    result : object
        Anything with ``value``, ``cut_arcs``, ``cut_vertices`` and ``source_side``, and perhaps
        ``flow`` and ``vertex_flow``. Without a flow, as from `min_cut`, only the cut is checked:
        that it separates the terminals and costs the value, not that none is cheaper.
    supply, demand : array_like, optional
        The bounds on the terminals. By default those that `result` carries, if any.

    Raises
    ------
    ValueError
        With the first fault that is found.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 1], [1, 2], [5, 3])
    >>> result = nbflow.max_flow(net, 0, 2)
    >>> nbflow.verify(net, 0, 2, result)
    >>> nbflow.verify(net.with_capacities(capacity=[2, 3]), 0, 2, result)
    Traceback (most recent call last):
    ValueError: arc 0 carries 3, above its capacity 2
    """
    if getattr(net, "labels", None) is not None:
        sources, sinks = net._terminals(sources, "sources"), net._terminals(sinks, "sinks")
    verify_network(net, sources, sinks, result, supply, demand)
