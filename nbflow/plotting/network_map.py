"""The picture of a network: a diagram if it is small, then lines, and a heat map if it is large."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch
from numpy.typing import NDArray

from nbflow._base.types import INF, FloatArray, IntArray
from nbflow.network import Network
from nbflow.plotting import style
from nbflow.plotting.layout import positions
from nbflow.results import CutResult

_DIAGRAM_VERTICES, _DIAGRAM_ARCS = 40, 130
_NUMBERED_ARCS = 50
_LINE_ARCS = 60_000
_SAMPLES = 2**23  # points along the arcs of a heat map, beyond one an arc


class _Scene(NamedTuple):
    net: Network
    result: CutResult
    flow: NDArray[Any] | None
    xy: FloatArray

    def segments(self, arcs: IntArray) -> FloatArray:
        return np.stack([self.xy[self.net.tail[arcs]], self.xy[self.net.head[arcs]]], axis=1)


def _load(flow: float | None, capacity: float) -> str:
    bound = "∞" if capacity in (INF, np.inf) else style.number(capacity)
    return bound if flow is None else f"{style.number(flow)}/{bound}"


def _draw_arrows(ax: Axes, scene: _Scene, radius: float) -> None:
    net, result, flow, xy = scene
    cut = set(result.cut_arcs.tolist())
    bundles = defaultdict(list)
    for arc, (u, v) in enumerate(zip(net.tail.tolist(), net.head.tolist(), strict=True)):
        if u != v:
            bundles[min(u, v), max(u, v)].append(arc)
    for bundle in bundles.values():
        if flow is not None:  # an idle arc beside a busy or a cut one is only clutter
            bundle = [arc for arc in bundle if flow[arc] > 0 or arc in cut] or bundle
        for place, arc in enumerate(bundle):
            u, v = net.tail[arc], net.head[arc]
            bend = (place - (len(bundle) - 1) / 2) * min(0.45, 1.4 / len(bundle))
            bend *= 1 if u < v else -1
            share = float(flow[arc] / flow.max()) if flow is not None and flow[arc] > 0 else 0
            colour = style.CUT if arc in cut else style.FLOW if share else style.IDLE
            width = 2.5 if flow is None and arc in cut else 1 + 3.5 * share
            arrow = FancyArrowPatch(
                xy[u],
                xy[v],
                arrowstyle="-|>",
                connectionstyle=f"arc3,rad={bend}",
                mutation_scale=9 + 1.5 * width,
                shrinkA=radius,
                shrinkB=radius + 1,
                linewidth=width,
                color=colour,
                joinstyle="miter",
                zorder=1 if colour == style.IDLE else 2,
                gid=f"arc {arc}",
            )
            ax.add_artist(arrow)
            if net.tail.size <= _NUMBERED_ARCS or arc in cut:
                dx, dy = xy[v] - xy[u]
                x, y = xy[u] + 0.44 * np.array([dx, dy]) + bend / 2 * np.array([dy, -dx])
                text = _load(None if flow is None else flow[arc], net.capacity[arc])
                ink = "0.45" if colour == style.IDLE else colour
                box = {"boxstyle": "round,pad=0.12", "color": "white"}
                ax.text(x, y, text, color=ink, size=8, ha="center", va="center", bbox=box)


def _draw_diagram(ax: Axes, scene: _Scene) -> None:
    """Arrows with flow/capacity, and named vertices."""
    net, result, flow, xy = scene
    radius = min(11, style.width_in_points(ax) / (7 * np.sqrt(net.n + 1)))
    _draw_arrows(ax, scene, radius)
    fill = np.full(net.n, "white", object)
    fill[result.source_side] = style.SOURCE_SIDE
    fill[result.sources], fill[result.sinks] = style.SOURCE, style.SINK
    rim, rim_width = np.full(net.n, style.INK, object), np.full(net.n, 0.8)
    rim[result.cut_vertices], rim_width[result.cut_vertices] = style.CUT, 3
    ax.scatter(
        xy[:, 0], xy[:, 1], (2 * radius) ** 2, list(fill), ec=list(rim), lw=rim_width, zorder=4
    )
    bounded = (net.vertex_capacity != INF) & (net.vertex_capacity != np.inf)
    if result.supply is None:
        bounded[result.sources] = False
    if result.demand is None:
        bounded[result.sinks] = False
    through = getattr(result, "vertex_flow", None)

    def write(text: str, v: int, rise: int, colour: str) -> None:
        """On the vertex, or diagonally above or below it, clear of the arrows of a grid."""
        look: dict[str, Any] = {"color": colour, "size": 8, "ha": "center", "va": "center"}
        if rise:
            box = {"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.8}
            look.update(ha="left", va="bottom" if rise > 0 else "top", bbox=box)
        offset = 0.9 * radius * abs(rise), 0.9 * radius * rise
        note = ax.annotate(text, xy[v], offset, textcoords="offset points", zorder=5, **look)
        note.set_parse_math(False)

    for v, name in enumerate(map(str, range(net.n) if net.labels is None else net.labels)):
        write(name, v, int(len(name) > radius / 3), "black")
        if bounded[v]:
            load = _load(None if through is None else through[v], net.vertex_capacity[v])
            write(load, v, -1, rim[v])
    room = 0.1 * (np.ptp(xy, axis=0).max() or 1) if net.n else 0
    ax.update_datalim(np.r_[xy - room, xy + room])
    ax.margins(0)


def _draw_lines(ax: Axes, scene: _Scene, widest: float) -> None:
    """Every arc in grey, and over it the flow as width."""
    net, result, flow, _ = scene
    colours = [style.IDLE, style.SOURCE_SIDE]
    inside = result.source_side[net.tail] & result.source_side[net.head] & (flow is None)
    for colour, arcs in zip(colours, (~inside, inside), strict=True):
        segments: Any = scene.segments(np.flatnonzero(arcs))
        ax.add_collection(LineCollection(segments, color=colour, lw=min(1, widest / 3), zorder=1))
    if flow is not None and flow.any():
        used = np.flatnonzero(flow)
        segments, widths = scene.segments(used), widest * (0.1 + 0.9 * flow[used] / flow.max())
        ax.add_collection(
            LineCollection(segments, color=style.FLOW, lw=widths, capstyle="round", label="flow")
        )
    room = 0.03 * np.ptp(scene.xy, axis=0).max()
    ax.update_datalim(np.r_[scene.xy - room, scene.xy + room])
    ax.margins(0)


def _draw_heat(ax: Axes, scene: _Scene) -> None:
    """Colour each pixel by the mean flow of the busy arcs that cross it."""
    net, result, flow, xy = scene
    low, span = xy.min(axis=0), np.ptp(xy, axis=0)
    pixel = span.max() / min(700, np.sqrt(net.n))
    width, height = (span / pixel + 1.5).astype(int)
    x, y = ((xy - low) / pixel + 0.5).T.astype(np.float32)

    def deposit(arcs: IntArray, weight: NDArray[Any] | None = None) -> NDArray[Any]:
        u, v = net.tail[arcs], net.head[arcs]
        dx, dy = x[v] - x[u], y[v] - y[u]
        length = 1.5 * np.hypot(dx, dy)
        count = (length * min(1, _SAMPLES / (length.sum() + 1))).astype(np.int64) + 1
        arc = np.repeat(np.arange(arcs.size), count)
        along = (np.arange(arc.size) - (count.cumsum() - count)[arc] + 0.4) / count[arc]
        column = (x[u][arc] + along * dx[arc]).astype(np.int64).clip(0, width - 1)
        row = (y[u][arc] + along * dy[arc]).astype(np.int64).clip(0, height - 1)
        weights = None if weight is None else weight[arcs][arc]
        return np.bincount(row * width + column, weights, width * height).reshape(height, width)

    image = np.zeros((height, width, 4))
    image[deposit(np.arange(net.tail.size)) > 0] = to_rgba("0.9")
    if flow is None:
        inside = result.source_side[net.tail] & result.source_side[net.head]
        image[deposit(np.flatnonzero(inside)) > 0] = to_rgba(style.SOURCE_SIDE)
    elif flow.any():
        used = np.flatnonzero(flow)
        crossings = deposit(used)
        busy = crossings > 0
        mean = deposit(used, flow.astype(np.float64))[busy] / crossings[busy]
        scale = style.heat_scale(mean)
        image[busy] = style.HEAT(scale(mean))
        style.add_colorbar(ax, scale)
    left, bottom = low - pixel / 2
    extent = (left, left + width * pixel, bottom, bottom + height * pixel)
    ax.imshow(image, origin="lower", extent=extent)


def _mark(ax: Axes, scene: _Scene, widest: float) -> None:
    """Terminals and cut, at a size that shows however small the vertices are."""
    _, result, _, xy = scene

    def dots(points: FloatArray, colour: str, label: str, largest: float, zorder: int) -> None:
        size = max(2, min(largest, max(1.6 * widest, 30 / np.sqrt(len(points) + 1))))
        look: dict[str, Any] = {
            "color": colour,
            "ms": size,
            "mec": "white",
            "mew": 0.7 * (size > 6),
        }
        ax.plot(*points.T, "o", label=label, zorder=zorder, clip_on=False, **look)

    dots(xy[result.sources], style.SOURCE, "source", 12, 3)
    dots(xy[result.sinks], style.SINK, "sink", 12, 3)
    segments: Any = scene.segments(result.cut_arcs)
    ax.add_collection(
        LineCollection(segments, color=style.CUT, lw=max(2, widest), label="cut arcs", zorder=4)
    )
    dots(xy[result.cut_vertices], style.CUT, "cut vertices", max(4, 1.4 * widest), 5)
    if widest < 2:  # the arcs may be shorter than a pixel
        dots(segments.mean(axis=1), style.CUT, "middles of cut arcs", 4, 5)


def draw_graph(ax: Axes, net: Network, result: CutResult) -> None:
    xy = positions(net, result.sources, result.sinks)
    scene = _Scene(net, result, getattr(result, "flow", None), xy)
    keys = {"source": (style.SOURCE, "o"), "sink": (style.SINK, "o"), "cut": (style.CUT, "")}
    is_diagram = net.n <= _DIAGRAM_VERTICES and net.tail.size <= _DIAGRAM_ARCS
    if is_diagram:
        _draw_diagram(ax, scene)
    else:
        widest = min(5, 0.5 * style.width_in_points(ax) / np.sqrt(net.n))
        if net.tail.size <= _LINE_ARCS:
            _draw_lines(ax, scene, widest)
        else:
            _draw_heat(ax, scene)
        _mark(ax, scene, widest)
    if scene.flow is None or is_diagram:
        keys["source side"] = (style.SOURCE_SIDE, "o")
    if scene.flow is not None and net.tail.size <= _LINE_ARCS:
        keys["flow/capacity" if is_diagram else "flow (as width)"] = (style.FLOW, "")
    ax.autoscale_view()
    ax.set_aspect("equal")
    style.finish(ax, result.value, scene.flow is not None, keys)
