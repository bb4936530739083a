"""Find the cheapest barrier across a generated land bridge, and check the proof."""

import argparse
import time

import numpy as np

import nbflow
from nbflow.cli import output
from nbflow.cli.output import counted, print_line
from nbflow.cli.terrain import terrain
from nbflow.io.text.numerals import parse_number
from nbflow.raster import RasterResult, raster_network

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

    cost, fed, drained = terrain(arguments.size, arguments.seed)
    sources, sinks = np.flatnonzero(fed), np.flatnonzero(drained)
    start = clock()
    net = raster_network(cost)
    built = clock()
    result = nbflow.max_flow(net, sources, sinks, method=method, progress=output.wants_progress())
    solved = clock()
    try:
        nbflow.verify(net, sources, sinks, result)
    except ValueError as error:  # not the user's error
        raise AssertionError(f"the result fails its proof: {error}") from error
    times |= {"build": built - start, "solve": solved - built, "verify": clock() - solved}

    cut = np.zeros(cost.shape, bool)
    cut.flat[result.cut_vertices] = True
    cut &= cost > 0
    if arguments.json:
        sizes = {"vertices": net.n, "arcs": len(net.capacity), "cut_size": int(cut.sum())}
        about = {"method": result.method, "verified": True, "seconds": times}
        output.print_json({"value": result.value} | sizes | about)
    else:
        print_line("network", f"{net.n:,} vertices with capacities, {len(net.capacity):,} arcs")
        ends = counted(len(sources), "source", "sources"), counted(len(sinks), "sink", "sinks")
        print_line("", ", ".join(ends))
        print_line("value", result.value)
        print_line("cut", counted(int(cut.sum()), "vertex", "vertices"))
        print_line("proof", "verified: the flow is feasible, and the cut costs exactly its value")
        print_line("method", result.method)
        print_line("time", output.seconds(times))
    if arguments.plot is not None:
        flow, side = (a.reshape(cost.shape) for a in (result.vertex_flow, result.source_side))
        drawn = RasterResult(
            result.value, cut, flow, side, fed, drained, result.method, result.stats
        )
        output.save_picture(arguments.plot, cost, drawn)
