"""What `nbflow solve` does for a grid: its flags, its solve and its lines of output."""

import argparse
from typing import Any

import numpy as np

import nbflow
from nbflow.cli.output import counted, print_line
from nbflow.io.network_file import NetworkFile


def add_grid_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("grids").add_argument
    add("--connectivity", type=int, choices=(4, 8), default=4, help="neighbours of a cell")


def check_grid_terminals(file: NetworkFile) -> None:
    assert file.cost is not None
    if (both := np.intersect1d(file.sources, file.sinks)).size:
        row, column = divmod(both[0], file.cost.shape[1])
        raise ValueError(f"cell {row}:{column} is both a source and a sink")


def solve_grid(file: NetworkFile, arguments: argparse.Namespace, how: dict[str, Any]) -> Any:
    """`how` holds the keywords that the solvers of networks take too."""
    assert file.cost is not None
    sources, sinks = np.zeros((2, *file.cost.shape), bool)
    sources.flat[file.sources] = sinks.flat[file.sinks] = True
    return nbflow.raster_cut(file.cost, sources, sinks, connectivity=arguments.connectivity, **how)


def print_grid(file: NetworkFile, result: Any) -> None:
    assert file.cost is not None
    print_line("cut", counted(result.cut.sum(), "cell", "cells"))
    print_line("grid", "{:,} by {:,} cells".format(*file.cost.shape))
