import _thread
import functools
import multiprocessing
import os
import pickle
import threading
import time
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster

import nbflow
from asv_bench.benchmarks.families import make
from nbflow import scenarios
from nbflow._base.control import checkpoint
from tests.support.oracle import true_value

PATIENCE = 300  # seconds; only a broken run waits this long
CASE = make("two-grid", 64)
PAIRS = [([s], [63 - 2 * s, 40]) for s in range(10)]


def network():
    return nbflow.Network(*CASE[:4], xy=CASE.xy)


@functools.cache
def values():
    return [true_value(CASE._replace(sources=np.array(s), sinks=np.array(t))) for s, t in PAIRS]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def note_arrival(folder):
    with open(folder / f"arrivals-{os.getpid()}", "a") as file:
        file.write("x")
    return folder


class Recorder:
    """A solver that travels with the network, and notes each time that it is unpickled."""

    def __init__(self, folder, fatal_source=None):
        self.folder, self.fatal_source = folder, fatal_source

    def __setstate__(self, state):
        vars(self).update(state)
        note_arrival(self.folder)

    def __call__(self, net, sources, sinks):
        if sources[0] == self.fatal_source and not (self.folder / "died").exists():
            (self.folder / "died").touch()
            os._exit(1)
        return nbflow.max_flow(net, sources, sinks, method="general")

    def arrivals(self):
        return [len(path.read_text()) for path in self.folder.glob("arrivals-*")]


def spin(folder, net, sources, sinks):
    """A solve that ends only when it is cancelled."""
    (folder / f"started-{sources}").touch()
    try:
        wait_until(lambda: checkpoint("spinning"))
    except CancelledError:
        (folder / f"stopped-{sources}").touch()
        raise


def check_interrupt(executor, folder):
    def press_ctrl_c():
        wait_until(lambda: any(folder.glob("started-*")))
        _thread.interrupt_main()

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    endless = functools.partial(spin, folder)
    with pytest.raises(KeyboardInterrupt):
        nbflow.solve_many(
            network(), [(s, 63) for s in range(60)], executor=executor, solver=endless
        )
    wait_until(lambda: 0 < len([*folder.glob("stopped-*")]) == len([*folder.glob("started-*")]))


@pytest.mark.parametrize("solver", [nbflow.max_flow, nbflow.min_cut])
def test_threads_keep_the_order(solver, monkeypatch):
    monkeypatch.setattr(scenarios, "_IN_FLIGHT", 3)
    results = nbflow.solve_many(network(), iter(PAIRS), solver=solver)
    assert [result.value for result in results] == values()
    assert hasattr(results[0], "flow") == (solver is nbflow.max_flow)
    assert nbflow.solve_many(network(), []) == []


def test_scenarios_run_at_the_same_time():
    meeting = threading.Barrier(3, timeout=PATIENCE)
    with ThreadPoolExecutor(3) as pool:
        seats = nbflow.solve_many(
            network(), PAIRS[:3], executor=pool, solver=lambda *_: meeting.wait()
        )
        assert sorted(seats) == [0, 1, 2] and pool.submit(abs, -1).result() == 1


def test_ctrl_c_stops_the_threads(ctrl_c, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        check_interrupt(pool, tmp_path)
    assert len([*tmp_path.glob("started-*")]) <= 2


def test_any_executor_gets_few_tasks():
    class Inline(Executor):
        tasks = 0

        def submit(self, call):
            self.tasks += 1
            future = Future()
            future.set_result(call())
            return future

    executor = Inline()
    results = nbflow.solve_many(network(), PAIRS * 13, executor=executor)
    assert [result.value for result in results] == values() * 13 and executor.tasks <= 32


def test_a_generator_may_refill_one_mask():
    def refilled(mask):
        for sources, sinks in PAIRS:
            mask[:] = np.isin(range(64), sources)
            yield mask, iter(sinks)

    results = nbflow.solve_many(network(), refilled(np.empty(64, bool)))
    assert [result.value for result in results] == values()


def test_labels_and_bad_input():
    net = nbflow.Network([0], [1], 3, labels="ab")
    assert [result.value for result in nbflow.solve_many(net, ["ab", "ba"])] == [3, 0]
    with pytest.raises(ValueError, match="scenario 1: sinks: no vertex has the label 'c'"):
        nbflow.solve_many(net, ["ab", "ac"])
    with pytest.raises(nbflow.UnboundedFlowError, match="scenario 1: "):
        nbflow.solve_many(net.with_capacities(None), ["ba", "ab", "aa"])
    with pytest.raises(TypeError, match="scenario 0 is not a"):
        nbflow.solve_many(net, (0, 1))
    with pytest.raises(TypeError, match="executor must be"):
        nbflow.solve_many(net, ["ab"], executor=ThreadPoolExecutor)


def test_a_process_pool_reads_the_network_once_a_worker(ctrl_c, tmp_path):
    solver = Recorder(tmp_path)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        results = nbflow.solve_many(network(), PAIRS, executor=pool, solver=solver)
        assert [result.value for result in results] == values()
        assert solver.arrivals() in ([1], [1, 1])
        check_interrupt(pool, tmp_path)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    settings = {
        "distributed.comm.timeouts.connect": "60s",
        "distributed.comm.timeouts.tcp": f"{PATIENCE}s",
        "distributed.scheduler.worker-ttl": None,
        "distributed.worker.profile.enabled": False,
        "temporary-directory": str(tmp_path_factory.mktemp("dask")),
    }
    with (
        dask.config.set(settings),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            memory_limit=0,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def jobs_held(client):
    held = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [name for names in held.values() for name in names if name.startswith("nbflow")]


def test_dask_gets_the_network_once_a_worker(client, tmp_path):
    client.wait_for_workers(2, PATIENCE)
    solver = Recorder(tmp_path)
    results = nbflow.solve_many(network(), PAIRS * 2, executor=client.get_executor(), solver=solver)
    assert [result.value for result in results] == values() * 2
    assert solver.arrivals() == [1, 1] and not jobs_held(client)
    with pytest.raises(ValueError, match="scenario 1: .*both"):
        nbflow.solve_many(network(), [(0, 1), (0, 0)], executor=client, solver=solver)


def kept_data(net, sources, sinks):
    """The worker, and where it holds what the solve has kept."""
    nbflow.min_cut(net, sources, sinks)
    assert net._kept and net._topology.skeleton is not None
    held = vars(net._topology).setdefault("held", [])  # so that no address is used twice
    held += [parts := (net._topology.skeleton, *net._kept.values())]
    return os.getpid(), tuple(map(id, parts))


def test_dask_reduces_the_network_once_a_worker(client):
    net = network()
    kept_data(net, 0, 63)
    del net._topology.held
    assert not pickle.loads(pickle.dumps(net))._kept
    places = set(nbflow.solve_many(net, PAIRS, executor=client, solver=kept_data))
    assert len(places) == len({worker for worker, _ in places})


def test_dask_survives_a_broken_broadcast(client, monkeypatch):
    register, faults = client.register_plugin, [OSError("a worker is gone")]

    def flaky(*args, **options):
        if faults:
            raise faults.pop()
        register(*args, **options)

    monkeypatch.setattr(client, "register_plugin", flaky)
    assert nbflow.solve_many(network(), [(0, 1)], executor=client, solver=lambda *_: 7) == [7]
    assert not faults


def test_ctrl_c_stops_dask(ctrl_c, client, tmp_path):
    check_interrupt(client, tmp_path)
    assert not jobs_held(client)


def test_dask_outlives_a_worker(client, tmp_path):
    solver = Recorder(tmp_path, fatal_source=5)
    results = nbflow.solve_many(network(), PAIRS, executor=client, solver=solver)
    assert [result.value for result in results] == values()
    assert (tmp_path / "died").exists() and set(solver.arrivals()) == {1}
