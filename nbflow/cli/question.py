"""From a command's arguments to its question: a file, its terminals and their bounds."""

import argparse
import contextlib
import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

import nbflow
from nbflow._errors import warn_caller
from nbflow.cli.grids import add_grid_arguments, check_grid_terminals
from nbflow.inputs.tables.dialects import DIALECTS
from nbflow.inputs.tables.quantities import as_reals, parse_number
from nbflow.inputs.tables.sheet import quoted
from nbflow.io.formats.catalog import READABLE
from nbflow.io.network_file import NetworkFile
from nbflow.io.options import Options

_ARC_COLUMNS = {
    "from": "the tails of the arcs",
    "to": "the heads of the arcs",
    "capacity": "the capacities of the arcs",
    "reverse-capacity": "the capacities backward; a negative one is no arc",
    "lanes": "multiplies the capacity: lanes or circuits",
    "derating": "multiplies the capacity: the share that may be used",
    "directed": "true for a row that runs one way",
    "two-way": "true for a row that runs both ways",
    "active": "true for a row that is in use",
    "closed": "true for a row that carries nothing",
}


def _number(text: str) -> float:
    if "," in text or (value := parse_number(text)) is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def add_question_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a network or a grid in any --format, gzipped or not")
    add(
        "--sources",
        action="append",
        metavar="A,B",
        help="labels from the file; for a grid, a grid file whose positive cells are the sources, "
        "a side (top, bottom, left, right), or cells as ROW:COLUMN",
    )
    add("--sinks", action="append", metavar="C,D", help="like --sources")

    add = parser.add_argument_group("any file").add_argument
    listed = ", ".join(READABLE)
    add("--format", choices=READABLE, metavar="F", help=f"{listed}; by default the content decides")
    add("--encoding", metavar="NAME", help="a code page such as cp1252, if not UTF-8 or UTF-16")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")

    add = parser.add_argument_group("networks").add_argument
    add("--undirected", action="store_true", help="add the reverse of each arc")
    add(
        "--vertices", metavar="FILE", help="a table of capacities, supplies, demands or coordinates"
    )
    add("--vertex-layer", metavar="NAME", help="the sheet or layer that holds the vertices")
    for name in "id", "vertex-capacity", "supply", "demand", "x", "y":
        add(f"--{name}-column", metavar="COLUMN", help="in the table of vertices")

    add = parser.add_argument_group("tables; a COLUMN is a name, or a position from 1").add_argument
    add("--layer", metavar="NAME", help="the sheet or layer that holds the arcs")
    listed = ", ".join(DIALECTS)
    add("--dialect", choices=DIALECTS, metavar="D", help=f"{listed}; by default the columns decide")
    for name, what in _ARC_COLUMNS.items():
        add(f"--{name}-column", metavar="COLUMN", help=what)
    add("--ignore-columns", action="append", metavar="A,B", help="pass over these in silence")
    add("--arc-capacity", type=_number, metavar="NUMBER", help="one capacity for all arcs, or inf")
    add("--missing-capacity", type=_number, metavar="NUMBER", help="what an arc's empty cell means")
    add("--no-header", dest="header", action="store_false", help="columns are from, to, capacity")
    add(
        "--label-match",
        choices=("exact", "loose"),
        help="whether labels that are spelled nearly alike are two vertices or one",
    )
    add_grid_arguments(parser)


def read_question(arguments: argparse.Namespace) -> NetworkFile:
    """The file, with terminals on both sides."""
    options = {field.name: getattr(arguments, field.name) for field in dataclasses.fields(Options)}
    file = nbflow.read(arguments.file, sources=arguments.sources, sinks=arguments.sinks, **options)
    with naming_the_file(arguments):
        for what in "sources", "sinks":
            if not getattr(file, what).size:
                raise ValueError(f"names no {what}; give them with --{what}")
        if file.cost is not None:
            check_grid_terminals(file)
        elif file.supply is None or file.demand is None:
            if (both := np.intersect1d(file.sources, file.sinks)).size:
                name = quoted(str(file.labels[both[0]]))
                raise ValueError(f"vertex {name} is both a source and a sink")
    return file


def question_keywords(file: NetworkFile) -> dict[str, Any]:
    """What a solver of networks takes after `file.network`."""
    ends = {"sources": file.sources, "sinks": file.sinks}
    return ends | {"supply": file.supply, "demand": file.demand, "by": "id"}


@contextlib.contextmanager
def naming_the_file(arguments: argparse.Namespace) -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{arguments.file}: {error}") from error


def warn_of_ignored_capacities(file: NetworkFile, value: float) -> None:
    """A terminal with no bound ignores its own capacity, which matters if it could pass more."""
    net = file.network
    for what, ids, bound, option, end in (
        ("source", file.sources, file.supply, "supply", "tail"),
        ("sink", file.sinks, file.demand, "demand", "head"),
    ):
        ids = ids[(ids >= file._zones) & (net.vertex_capacity[ids] < value)]
        if bound is None and ids.size:
            at_most = np.bincount(getattr(net, end), as_reals(net.capacity), net.n)
            if (over := ids[net.vertex_capacity[ids] < at_most[ids]]).size:
                warn_caller(
                    f"the {what} {quoted(str(file.labels[over[0]]))} ignores its own capacity of "
                    f"{net.vertex_capacity[over[0]]}; to bound it, give it a {option} in the table "
                    f"of vertices (--{option}-column)"
                )
