import sys

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import nbflow
from asv_bench.benchmarks.families import make
from nbflow.plotting import loss_map, style
from nbflow.plotting.layout import layout

pytestmark = pytest.mark.filterwarnings("error")


def render(subject, result):
    """The Axes, and a test of whether a colour shows within a few pixels of a point."""
    figure = Figure(figsize=(6, 6), dpi=100)
    ax = figure.add_subplot()
    assert nbflow.plot(subject, result, ax=ax) is ax
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255

    def shows(colour, point, reach=3):
        x, y = ax.transData.transform(point).round().astype(int)
        near = pixels[y - reach : y + reach + 1, x - reach : x + reach + 1]
        return abs(near - to_rgb(colour)).max(axis=2).min() < 0.1

    return ax, shows


@pytest.mark.parametrize("solve", [nbflow.max_flow, nbflow.min_cut])
@pytest.mark.parametrize("n", [25, 900, 20_000])
def test_cut_and_terminals_show_at_every_size(solve, n):
    case = make("across-grid", n)
    net = nbflow.Network(*case[:4], xy=case.xy)
    result = solve(net, case.sources, case.sinks)
    ax, shows = render(net, result)
    reach = 16 if n == 25 else 3
    assert ax.get_title().endswith(f"= {result.value:,}")
    assert shows(style.SOURCE, case.xy[case.sources[2]], reach)
    assert shows(style.SINK, case.xy[case.sinks[2]], reach)
    middles = (case.xy[case.tail] + case.xy[case.head]) / 2
    cut = np.r_[case.xy[result.cut_vertices], middles[result.cut_arcs]]
    assert all(shows(style.CUT, point, 2 * reach) for point in cut)
    farthest = case.xy[np.linalg.norm(case.xy[:, None] - cut, axis=2).min(axis=1).argmax()]
    assert not shows(style.CUT, farthest)


def test_a_diagram_names_vertices_and_loads():
    net = nbflow.Network(
        [0, 0, 1, 1], [1, 1, 2, 1], [2, 1, None, 1], [1, 7, 1], labels=["$_$", "b", "sea"]
    )
    ax, _ = render(net, nbflow.max_flow(net, 0, 2))
    texts = {text.get_text() for text in ax.texts}
    assert texts == {"$_$", "b", "sea", "2/2", "1/1", "3/∞", "3/7"}
    width = {arrow.get_gid(): arrow.get_linewidth() for arrow in ax.patches}
    assert width["arc 1"] < width["arc 0"] < width["arc 2"]


@pytest.mark.parametrize("side", [7, 600])
def test_a_raster_cut_one_cell_wide_shows(side):
    cost = np.full((side, side), 5.0)
    cost[:, 3 * side // 7], cost[0, 1], cost[1, 1] = 1, np.nan, np.inf
    sources, sinks = np.zeros((2, side, side), bool)
    sources[:, 0] = sinks[:, -1] = True
    _, shows = render(cost, nbflow.raster_cut(cost, sources, sinks))
    reach, middle = 20 if side == 7 else 3, side // 2
    assert shows(style.CUT, (3 * side // 7, middle), reach)
    assert not shows(style.CUT, (5 * side // 7, middle), reach)
    assert shows(style.SOURCE, (0, middle)) and shows(style.SINK, (side - 1, middle))


@pytest.mark.parametrize(
    "net",
    [
        nbflow.Network([], []),
        nbflow.Network([], [], n=100),
        nbflow.Network([0, 1], [1, 2], 0.5, xy=np.zeros((3, 2))),
        nbflow.Network([0, 1], [1, 2], 0, xy=[[0, 0], [1, np.nan], [2, 0]]),
        nbflow.Network(range(70_000), range(1, 70_001), 1, xy=np.c_[:70_001, np.zeros(70_001)]),
    ],
)
def test_degenerate_networks(net):
    result = nbflow.max_flow(net, *([0, net.n - 1] if net.n else [[], []]))
    assert render(net, result)[0].get_title().endswith(f"= {result.value}")


@pytest.mark.parametrize("n", [100, 2500])
def test_the_layout_unfolds_a_grid_with_its_sources_on_the_left(n):
    case = make("across-grid", n)
    role = np.zeros(n + 5, np.int64)
    role[case.sources], role[case.sinks] = 1, -1
    xy = layout(n + 5, np.r_[case.tail, n, n + 1], np.r_[case.head, n + 1, n + 2], role)
    assert np.corrcoef(xy[:n, 0], case.xy[:, 0])[0, 1] > 0.95
    assert abs(np.corrcoef(xy[:n, 1], case.xy[:, 1])[0, 1]) > 0.95
    assert np.linalg.norm(xy[n:, None] - xy[:n], axis=2).min() > 0.9


def test_a_small_raster_shows_its_costs():
    cost = [[1, nbflow.INF, 1234, 1]]
    ax, _ = render(cost, nbflow.raster_cut(cost, [[1, 0, 0, 0]], [[0, 0, 0, 1]]))
    assert [text.get_text() for text in ax.texts] == ["∞", "1234"]


def test_bad_input_opens_no_figure():
    net = nbflow.Network([0], [1], 1)
    result, raster = (
        nbflow.max_flow(net, 0, 1),
        nbflow.raster_cut([[1, 1, 1]], *np.eye(3, dtype=bool)[::2, None]),
    )
    before = pyplot.get_fignums()
    with pytest.raises(ValueError, match="another network"):
        nbflow.plot(nbflow.Network([0], [2], 1), result)
    with pytest.raises(ValueError, match="shape"):
        nbflow.plot(np.ones((2, 2)), raster)
    with pytest.raises(TypeError, match="ax must be"):
        nbflow.plot(net, result, ax=Figure())
    for pair in (net, raster), (np.ones((1, 3)), result):
        with pytest.raises(TypeError):
            nbflow.plot(*pair)
    assert pyplot.get_fignums() == before


def test_missing_matplotlib_is_named_with_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"pip install matplotlib.*\.\[plot\]"):
        nbflow.plot(None, None)


@pytest.mark.parametrize("n", [25, 900])
def test_a_map_of_losses_shows_the_worst_and_the_best(n, monkeypatch):
    case = make("across-grid", n)
    net = nbflow.Network(*case[:3], xy=case.xy)
    result = nbflow.sensitivity(net, case.sources, case.sinks)
    middles = (case.xy[case.tail] + case.xy[case.head]) / 2
    for most_lines in 10**6, 0:
        monkeypatch.setattr(loss_map, "_LINE_ARCS", most_lines)
        ax, shows = render(net, result)
        assert ax.get_title().endswith(f"{result.value:,}")
        assert shows(loss_map.GAIN, middles[result.arc_gain.argmax()])
        spots = np.r_[middles[result.arc_loss > 0], case.xy]
        assert any(shows(loss_map.LOSS(1.0), spot, 8) for spot in spots)
    assert (f"−{result.arc_loss.max()}" in " ".join(t.get_text() for t in ax.texts)) == (n == 25)


def test_a_map_of_no_losses():
    for net, ends in (nbflow.Network([0], [1], 0), (0, 1)), (nbflow.Network([], []), ([], [])):
        assert render(net, nbflow.sensitivity(net, *ends))[0].get_title().endswith("of 0")


def test_a_large_raster_without_a_flow(monkeypatch):
    monkeypatch.setattr("nbflow.plotting.cell_map._DRAWN_LIMIT", 100)
    cost, column = np.full((500, 701), 5), np.indices((500, 701))[1]
    cost[:, 303] = 1
    for flow, title in (False, "minimum cut = 500"), (True, "maximum flow = minimum cut = 500"):
        ax, shows = render(cost, nbflow.raster_cut(cost, column == 0, column == 700, flow=flow))
        assert ax.get_title() == title and ax.images[0].get_array().shape[1] <= 100
        assert shows(style.CUT, (303, 250), 5) and not shows(style.CUT, (500, 250), 5)
