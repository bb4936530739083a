"""Find the cheapest barrier across a generated land bridge, and check the proof."""

import argparse
import time

import nbflow
from nbflow.cli import output
from nbflow.cli.output import counted, print_line
from nbflow.cli.terrain import terrain
from nbflow.io.text.numerals import parse_number

_SIZES = range(100, 50_000_001)
_WARM_UP_SIZE = 40_000  # large enough to take the same route


def _size(text: str) -> int:
    size = parse_number(text.replace("_", ""))
    if not isinstance(size, int) or size not in _SIZES:
        limits = f"from {_SIZES[0]} to {_SIZES[-1]:,}"
        raise argparse.ArgumentTypeError(f"must be a whole number {limits}, not {text!r}")
    return size


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--size", "-n", type=_size, default=10**6, metavar="N", help="vertices (default 1000000)")
    add("--seed", type=int, default=0, help="picks the landscape (default 0)")
    output.add_shared_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.seed < 0:
        raise ValueError("--seed must not be negative")
    if arguments.plot is not None:
        output.check_picture(arguments.plot)
    method, clock = arguments.method, time.perf_counter

    # A small solve first, so that loading or compiling the kernels is timed apart.
    start = clock()
    cost, fed, drained = terrain(min(_WARM_UP_SIZE, arguments.size), arguments.seed)
    nbflow.raster_cut(cost, fed, drained, method=method)
    times = {"start-up": clock() - start}

    start = clock()
    cost, fed, drained = terrain(arguments.size, arguments.seed)
    built = clock()
    result = nbflow.raster_cut(cost, fed, drained, method=method, progress=output.wants_progress())
    solved = clock()
    try:
        nbflow.verify(cost, fed, drained, result)
    except ValueError as error:  # not the user's error
        raise AssertionError(f"the result fails its proof: {error}") from error
    times |= {"build": built - start, "solve": solved - built, "verify": clock() - solved}

    (rows, columns), cut_size = cost.shape, int(result.cut.sum())
    if arguments.json:
        arcs = 4 * cost.size - 2 * (rows + columns)
        sizes = {"vertices": cost.size, "arcs": arcs, "cut_size": cut_size}
        about = {"method": result.method, "verified": True, "seconds": times}
        output.print_json({"value": result.value} | sizes | about)
    else:
        print_line("grid", f"{rows:,} by {columns:,} cells: {cost.size:,} vertices with capacities")
        ends = counted(fed.sum(), "source", "sources"), counted(drained.sum(), "sink", "sinks")
        print_line("", ", ".join(ends))
        print_line("value", result.value)
        print_line("cut", counted(cut_size, "cell", "cells"))
        print_line("proof", "verified: the flow is feasible, and the cut costs exactly its value")
        print_line("method", result.method)
        print_line("time", output.seconds(times))
    if arguments.plot is not None:
        output.save_picture(arguments.plot, cost, result)
