"""The recorded curves of a claim, drawn beside their bounds."""

import math

from matplotlib import ticker
from matplotlib.axes import Axes

from asv_bench.benchmarks.lines import Bound, Claim, Experiment
from asv_bench.recorded import Results

Curve = dict[int, float]


def benchmark_name(of: Experiment, quantity: str) -> str:
    return f"scaling.{of.name}.track_{quantity}"


def curves(results: Results, of: Experiment, quantity: str) -> dict[str, Curve]:
    """The points of each line. One that failed has none, and an experiment not run has no lines."""
    if (result := results.get(benchmark_name(of, quantity))) is None:
        return {}
    lines: dict[str, Curve] = {line: {} for line in of.lines}
    for (line, x), y in result.values.items():
        if line in lines and y is not None and not math.isnan(y):
            lines[line][int(x)] = y
    return lines


def bound_curve(bound: Bound, curve: Curve) -> Curve:
    first = min(curve)
    factor = 1 if bound.absolute else curve[first] / bound.at(first)
    return {x: factor * bound.at(x) for x in curve}


def draw(axes: Axes, of: Experiment, claim: Claim, lines: dict[str, Curve]) -> None:
    """On log-log axes. A dashed bound has its line's colour, or is grey if all share it."""
    xs = sorted({x for curve in lines.values() for x in curve})
    if not xs:
        return
    for i, (line, curve) in enumerate(lines.items()):
        if curve:
            style = {"color": f"C{i}", "marker": "osD^vP*"[i % 7], "markersize": 4}
            bound = claim.bound(i)
            label = line if bound.absolute else f"{line}: {bound.label}"
            axes.loglog(list(curve), list(curve.values()), label=label, **style)
            if not bound.absolute:
                ys = list(bound_curve(bound, curve).values())
                axes.loglog(list(curve), ys, "--", color=f"C{i}", linewidth=1, alpha=0.7)
    for bound in claim.bounds:
        if bound.absolute:
            axes.loglog(xs, list(map(bound.at, xs)), "--", color="0.3", label=bound.label)
    axes.set(xlabel=of.x_name, ylabel=claim.quantity.unit)
    if xs[-1] < 10**6:
        axes.set_xticks(xs, [f"{x:,}" for x in xs])
    axes.xaxis.set_minor_locator(ticker.NullLocator())
    axes.yaxis.set_major_formatter("{x:g}")
    low, high = axes.get_ylim()
    axes.yaxis.set_minor_formatter("{x:g}" if high < 10 * low else "")
    axes.grid(alpha=0.3)
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "frameon": False}
    axes.legend(fontsize=8, ncols=2, columnspacing=1, handletextpad=0.4, **below)
