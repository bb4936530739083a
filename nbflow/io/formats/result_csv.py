"""A result as CSV or TSV."""

import csv
import io
from collections.abc import Iterator

from nbflow.io.solved_grid import SolvedGrid, cell_rows
from nbflow.io.solved_network import Batches, network_rows
from nbflow.network import Network
from nbflow.results import CutResult


def network_csv(delimiter: str, net: Network, result: CutResult) -> Iterator[bytes]:
    return table_bytes(network_rows(net, result), delimiter)


def grid_csv(delimiter: str, grid: SolvedGrid) -> Iterator[bytes]:
    return table_bytes(cell_rows(grid), delimiter)


def table_bytes(batches: Batches, delimiter: str) -> Iterator[bytes]:
    for rows in batches:
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(rows)
        yield text.getvalue().encode(errors="backslashreplace")
