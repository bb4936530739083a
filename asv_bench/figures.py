"""Measure the figures of the docs, print them as Markdown tables, and draw the paper's claims.

Times are in seconds and include building the network. A dash is a point that was out of reach.
"""

import argparse
import itertools
import math
import sys
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from asv_bench.benchmarks import reading, startup
from asv_bench.benchmarks.experiments import PAPER, TUNED_AGAINST_N
from asv_bench.benchmarks.lines import Experiment
from asv_bench.benchmarks.measure import exponent, repeat_times, solve
from asv_bench.benchmarks.scales import SCALES
from asv_bench.benchmarks.solving import repeated_query
from asv_bench.benchmarks.stress import arcs_only
from asv_bench.curves import curves, draw
from asv_bench.peers import PEERS
from asv_bench.recorded import Results, newest
from asv_bench.suite import OUTPUT, run_suite
from asv_bench.tables import print_header, print_row, rounded

_ALSO = ["seconds", "counter", "peak_memory"]  # tabulated beside what is claimed


def _tabulate(experiments: list[Experiment], options: argparse.Namespace) -> Results:
    patterns = [rf"^scaling\.{of.name}\." for of in experiments]
    if not options.recorded and run_suite(options.scale, patterns):
        sys.exit("a benchmark failed")
    results = newest(OUTPUT / options.scale)
    for of in experiments:
        print(f"\n{of.name}: {of.inputs}")
        xs = of.xs(SCALES[options.scale])
        for name in dict.fromkeys([claim.quantity.name for claim in of.claims] + _ALSO):
            if lines := curves(results, of, name):
                print_header(f"{name}, against {of.x_name}", *(f"{x:,}" for x in xs), "exponent")
            for line, curve in lines.items():
                cells = (rounded(curve.get(x, math.nan)) for x in xs)
                print_row(line, *cells, f"{exponent(curve):.2f}")
    return results


def scaling(options: argparse.Namespace) -> None:
    _tabulate([TUNED_AGAINST_N], options)


def paper(options: argparse.Namespace) -> None:
    results = _tabulate(PAPER, options)
    claims = [(of, claim) for of in PAPER for claim in of.claims]
    rows = math.ceil(len(claims) / 3)
    figure = Figure((15, 3.9 * rows), layout="constrained")
    for place, (of, claim) in enumerate(claims, 1):
        axes = figure.add_subplot(rows, 3, place)
        draw(axes, of, claim, curves(results, of, claim.quantity.name))
        axes.set_title(claim.title, fontsize=10)
    figure.savefig(options.output / "paper.png", dpi=80)


def msms(options: argparse.Namespace) -> None:
    n = SCALES[options.scale].n // 4
    case = arcs_only("scatter-grid", n)
    solvers = {"OR-Tools": PEERS["ortools"], "msms": lambda case: solve(case, method="msms").value}
    print_header(f"scatter-grid, arcs only, n = {n:,}", "value", "seconds, in three runs")
    for name, solver in solvers.items():
        value, runs = solver(case), repeat_times(partial(solver, case), math.inf)
        print_row(name, value, ", ".join(map(rounded, itertools.islice(runs, 3))))


def latency(options: argparse.Namespace) -> None:
    scale = SCALES[options.scale]
    print_header("what", "seconds")
    print_row("a process that imports nbflow", rounded(startup.import_seconds()))
    for n in 100, scale.n:
        for cache, seconds in startup.first_solve_seconds(n).items():
            print_row(f"a process that solves {n:,} vertices, cache {cache}", rounded(seconds))
    seconds = min(repeat_times(repeated_query(scale.n), 1))
    print_row(f"a repeated point-to-point min_cut at n = {scale.n:,}", rounded(seconds))


def files(options: argparse.Namespace) -> None:
    scale = SCALES[options.scale]
    print_header(f"the arcs of a grid of {scale.n:,} vertices", "seconds")
    for reader, seconds in reading.read_seconds(scale.n).items():
        print_row(reader, rounded(seconds))


PARTS = {part.__name__: part for part in (scaling, paper, msms, latency, files)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m asv_bench.figures", description=__doc__)
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    add("--scale", choices=SCALES, default="full")
    add("--recorded", action="store_true", help="take the curves from the last run of the suite")
    add("--output", type=Path, default=Path("docs"), help="the folder for the picture")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        PARTS[part](options)


if __name__ == "__main__":
    main()
