"""Find the maximum flow and a minimum cut of the network or grid in a file."""

import argparse
import time
from typing import Any

import numpy as np

import nbflow
from nbflow.cli import output, question
from nbflow.cli.grids import print_grid, solve_grid
from nbflow.cli.output import counted, print_line
from nbflow.inputs.tables.quantities import is_unbounded
from nbflow.io.formats.catalog import format_to_write
from nbflow.io.network_file import NetworkFile
from nbflow.io.solved_network import terminal_bounds
from nbflow.io.writing import report
from nbflow.results import CutResult

_SHOWN = 10  # members of the cut


def add_arguments(parser: argparse.ArgumentParser) -> None:
    question.add_question_arguments(parser)
    output.add_shared_arguments(parser)
    add = parser.add_argument
    add("--side", choices=("source", "sink"), help="the minimum cut nearest to that side")
    add(
        "--output",
        "-o",
        action="append",
        default=[],
        metavar="FILE",
        help="save the flow and the cut (.csv, .tsv, .json), a grid's cut (.tif, .asc, .npy) or "
        "the network (.max); may be repeated",
    )


def run(arguments: argparse.Namespace) -> None:
    for path in arguments.output:
        format_to_write(path, None, is_grid=True)
    output.check_outputs(arguments)
    start = time.perf_counter()
    file = question.read_question(arguments)
    for path in arguments.output:
        format_to_write(path, None, file.cost is not None)
    loaded = time.perf_counter()
    with question.naming_the_file(arguments):
        result = _solve(file, arguments)
    times = {"read": loaded - start, "solve": time.perf_counter() - loaded}
    for path in arguments.output:
        nbflow.write(path, file, result)
    if arguments.plot:
        output.save_picture(
            arguments.plot, file.network if file.cost is None else file.cost, result
        )
    if file.cost is None:
        question.warn_of_ignored_capacities(file, result.value)
    if arguments.json:
        reading = {"reading": file.reading} if file.reading else {}
        output.print_json(report(file, result, whole=False) | reading | {"seconds": times})
        return
    print_line("value", result.value)
    if file.cost is None:
        _print_cut(file, result)
        _print_network(file)
    else:
        print_grid(file, result)
    if file.reading:
        print_line("read as", file.reading)
    print_line("method", result.method)
    print_line("time", output.seconds(times))


def _solve(file: NetworkFile, arguments: argparse.Namespace) -> Any:
    how: dict[str, Any] = {"method": arguments.method, "progress": output.wants_progress()}
    if arguments.side is not None:
        how["side"] = arguments.side
    if file.cost is not None:
        return solve_grid(file, arguments, how)
    solver = nbflow.max_flow if arguments.output or arguments.plot else nbflow.min_cut
    return solver(file.network, **question.question_keywords(file), **how)


def _print_cut(file: NetworkFile, result: CutResult) -> None:
    """Its costliest members first, leaving out those of capacity 0."""
    net = file.network
    groups = [
        ("arc", "arcs", result.cut_arcs, net.capacity[result.cut_arcs]),
        ("vertex", "vertices", result.cut_vertices, net.vertex_capacity[result.cut_vertices]),
    ]
    for bounds in terminal_bounds(net, result):
        amounts = bounds.amount[np.searchsorted(bounds.vertex, bounds.cut)]
        many = "supplies" if bounds.kind == "supply" else "demands"
        groups.append((bounds.kind, many, bounds.cut, amounts))
    sizes = [counted(int(np.count_nonzero(cost)), one, many) for one, many, _, cost in groups]
    print_line("cut", ", ".join(sizes))
    members = [
        (cost[i], kind, ids[i])
        for kind, _, ids, cost in groups
        for i in np.argsort(-cost, kind="stable")[:_SHOWN]
        if cost[i] > 0
    ]
    for cost, kind, member in sorted(members, key=lambda each: -each[0])[:_SHOWN]:
        if kind == "arc":
            ends = (output.vertex_name(file, end[member]) for end in (net.tail, net.head))
            print_line("", f"  {' -> '.join(ends)}: {cost}")
        else:
            print_line("", f"  {kind} {output.vertex_name(file, member)}: {cost}")
    if (more := sum(np.count_nonzero(group[3]) for group in groups) - _SHOWN) > 0:
        print_line("", f"  and {more:,} more; --json and --output give them all")


def _print_network(file: NetworkFile) -> None:
    net = file.network
    bounded = np.count_nonzero(~is_unbounded(net.vertex_capacity))
    size = f"{net.n:,} vertices ({bounded:,} with capacities)"
    print_line("network", f"{size}, {counted(len(net.capacity), 'arc', 'arcs')}")
    for name, bound, one in ("supply", file.supply, "source"), ("demand", file.demand, "sink"):
        if bound is not None:
            total = "unbounded" if is_unbounded(bound).any() else f"{sum(bound.tolist()):.12g}"
            print_line(name, f"{total} at {counted(len(bound), one, one + 's')}")
