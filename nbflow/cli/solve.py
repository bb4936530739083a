"""Find the maximum flow and a minimum cut of the network or grid in a file."""

import argparse
import dataclasses
import os
import time
from typing import Any

import numpy as np

import nbflow
from nbflow.cli import output
from nbflow.cli.grids import add_grid_arguments, check_grid_terminals, print_grid, solve_grid
from nbflow.cli.output import counted, print_line
from nbflow.io.formats.catalog import READABLE, format_to_write
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options
from nbflow.io.text.numerals import is_unbounded, parse_number
from nbflow.io.text.source import quoted
from nbflow.io.writing import report

_SHOWN = 10  # members of the cut


def _number(text: str) -> float:
    if "," in text or (value := parse_number(text)) is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="DIMACS, TNTP, CSV, TSV, ESRI ASCII or .npy, gzipped or not")
    add(
        "--sources",
        action="append",
        metavar="A,B",
        help="labels from the file; for a grid, a grid file whose positive cells are the sources, "
        "a side (top, bottom, left, right), or cells as ROW:COLUMN",
    )
    add("--sinks", action="append", metavar="C,D", help="like --sources")
    output.add_shared_arguments(parser)
    add(
        "--output",
        "-o",
        action="append",
        default=[],
        metavar="FILE",
        help="save the flow and the cut (.csv, .tsv, .json), a grid's cut (.asc, .npy) or the "
        "network (.max); may be repeated",
    )

    add = parser.add_argument_group("any file").add_argument
    add("--format", choices=READABLE, help="by default the content decides, then the name")
    add("--encoding", metavar="NAME", help="a code page such as cp1252, if not UTF-8 or UTF-16")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")

    add = parser.add_argument_group("arcs (DIMACS, TNTP and tables)").add_argument
    add("--undirected", action="store_true", help="add the reverse of each arc")
    add("--vertices", metavar="FILE", help="a table of vertex capacities, coordinates or both")
    for name in "id", "vertex-capacity", "x", "y":
        add(f"--{name}-column", metavar="COLUMN", help="in the table of vertices")

    add = parser.add_argument_group("tables; a COLUMN is a name, or a position from 1").add_argument
    for name, what in ("from", "tails"), ("to", "heads"), ("capacity", "capacities"):
        add(f"--{name}-column", metavar="COLUMN", help=f"the {what} of the arcs")
    add("--arc-capacity", type=_number, metavar="NUMBER", help="one capacity for all arcs, or inf")
    add("--no-header", dest="header", action="store_false", help="columns are from, to, capacity")
    add(
        "--label-match",
        choices=("exact", "loose"),
        help="whether labels that differ only in case or spacing are two vertices or one",
    )
    add_grid_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    _check_outputs(arguments)
    options = {field.name: getattr(arguments, field.name) for field in dataclasses.fields(Options)}
    start = time.perf_counter()
    file = nbflow.read(arguments.file, sources=arguments.sources, sinks=arguments.sinks, **options)
    for path in arguments.output:
        format_to_write(path, None, file.cost is not None)
    loaded = time.perf_counter()
    try:
        _check_terminals(file)
        result = _solve(file, arguments)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{arguments.file}: {error}") from error
    times = {"read": loaded - start, "solve": time.perf_counter() - loaded}
    for path in arguments.output:
        nbflow.write(path, file, result)
    if arguments.plot:
        output.save_picture(
            arguments.plot, file.network if file.cost is None else file.cost, result
        )
    if arguments.json:
        output.print_json(report(file, result, whole=False) | {"seconds": times})
        return
    print_line("value", result.value)
    if file.cost is None:
        _print_network(file, result)
    else:
        print_grid(file, result)
    print_line("method", result.method)
    print_line("time", output.seconds(times))


def _check_outputs(arguments: argparse.Namespace) -> None:
    inputs = [
        arguments.file,
        arguments.vertices,
        *(arguments.sources or ()),
        *(arguments.sinks or ()),
    ]
    existing = [path for path in inputs if path and os.path.isfile(path)]
    for path in arguments.output:
        format_to_write(path, None, is_grid=True)
        output.check_destination(path)
        if os.path.exists(path) and any(os.path.samefile(path, other) for other in existing):
            raise ValueError(f"{path}: is an input; choose another name for the output")
    if arguments.plot is not None:
        output.check_picture(arguments.plot)


def _check_terminals(file: NetworkFile) -> None:
    for what in "sources", "sinks":
        if not getattr(file, what).size:
            raise ValueError(f"names no {what}; give them with --{what}")
    if file.cost is not None:
        check_grid_terminals(file)
    elif (both := np.intersect1d(file.sources, file.sinks)).size:
        name = f"vertex {quoted(str(file.labels[both[0]]))}"
        raise ValueError(f"{name} is both a source and a sink")


def _solve(file: NetworkFile, arguments: argparse.Namespace) -> Any:
    how: dict[str, Any] = {"method": arguments.method, "progress": output.wants_progress()}
    if file.cost is not None:
        return solve_grid(file, arguments, how)
    solver = nbflow.max_flow if arguments.output or arguments.plot else nbflow.min_cut
    return solver(file.network, file.sources, file.sinks, **how)


def _print_network(file: NetworkFile, result: Any) -> None:
    """The cut's costliest members first, leaving out those of capacity 0."""
    net = file.network
    arcs = result.cut_arcs[net.capacity[result.cut_arcs] > 0]
    vertices = result.cut_vertices[net.vertex_capacity[result.cut_vertices] > 0]
    sizes = counted(len(arcs), "arc", "arcs"), counted(len(vertices), "vertex", "vertices")
    print_line("cut", ", ".join(sizes))

    def name(vertex: int) -> str:
        text = str(file.labels[vertex])
        return text if text.isprintable() else repr(text)

    cost = np.concatenate([net.capacity[arcs], net.vertex_capacity[vertices]])
    for i in np.argsort(-cost, kind="stable")[:_SHOWN]:
        if i < len(arcs):
            member = f"{name(net.tail[arcs[i]])} -> {name(net.head[arcs[i]])}"
        else:
            member = f"vertex {name(vertices[i - len(arcs)])}"
        print_line("", f"  {member}: {cost[i]}")
    if len(cost) > _SHOWN:
        print_line("", f"  and {len(cost) - _SHOWN:,} more; --json and --output give them all")
    bounded = np.count_nonzero(~is_unbounded(net.vertex_capacity))
    size = f"{net.n:,} vertices ({bounded:,} with capacities)"
    print_line("network", f"{size}, {counted(len(net.capacity), 'arc', 'arcs')}")
