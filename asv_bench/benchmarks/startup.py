"""asv: what a new process pays before its first answer, with kernels on disk and without."""

import os
import subprocess
import sys
import tempfile
import time

from .scales import SCALE

_GRID = """
import numpy as np, nbflow
side = {side}
ids = np.arange(side * side).reshape(side, side)
u, v = np.append(ids[:, :-1], ids[:-1]), np.append(ids[:, 1:], ids[1:])
xy = np.column_stack(np.divmod(ids.ravel(), side))
net = nbflow.Network(np.append(u, v), np.append(v, u), 3, 2, xy=xy)
nbflow.max_flow(net, ids[:, 0], ids[:, -1])
"""


def process_seconds(code: str, **variables: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], env=os.environ | variables, check=True)
    return time.perf_counter() - start


def import_seconds() -> float:
    return min(process_seconds("import nbflow") for _ in range(3))


def first_solve_seconds(n: int) -> dict[str, float]:
    """A whole process that solves a grid: with an empty kernel cache, then with a full one."""
    code = _GRID.format(side=round(n**0.5))
    with tempfile.TemporaryDirectory() as cache:
        return {state: process_seconds(code, NUMBA_CACHE_DIR=cache) for state in ("cold", "warm")}


class Import:
    unit = "seconds"

    def track_import(self) -> float:
        return import_seconds()


class FirstSolve:
    """Small and large networks take different routes, and so compile different kernels."""

    params, param_names = [[100, SCALE.n], ["cold", "warm"]], ["n", "cache"]
    unit, timeout = "seconds", 900

    def setup_cache(self) -> dict[int, dict[str, float]]:
        return {n: first_solve_seconds(n) for n in self.params[0]}

    def track_process(self, table: dict[int, dict[str, float]], n: int, cache: str) -> float:
        return table[n][cache]
