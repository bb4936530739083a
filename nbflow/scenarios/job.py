"""The work of one `solve_many` call, as a worker sees it."""

import functools
import os
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from typing import Any, NamedTuple

from nbflow._base.control import listener
from nbflow._base.threads import cores_taken
from nbflow._base.types import IntArray
from nbflow.network import Network


class Scenario(NamedTuple):
    position: int
    sources: IntArray
    sinks: IntArray


class Job(NamedTuple):
    """What all scenarios share."""

    net: Network
    solver: Callable[[Network, Any, Any], Any]


Task = Callable[[Sequence[Scenario]], list[Any]]


def blame(error: Exception, position: int) -> None:
    """Put the scenario into the message of an error about its input."""
    if len(error.args) == 1 and isinstance(error.args[0], str):
        error.args = (f"scenario {position}: {error.args[0]}",)


def run(job: Job, is_stopped: Callable[[], bool] | None, batch: Sequence[Scenario]) -> list[Any]:
    """Solve each scenario, giving up at the first checkpoint after the caller has left."""

    def check(stage: str = "", fraction: float | None = None) -> None:
        if is_stopped is not None and is_stopped():
            raise CancelledError

    results = []
    token, cores_token = listener.set(check), cores_taken.set(True)
    try:
        for position, sources, sinks in batch:
            check()
            try:
                results.append(job.solver(job.net, sources, sinks))
            except (ValueError, TypeError, OverflowError) as error:
                blame(error, position)
                raise
    finally:
        listener.reset(token)
        cores_taken.reset(cores_token)
    return results


@functools.lru_cache(maxsize=1)
def _load(path: str) -> Job:
    with open(path, "rb") as file:
        return pickle.load(file)


def run_from_file(path: str, batch: Sequence[Scenario]) -> list[Any]:
    """Each process reads the job once, and stops when the caller removes its file."""
    return run(_load(path), lambda: not os.path.exists(path), batch)
