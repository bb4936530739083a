"""What the pictures of networks and of rasters share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.lines import Line2D
from numpy.typing import NDArray

# These stay distinct under the common kinds of colour blindness.
FLOW, CUT, SOURCE, SINK = "#1668b0", "#e03a10", "#009e73", "#f0b000"
IDLE, SOURCE_SIDE, INK = "#c4c4c4", "#b5e3d3", "#303030"
HEAT = LinearSegmentedColormap.from_list("flow", ["#d4e6f7", "#4a98d6", FLOW, "#061c48"])


def number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int | np.integer) else f"{value:,.6g}"


def width_in_points(ax: Axes) -> float:
    """The shorter side of the Axes."""
    return float(min(ax.bbox.width, ax.bbox.height)) * 72 / ax.figure.dpi


def heat_scale(flow: NDArray[Any]) -> PowerNorm:
    """A scale for positive flows, on which a few great ones do not leave all others pale."""
    return PowerNorm(0.7, 0, float(np.quantile(flow, 0.995, method="higher")))


def add_colorbar(ax: Axes, scale: PowerNorm) -> None:
    bar = ax.inset_axes((1.02, 0.15, 0.025, 0.7))
    ax.figure.colorbar(ScalarMappable(scale, HEAT), cax=bar, label="flow", extend="max")


def finish(ax: Axes, value: float, has_flow: bool, keys: dict[str, tuple[str, str]]) -> None:
    """Add the title, and a legend below the picture from {name: (colour, marker or "")}."""
    ax.set_title(f"{'maximum flow = ' * has_flow}minimum cut = {number(value)}")
    handles = [
        Line2D([], [], color=colour, marker=marker, linewidth=0 if marker else 3, label=name)
        for name, (colour, marker) in keys.items()
    ]
    ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=len(handles),
        frameon=False,
        fontsize="small",
        handletextpad=0.4,
        columnspacing=1.2,
    )
    ax.set_axis_off()
