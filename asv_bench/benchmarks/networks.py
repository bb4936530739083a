"""asv: roads and power grids, and the questions that follow their first cut."""

import time
from collections.abc import Callable

import numpy as np

import nbflow

from .families import Case
from .lifelike import QUESTIONS, Bounds, power_grid, roads
from .measure import network
from .scales import SCALE

N = max(SCALE.n // 4, 900)
KINDS = [*QUESTIONS, "power"]
TASKS = ["min_cut", "max_flow", "repeated cut", "sensitivity", "live edit"]
_EDITS = 50


def _least_seconds(job: Callable[[], object]) -> float:
    job()
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def seconds_by_task(case: Case, bounds: Bounds) -> dict[str, float]:
    """The first two build the network too. An edit closes or reopens one arc that carries flow."""
    net, ends = network(case), (case.sources, case.sinks)
    first = nbflow.max_flow(net, *ends, **bounds)
    if not first.stats.get("pseudoflow_mergers"):
        raise RuntimeError(f"the reduced route did no work: {first.method}, {first.stats}")
    live = nbflow.LiveFlow(net, *ends, **bounds)
    arcs = np.random.default_rng(0).choice(np.flatnonzero(first.flow), _EDITS).tolist()

    def edit() -> None:
        for arc in arcs:
            live.set_capacity(arc, 0)
            live.set_capacity(arc, case.capacity[arc])

    jobs = [
        lambda: nbflow.min_cut(network(case), *ends, **bounds),
        lambda: nbflow.max_flow(network(case), *ends, **bounds),
        lambda: nbflow.min_cut(net, *ends, **bounds),
        lambda: nbflow.sensitivity(net, *ends, **bounds),
        edit,
    ]
    seconds = dict(zip(TASKS, map(_least_seconds, jobs), strict=True))
    seconds["live edit"] /= 2 * _EDITS
    return seconds


class RoadsAndGrids:
    params = [KINDS, TASKS]
    param_names, unit, timeout = ["network", "task"], "seconds", 1800

    def setup_cache(self) -> dict[str, dict[str, float]]:
        cases = {question: (roads(N, question), {}) for question in QUESTIONS}
        return {
            kind: seconds_by_task(*case)
            for kind, case in (cases | {"power": power_grid(N)}).items()
        }

    def track_seconds(self, table: dict[str, dict[str, float]], network: str, task: str) -> float:
        return table[network][task]
