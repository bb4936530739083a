"""The picture of a raster cut."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from numpy.typing import NDArray
from scipy import ndimage

from nbflow._base.types import FloatArray
from nbflow.plotting import style
from nbflow.raster import RasterResult

_THINNEST = 2.0  # points: cut and terminal cells are never drawn smaller
_DRAWN_LIMIT = 2000  # cells a side; a larger grid is drawn in squares of several
_WRITTEN_LIMIT = 16  # cells a side, up to which each shows its cost


def _shades(cost: FloatArray) -> FloatArray:
    """Grey by the rank of a cell's cost, which suits any spread of costs; white if impassable."""
    sample = cost[(cost > 0) & np.isfinite(cost)]
    levels = np.unique(np.quantile(sample, np.linspace(0, 1, 64))) if sample.size else np.ones(1)
    rank = np.interp(cost, levels, np.linspace(0, 1, levels.size))
    grey = np.where(cost > 0, np.where(np.isinf(cost), 0.45, 0.9 - 0.3 * rank), 1)
    return np.asarray(colormaps["gray"](grey))[..., :3]


def _pooled(cells: NDArray[Any], step: int) -> NDArray[Any]:
    """The greatest of each square of `step` cells a side."""
    for axis in (0, 1) if step > 1 else ():
        cells = np.maximum.reduceat(cells, np.arange(0, cells.shape[axis], step), axis)
    return cells


def draw_grid(ax: Axes, cost: FloatArray, result: RasterResult) -> None:
    """Paint cost, flow, terminals and cut, each over the one before."""
    step = -(-max(cost.shape) // _DRAWN_LIMIT)
    image = _shades(cost[::step, ::step])
    if result.flow is not None and (used := (flow := _pooled(result.flow, step)) > 0).any():
        scale = style.heat_scale(flow[used])
        share = np.minimum(np.asarray(scale(flow[used])), 1)
        cover = np.minimum(0.35 + 2 * share, 0.9)[:, None]
        image[used] += cover * (style.HEAT(share)[:, :3] - image[used])
        style.add_colorbar(ax, scale)
    marks = {
        "source": (result.sources, style.SOURCE),
        "sink": (result.sinks, style.SINK),
        "cut": (result.cut, style.CUT),
    }
    cell = style.width_in_points(ax) / max(cost.shape)
    for name, (cells, colour) in marks.items():
        mask = _pooled(cells, step)
        image[mask] = to_rgb(colour)
        if cell < _THINNEST:  # a line one cell wide would vanish between the pixels
            row, column = step * np.argwhere(mask & ~ndimage.binary_erosion(mask)).T
            size = max(_THINNEST, min(8, 35 / np.sqrt(row.size + 1)))
            ax.plot(column, row, "s", color=colour, ms=size, mew=0, clip_on=False, label=name)
    height, width = step * np.array(image.shape[:2]) - 0.5
    ax.imshow((255 * image).round().astype(np.uint8), extent=(-0.5, width, height, -0.5))
    if max(cost.shape) <= _WRITTEN_LIMIT:
        for row, column in np.argwhere((cost > 0) & ~result.sources & ~result.sinks):
            ink = "white" if image[row, column].mean() < 0.5 else style.INK
            text = f"{cost[row, column]:.4g}".replace("inf", "∞")
            ax.text(column, row, text, color=ink, size=min(11, cell / 3), ha="center", va="center")
    keys = {name: (colour, "s") for name, (_, colour) in marks.items()}
    keys["cost (darker is dearer)"] = "0.7", "s"
    style.finish(ax, result.value, result.flow is not None, keys)
