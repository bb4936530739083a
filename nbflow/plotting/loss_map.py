"""The picture of a `Sensitivity`: what each closure would cost, and what is worth widening."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm

from nbflow._base.types import INF, FloatArray, IntArray
from nbflow.analysis.ranking import telling_vertices
from nbflow.network import Network
from nbflow.plotting import style
from nbflow.plotting.layout import positions
from nbflow.results import Sensitivity

LOSS = LinearSegmentedColormap.from_list("loss", ["#fdc98a", "#f5803a", "#cc2530", "#5c0a3c"])
SPARE, GAIN = "#9cc3e6", style.FLOW
_NAMED_VERTICES = 40
_LINE_ARCS = 300_000  # past this, vertices as pixels stand for the arcs that lose nothing
_GAINS_MARKED = 10


def _segments(net: Network, xy: FloatArray, arcs: IntArray) -> Any:
    return np.stack([xy[net.tail[arcs]], xy[net.head[arcs]]], axis=1)


def _draw_background(
    ax: Axes, net: Network, result: Sensitivity, xy: FloatArray, widest: float
) -> None:
    """The network in grey, and in blue the flow that has a detour."""
    width = min(1, max(0.3, widest / 5))
    for arcs, colour, factor in (result.flow == 0, style.IDLE, 1), (result.flow > 0, SPARE, 1.3):
        if net.tail.size > _LINE_ARCS:
            ax.plot(*xy[np.unique(net.tail[arcs])].T, ",", color=colour, zorder=1, rasterized=True)
        else:
            lines = _segments(net, xy, np.flatnonzero(arcs))
            ax.add_collection(LineCollection(lines, color=colour, lw=factor * width, zorder=1))


def _draw_losses(
    ax: Axes, net: Network, result: Sensitivity, xy: FloatArray, widest: float
) -> None:
    """The worst on top."""
    vertices = telling_vertices(net, result)
    worst = float(max(result.arc_loss.max(initial=0), result.vertex_loss[vertices].max(initial=0)))
    if not worst:
        return
    scale = PowerNorm(0.55, 0, worst)
    arcs = np.argsort(result.arc_loss)[np.count_nonzero(result.arc_loss == 0) :]
    share = np.asarray(scale(result.arc_loss[arcs].astype(float)))
    look: dict[str, Any] = {"color": LOSS(share), "lw": widest * (0.2 + 0.8 * share), "zorder": 2}
    ax.add_collection(LineCollection(_segments(net, xy, arcs), capstyle="round", **look))
    vertices = vertices[np.argsort(result.vertex_loss[vertices])]
    share = np.asarray(scale(result.vertex_loss[vertices].astype(float)))
    size = widest * (2.4 if net.n <= _NAMED_VERTICES else 0.5 + 1.3 * share)
    ax.scatter(xy[vertices, 0], xy[vertices, 1], size**2, LOSS(share), lw=0, zorder=3)
    bar = ax.inset_axes((1.02, 0.15, 0.025, 0.7))
    ax.figure.colorbar(ScalarMappable(scale, LOSS), cax=bar, label="flow lost if closed")


def _gain_places(net: Network, result: Sensitivity, xy: FloatArray) -> FloatArray:
    arcs, vertices = np.flatnonzero(result.arc_gain), np.flatnonzero(result.vertex_gain)
    places = np.r_[_segments(net, xy, arcs).mean(axis=1), xy[vertices]]
    gains = np.r_[result.arc_gain[arcs], result.vertex_gain[vertices]]
    return places[np.argsort(-gains, kind="stable")[:_GAINS_MARKED]]


def _write_names(ax: Axes, net: Network, result: Sensitivity, xy: FloatArray) -> None:
    """Each vertex's name, and each loss and gain, as -loss and +gain."""

    def write(place: FloatArray, name: str, loss: Any, gain: Any, rise: int) -> None:
        most = "∞" if gain in (INF, np.inf) else style.number(gain)
        text = " ".join([name, f"−{style.number(loss)}" * bool(loss), f"+{most}" * bool(gain)])
        box = {"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.85}
        look: dict[str, Any] = {"size": 8, "ha": "center", "va": "center", "parse_math": False}
        at = place[0], place[1]
        text = " ".join(text.split())
        ax.annotate(text, at, (0, rise), textcoords="offset points", bbox=box, zorder=6, **look)

    for v, name in enumerate(net.labels or range(net.n)):
        write(xy[v], str(name), result.vertex_loss[v], result.vertex_gain[v], 15)
    arcs = np.flatnonzero((result.arc_loss > 0) | (result.arc_gain > 0))
    for a, middle in zip(arcs, _segments(net, xy, arcs).mean(axis=1), strict=True):
        write(middle, "", result.arc_loss[a], result.arc_gain[a], -13)


def draw_losses(ax: Axes, net: Network, result: Sensitivity) -> None:
    xy = positions(net, result.sources, result.sinks)
    widest = min(5, max(2.5, 0.8 * style.width_in_points(ax) / np.sqrt(net.n + 1)))
    _draw_background(ax, net, result, xy, widest)
    _draw_losses(ax, net, result, xy, widest)
    for ends, colour in (result.sources, style.SOURCE), (result.sinks, style.SINK):
        size = max(1.5, min(11, 30 / np.sqrt(ends.size + 1)))
        look: dict[str, Any] = {"ms": size, "mec": "white", "mew": 0.7 * (size > 6)}
        look["alpha"] = 1 if size > 2 else 0.45
        ax.plot(*xy[ends].T, "o", color=colour, zorder=4 if size > 6 else 1.5, **look)
    ax.plot(*_gain_places(net, result, xy).T, "D", color=GAIN, ms=6, mec="white", zorder=5)
    if net.n <= _NAMED_VERTICES:
        _write_names(ax, net, result, xy)
    if net.n:
        room = (0.1 if net.n <= _NAMED_VERTICES else 0.02) * (np.ptp(xy, axis=0).max() or 1)
        ax.update_datalim(np.r_[xy - room, xy + room])
    ax.margins(0)
    ax.autoscale_view()
    ax.set_aspect("equal")
    keys = {"source": (style.SOURCE, "o"), "sink": (style.SINK, "o")}
    keys |= {"flow with a detour": (SPARE, ""), "best to widen": (GAIN, "D")}
    style.finish(ax, result.value, True, keys)
    ax.set_title(f"what each closure costs a maximum flow of {style.number(result.value)}")
