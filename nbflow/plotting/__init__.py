"""Pictures of flows and cuts. Only the submodules import Matplotlib."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from nbflow._base.extras import require
from nbflow._base.types import INF
from nbflow.network import Network
from nbflow.raster import RasterResult
from nbflow.results import CutResult, Sensitivity, check_result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _new_axes() -> "Axes":
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(8, 7), layout="constrained")[1]


def plot(
    net: Network | ArrayLike, result: CutResult | RasterResult, *, ax: "Axes | None" = None
) -> "Axes":
    """Draw the flow, the cut and the terminals with Matplotlib.

    A small network is drawn with named vertices and ``flow/capacity`` on its arrows, a larger one
    with flow as line width, and a very large one or a raster as a heat map. A network without
    ``xy`` is laid out with its sources on the left; that drawing may have crossings.

    A result of `sensitivity` is drawn as a map of losses, with the ten best gains marked.

    Parameters
    ----------
    net : Network or array_like
        The network that was solved, or the cost grid that was given to `raster_cut`.
    result
        From `max_flow`, `min_cut`, `sensitivity` or `raster_cut`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        ``ax.figure.savefig(path)`` saves the picture.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 0, 1, 2], [1, 2, 3, 3], [3, 2, 2, 3])
    >>> nbflow.plot(net, nbflow.max_flow(net, 0, 3)).get_title()
    'maximum flow = minimum cut = 4'
    """
    require("matplotlib", "plot")
    if ax is not None and not hasattr(ax, "imshow"):
        raise TypeError(f"ax must be a Matplotlib Axes, got {type(ax).__name__}")
    if isinstance(net, Network):
        from nbflow.plotting.loss_map import draw_losses
        from nbflow.plotting.network_map import draw_graph

        checked = check_result(net, result)
        ax = ax or _new_axes()
        if isinstance(checked, Sensitivity):
            draw_losses(ax, net, checked)
        else:
            draw_graph(ax, net, checked)
        return ax
    if not isinstance(result, RasterResult):
        raise TypeError("plot takes a Network and its result, or a cost grid and its raster_cut")
    cost = np.ma.filled(np.ma.asarray(net, np.float64), np.nan)
    cost = np.where(cost == float(INF), np.inf, cost)
    if cost.shape != result.cut.shape:
        raise ValueError(f"the cost grid has shape {cost.shape}, the result {result.cut.shape}")
    if not cost.size:
        raise ValueError("the cost grid has no cells to draw")
    from nbflow.plotting.cell_map import draw_grid

    draw_grid(ax := ax or _new_axes(), cost, result)
    return ax
