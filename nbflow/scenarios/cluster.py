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


@contextlib.contextmanager
def share_on_cluster(client: Any, job: Job) -> Iterator[Task]:
    name = f"nbflow-{uuid.uuid4().hex}"
    try:
        # Both calls go to every worker, and so fail on one that has just died. The others have
        # been served by then, and the scheduler moves the dead one's tasks to them.
        with contextlib.suppress(OSError):
            client.register_plugin(_JobPlugin(job), name=name)
        yield functools.partial(solve_scenarios, name)
    finally:
        with contextlib.suppress(OSError, ValueError):
            client.unregister_worker_plugin(name)
