"""What `nbflow solve` does for a grid: its flags, its solve and its lines of output."""

import argparse
import warnings
from typing import Any

import numpy as np

import nbflow
from nbflow._base.extras import require
from nbflow.cli.output import counted, print_line
from nbflow.io.formats.catalog import format_to_write
from nbflow.io.formats.esri import esri_header
from nbflow.io.grid_file import grid_of
from nbflow.io.network_file import NetworkFile

_SHOW_FLOW = {"csv", "tsv", "json"}  # of the formats


def add_grid_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("grids").add_argument
    add("--connectivity", type=int, choices=(4, 8), default=4, help="neighbours of a cell")
    add(
        "--regions",
        metavar="FILE",
        help="a grid of numbered areas, which --sources and --sinks then pick by number",
    )


def check_grid_terminals(file: NetworkFile) -> None:
    assert file.cost is not None
    if (both := np.intersect1d(file.sources, file.sinks, assume_unique=True)).size:
        row, column = divmod(both[0], file.cost.shape[1])
        raise ValueError(f"cell {row}:{column} is both a source and a sink")


def _output_formats(file: NetworkFile, arguments: argparse.Namespace) -> set[str]:
    """Fails now, not after a long solve, if one of them cannot be written."""
    formats = {format_to_write(path, None, is_grid=True).name for path in arguments.output}
    if "geotiff" in formats:
        require("rasterio", "geo")
    if "esri" in formats:
        esri_header(grid_of(file))
    return formats


def solve_grid(file: NetworkFile, arguments: argparse.Namespace, how: dict[str, Any]) -> Any:
    """`how` holds the keywords that the solvers of networks take too."""
    assert file.cost is not None
    flow = bool(_output_formats(file, arguments) & _SHOW_FLOW or arguments.plot)
    sources, sinks = np.zeros((2, *file.cost.shape), bool)
    sources.flat[file.sources] = sinks.flat[file.sinks] = True
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*no passable cell")  # `read` has named each such area
        return nbflow.raster_cut(
            file.cost, sources, sinks, connectivity=arguments.connectivity, flow=flow, **how
        )


def print_grid(file: NetworkFile, result: Any) -> None:
    assert file.cost is not None
    print_line("cut", counted(int(np.count_nonzero(result.cut)), "cell", "cells"))
    print_line("grid", "{:,} by {:,} cells".format(*file.cost.shape))
    if result.connectivity == 4:
        print_line("steps", "to 4 neighbours; to stop diagonal steps too, add --connectivity 8")
    else:
        print_line("steps", "to 8 neighbours")
