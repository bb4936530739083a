"""Sharing a job with Dask's workers.

A plugin reaches each worker once, and one that joins or restarts later too. Scattered data would
be lost with the workers that hold it.
"""

import contextlib
import functools
import threading
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

from distributed import WorkerPlugin, get_worker

from nbflow.scenarios.job import Job, Scenario, Task, run

_RETRIES = 2


class _JobPlugin(WorkerPlugin):
    def __init__(self, job: Job) -> None:
        self.job = job

    def setup(self, worker: Any) -> None:
        self.stop = threading.Event()

    def teardown(self, worker: Any) -> None:
        self.stop.set()


def solve_scenarios(name: str, batch: Sequence[Scenario]) -> list[Any]:
    plugin: Any = get_worker().plugins[name]
    return run(plugin.job, plugin.stop.is_set, batch)


def _register(client: Any, plugin: _JobPlugin, name: str) -> None:
    """The call goes to every worker, and fails on one that died before the scheduler noticed."""
    for _ in range(_RETRIES):
        with contextlib.suppress(OSError):
            client.register_plugin(plugin, name=name)
            return
    client.register_plugin(plugin, name=name)


@contextlib.contextmanager
def share_on_cluster(client: Any, job: Job) -> Iterator[Task]:
    name = f"nbflow-{uuid.uuid4().hex}"
    try:
        _register(client, _JobPlugin(job), name)
        yield functools.partial(solve_scenarios, name)
    finally:
        with contextlib.suppress(Exception):  # a dead worker must not cost the results
            client.unregister_worker_plugin(name)
