"""An independent check of an answer: a feasible flow and a cut of equal value prove each other.

It is plain NumPy, and shares no code with the solvers or with their handling of input.
"""

from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from nbflow.certificate.on_networks import verify_network
from nbflow.certificate.on_rasters import verify_raster

if TYPE_CHECKING:
    from nbflow.network import Network


def verify(
    net: "Network | ArrayLike",
    sources: Any,
    sinks: Any,
    result: Any,
    *,
    supply: Any = None,
    demand: Any = None,
    by: Literal["label", "id"] | None = None,
) -> None:
    """Check that a result is a maximum flow and a minimum cut, in linear time.

    Integers are checked exactly, and floats to 1e-9 of the value.

    Parameters
    ----------
    net : Network, or array_like of shape (rows, columns)
        The network, or the costs that were given to `raster_cut`.
    sources, sinks : int, array_like of int, or boolean mask
        The terminals that the result was computed for, in any form that `max_flow` takes.
    result : object
        Anything with ``value``, ``cut_arcs``, ``cut_vertices`` and ``source_side``, and perhaps
        ``flow`` and ``vertex_flow``. Without a flow, as from `min_cut`, only the cut is checked:
        that it separates the terminals and costs the value, not that none is cheaper.
        For a grid, a `RasterResult`; with ``flow=False`` likewise only its barrier is checked.
    supply, demand : array_like, optional
        The bounds on the terminals. By default those that `result` carries, if any.
    by : {"label", "id"}, optional
        What the terminals mean, as for `max_flow`.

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
    >>> cost, west, east = [[9, 2, 9]], [[True, False, False]], [[False, False, True]]
    >>> nbflow.verify(cost, west, east, nbflow.raster_cut(cost, west, east))
    """
    if hasattr(result, "cut") and not hasattr(result, "cut_arcs"):
        if supply is not None or demand is not None or by is not None:
            raise ValueError("supply, demand and by are for networks, not for a grid of costs")
        return verify_raster(net, sources, sinks, result)
    if isinstance(net, np.ndarray | list | tuple):
        raise ValueError(f"a grid of costs needs a RasterResult, got {type(result).__name__}")
    net = cast("Network", net)
    by_label = getattr(net, "labels", None) is not None or by is not None
    if by_label or hasattr(supply, "keys") or hasattr(demand, "keys"):
        sources, supply = net._with_amounts(sources, "sources", supply, "supply", by)
        sinks, demand = net._with_amounts(sinks, "sinks", demand, "demand", by)
    verify_network(net, sources, sinks, result, supply, demand)
