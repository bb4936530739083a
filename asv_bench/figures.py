"""Measure the scaling claims, print them as Markdown tables, and draw them.

Times are in seconds and include building the network. A dash is a point that was out of reach.
"""

import argparse
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asv_bench.benchmarks import experiments, reading, startup
from asv_bench.benchmarks.experiments import (
    FIXED_K,
    FIXED_TOP,
    Experiment,
    moves,
    steps_against_bound,
)
from asv_bench.benchmarks.measure import Point, Series, busiest_counter, exponent, repeat_times
from asv_bench.benchmarks.scales import SCALES, Scale
from asv_bench.benchmarks.solving import repeated_query
from asv_bench.tables import print_header, print_row, rounded

Table = dict[str, Series]


class View(NamedTuple):
    """One quantity of an experiment: a table, and perhaps a panel of a figure."""

    title: str
    x_name: str
    y_name: str
    read: Callable[[Point, int], float] = lambda point, x: point.seconds

    def slope(self, series: Series) -> str:
        slope = exponent(series, self.read)
        return "-" if math.isnan(slope) else f"{slope:.2f}"

    def show(self, table: Table, fit: bool = True) -> None:
        xs = sorted({x for series in table.values() for x in series})
        print(f"\n{self.title}: {self.y_name}")
        print_header(self.x_name, *(f"{x:,}" for x in xs), *["exponent"] * fit)
        for line, series in table.items():
            cells = [rounded(self.read(series[x], x)) if x in series else "-" for x in xs]
            print_row(line, *cells, *[self.slope(series)] * fit)

    def draw(self, table: Table, axes: Axes, fit: bool = True) -> None:
        for (line, series), marker in zip(table.items(), "osD^vP*", strict=False):
            label = f"{line} ({self.slope(series)})" if fit else line
            ys = [self.read(point, x) or math.nan for x, point in series.items()]
            axes.loglog(list(series), ys, marker=marker, markersize=4, label=label)
        axes.set(title=self.title, xlabel=self.x_name, ylabel=self.y_name)
        if (xs := sorted({x for series in table.values() for x in series}))[-1] < 1000:
            axes.set_xticks(xs, map(str, xs))
            axes.xaxis.set_minor_locator(ticker.NullLocator())
        axes.grid(alpha=0.3)
        below = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, -0.18),
            "ncols": 1 + (len(table) > 4),
        }
        axes.legend(
            title="fitted exponent in brackets" * fit, fontsize=8, title_fontsize=8, **below
        )


def _against_n(of: Experiment, title: str, scale: Scale, axes: Axes) -> Table:
    table, time = of.run(scale), View(title, "n", "seconds")
    time.show(table)
    time.draw(table, axes)
    memory = View(title, "n", "peak bytes an arc", lambda point, n: point.peak_bytes / point.arcs)
    memory.show(table, fit=False)
    return table


def scaling(scale: Scale, folder: Path) -> None:
    figure = Figure((11, 5.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    _against_n(experiments.TUNED, "The tuned solvers", scale, left)
    table = _against_n(experiments.NAMED, "The named methods", scale, right)
    print("\nThe named methods: their largest operation count")
    print_header("method", "counter", "exponent")
    for line, series in table.items():
        counter = busiest_counter(series)
        work = View("", "n", counter, lambda point, n, key=counter: point.stats.get(key, 0))
        print_row(line, counter, work.slope(series))
    figure.savefig(folder / "scaling.png", dpi=100)


def _loop(table: Table, title: str, x_name: str, over_bound: Callable[..., float]) -> None:
    View(title, x_name, "seconds").show(table)
    for counter in "probes", "steps":
        counts = View(title, x_name, counter, lambda point, x, key=counter: point.stats[key])
        counts.show(table, fit=False)
    View(title, x_name, "steps a probe, over k ln(kC)", over_bound).show(table, fit=False)


def paper(scale: Scale, folder: Path) -> None:
    figure = Figure((11, 5), layout="constrained")
    left, middle, right = figure.subplots(1, 3)

    table, title = experiments.TERMINALS.run(scale), f"Terminals, at C = {FIXED_TOP:,}"
    _loop(table, title, "k", partial(steps_against_bound, top=FIXED_TOP))
    View(title, "k", "seconds").draw(table, left)

    table, title = experiments.CAPACITIES.run(scale), f"Capacities, at k = {FIXED_K}"
    _loop(table, title, "C", lambda point, top: steps_against_bound(point, FIXED_K, top))
    View(title, "C", "seconds").draw(table, middle, fit=False)

    table = experiments.APICES.run(scale)
    counts = View("Apices", "k", "pulses (batch) or pushes (fifo)", moves)
    counts.show(table)
    counts.draw(table, right)
    View("Apices", "k", "seconds").show(table)
    figure.savefig(folder / "paper.png", dpi=100)


def latency(scale: Scale, folder: Path) -> None:
    print_header("what", "seconds")
    print_row("a process that imports nbflow", rounded(startup.import_seconds()))
    for n in 100, scale.n:
        for cache, seconds in startup.first_solve_seconds(n).items():
            print_row(f"a process that solves {n:,} vertices, cache {cache}", rounded(seconds))
    seconds = min(repeat_times(repeated_query(scale.n), 1))
    print_row(f"a repeated point-to-point min_cut at n = {scale.n:,}", rounded(seconds))


def files(scale: Scale, folder: Path) -> None:
    print_header(f"the arcs of a grid of {scale.n:,} vertices", "seconds")
    for reader, seconds in reading.read_seconds(scale.n).items():
        print_row(reader, rounded(seconds))


PARTS = {part.__name__: part for part in (scaling, paper, latency, files)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m asv_bench.figures", description=__doc__)
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    add("--scale", choices=SCALES, default="full")
    add("--patience", type=float, default=20, help="skip points that would take more seconds")
    add("--output", type=Path, default=Path("docs"), help="the folder for the pictures")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        PARTS[part](SCALES[options.scale]._replace(patience=options.patience), options.output)


if __name__ == "__main__":
    main()
