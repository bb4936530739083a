"""A result as one JSON object."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from nbflow.io.solved_grid import SolvedGrid, grid_report
from nbflow.io.solved_network import network_report
from nbflow.network import Network
from nbflow.results import CutResult


def network_json(net: Network, result: CutResult) -> Iterator[bytes]:
    return json_text(network_report(net, result, whole=True))


def grid_json(grid: SolvedGrid) -> Iterator[bytes]:
    return json_text(grid_report(grid, whole=True))


def json_text(report: dict[str, Any]) -> Iterator[bytes]:
    """One object. A value that is an iterator of lists is written as one list."""
    for i, (key, value) in enumerate(report.items()):
        yield f'{", " if i else "{"}"{key}": '.encode()
        if isinstance(value, Iterator):
            yield b"["
            for k, items in enumerate(value):
                yield b", " * bool(k) + _dumps(items)[1:-1]
            yield b"]"
        else:
            yield _dumps(value)
    yield b"}\n"


def _dumps(value: object) -> bytes:
    def plain(odd: object) -> object:
        return odd.item() if isinstance(odd, np.number) else str(odd)

    return json.dumps(value, default=plain, allow_nan=False).encode()
