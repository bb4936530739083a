"""Many choices of terminals on one network, solved in parallel."""

import contextlib
import functools
import os
import pickle
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import Any

from nbflow.labels import By, as_vertex_ids
from nbflow.network import Network
from nbflow.scenarios.job import Job, Scenario, Task, blame, run, run_from_file
from nbflow.solve.api import max_flow
from nbflow.solve.watch import leave_behind

_IN_FLIGHT = 1024  # tasks submitted at one time; each must be cancelled on Ctrl-C
_UNKNOWN_WORKERS = 32  # assumed of an executor that does not say how many it has


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def _share_in_memory(job: Job) -> Iterator[Task]:
    stop = threading.Event()
    try:
        yield functools.partial(run, job, stop.is_set)
    finally:
        stop.set()


@contextlib.contextmanager
def _share_in_file(job: Job) -> Iterator[Task]:
    with tempfile.TemporaryDirectory(prefix="nbflow-", ignore_cleanup_errors=True) as folder:
        path = os.path.join(folder, "job.pickle")
        with open(path, "wb") as file:
            pickle.dump(job, file, pickle.HIGHEST_PROTOCOL)
        yield functools.partial(run_from_file, path)


def _prepare(executor: Any, job: Job, stack: contextlib.ExitStack) -> tuple[Executor, Task, int]:
    """Bring the job to the workers. Return where to submit, what, and in how many tasks at most."""
    if executor is None:
        executor = ThreadPoolExecutor(_cores(), thread_name_prefix="nbflow")
        stack.callback(executor.shutdown, wait=False)
        stack.callback(leave_behind, executor._threads)
    if isinstance(executor, ThreadPoolExecutor):
        return executor, stack.enter_context(_share_in_memory(job)), sys.maxsize
    if isinstance(executor, futures.ProcessPoolExecutor):  # imported on first use
        return executor, stack.enter_context(_share_in_file(job)), sys.maxsize
    if (dask := sys.modules.get("distributed")) is not None:
        if isinstance(executor, dask.Client):
            executor = executor.get_executor(pure=False)
        if isinstance(executor, dask.cfexecutor.ClientExecutor):
            from nbflow.scenarios.cluster import share_on_cluster

            task = stack.enter_context(share_on_cluster(executor._client, job))
            return executor, task, sys.maxsize
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(f"executor must be an Executor or a Dask Client, got {executor!r}")
    # Its workers may be anywhere, so every task has to carry the network: make few.
    workers = getattr(executor, "_max_workers", None) or _UNKNOWN_WORKERS
    return executor, functools.partial(run, job, None), workers


def _gather(executor: Executor, calls: Iterable[Callable[[], list[Any]]]) -> list[Any]:
    results: list[Any] = []
    pending: deque[Future[list[Any]]] = deque()

    def collect(leave: int) -> None:
        while len(pending) > leave:
            if pending[0].done():
                results.extend(pending.popleft().result())
            else:  # Ctrl-C does not end an endless wait on every system
                wait([pending[0]], timeout=0.2)

    try:
        for call in calls:
            collect(_IN_FLIGHT - 1)
            pending.append(executor.submit(call))
        collect(0)
    finally:
        for future in reversed(pending):
            future.cancel()
    return results


def _listed(net: Network, scenarios: Iterable[tuple[Any, Any]], by: By) -> list[Scenario]:
    """Checked copies, as ids: the caller may refill one mask, and ids travel cheaply."""
    listed = []
    for position, pair in enumerate(scenarios):
        try:
            sources, sinks = pair
        except (TypeError, ValueError):
            raise TypeError(f"scenario {position} is not a (sources, sinks) pair") from None
        try:
            ends = [net._vertices(sources, "sources", by), net._vertices(sinks, "sinks", by)]
        except (TypeError, ValueError) as error:
            blame(error, position)
            raise
        if net.labels is not None:
            ends = list(map(as_vertex_ids, ends))
        listed.append(Scenario(position, *ends))
    return listed


def solve_many(
    net: Network,
    scenarios: Iterable[tuple[Any, Any]],
    *,
    executor: Executor | None = None,
    solver: Callable[[Network, Any, Any], Any] = max_flow,
    by: By = None,
) -> list[Any]:
    """Solve one network for many choices of sources and sinks, in parallel.

    Parameters
    ----------
    net : Network
    scenarios : iterable of (sources, sinks)
        Each as in `max_flow`.
    executor : concurrent.futures.Executor or distributed.Client, optional
        By default, a thread for each core. The network travels once to each worker of a process
        pool or of Dask, and Dask repeats the scenarios of a worker that dies. Any other executor
        gets the scenarios in a few batches, each with the network. It is left running.
    solver : callable, optional
        Called as ``solver(net, sources, sinks)``, with arrays of ids: `max_flow`, `min_cut`, or a
        function that passes options or keeps only a part of each result.
    by : {None, "label", "id"}, optional
        What the terminals are, as for `max_flow`.

    Returns
    -------
    list
        The results, in the order of `scenarios`. The first scenario to fail, in that order, raises
        its error; that, like Ctrl-C, stops the others.

    Examples
    --------
    >>> import nbflow
    >>> net = nbflow.Network([0, 0, 1, 2], [1, 2, 3, 3], [3, 2, 2, 3])
    >>> [result.value for result in nbflow.solve_many(net, [(0, 3), ([1, 2], 3), (3, 0)])]
    [4, 5, 0]
    """
    if not isinstance(net, Network):
        raise TypeError(f"net must be a Network, got {type(net).__name__}")
    if not callable(solver):
        raise TypeError(f"solver must be a function such as nbflow.min_cut, got {solver!r}")
    listed = _listed(net, scenarios, by)
    if not listed:
        return []
    with contextlib.ExitStack() as stack:
        executor, task, most_tasks = _prepare(executor, Job(net, solver), stack)
        size = -(-len(listed) // most_tasks)
        batches = (listed[begin : begin + size] for begin in range(0, len(listed), size))
        return _gather(executor, (functools.partial(task, batch) for batch in batches))
