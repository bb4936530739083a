import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from asv_bench.benchmarks.families import make
from nbflow import max_flow, min_cut
from nbflow._base.control import checkpoint
from nbflow.solve import routes, watch
from tests.support.rival import network_of, rival_value

CASE = make("eight-terrain", 6400)


@pytest.fixture(autouse=True)
def _planar_route(monkeypatch):
    monkeypatch.setattr(routes, "SMALL_NETWORK", 0)


@pytest.fixture(params=[0, watch.LARGE], ids=["aside", "here"])
def either_thread(request, monkeypatch):
    monkeypatch.setattr(watch, "LARGE", request.param)


def test_progress_is_reported_in_the_calling_thread(either_thread):
    seen = []
    max_flow(
        network_of(CASE),
        CASE.sources,
        CASE.sinks,
        progress=lambda event: seen.append((event, threading.current_thread())),
    )
    events, threads = zip(*seen, strict=True)
    assert set(threads) == {threading.current_thread()}
    assert {"embedding", "laps"} <= {event.stage for event in events}
    assert events[-1][:2] == ("done", 1.0)


@pytest.mark.parametrize("stage", ["embedding", "laps", "cancelling cycles"])
def test_an_interrupted_solve_leaves_the_network_usable(either_thread, stage):
    def interrupt(event):
        if event.stage == stage:
            raise KeyboardInterrupt

    net = network_of(CASE)
    with pytest.raises(KeyboardInterrupt):
        max_flow(net, CASE.sources, CASE.sinks, progress=interrupt)
    assert max_flow(net, CASE.sources, CASE.sinks).value == rival_value(CASE)


def test_ctrl_c_does_not_wait_for_a_kernel_and_ends_the_job(monkeypatch):
    monkeypatch.setattr(threading, "main_thread", threading.current_thread)
    kernel_ends, job_ended, outcome = threading.Event(), threading.Event(), []

    def job():
        try:
            checkpoint("kernel")
            kernel_ends.wait(60)
            checkpoint("after")
            outcome.append("went on")
        finally:
            job_ended.set()

    def press(event):
        if event.stage == "kernel":
            signal.default_int_handler(signal.SIGINT, None)

    with pytest.raises(KeyboardInterrupt):
        watch.watch(job, watch.LARGE, press)
    assert not job_ended.is_set()
    kernel_ends.set()
    assert job_ended.wait(60) and not outcome


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_forked_after_ctrl_c_inherits_no_held_lock(monkeypatch):
    monkeypatch.setattr(threading, "main_thread", threading.current_thread)
    lock = threading.Lock()

    def job():
        with lock:
            checkpoint("kernel")
            time.sleep(0.3)

    def press(event):
        if event.stage == "kernel":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        watch.watch(job, watch.LARGE, press)
    if (child := os.fork()) == 0:
        os._exit(lock.locked())
    assert os.waitpid(child, 0)[1] == 0


def test_errors_come_back_from_the_other_thread(either_thread):
    with pytest.raises(ValueError, match="arc capacities only"):
        max_flow(network_of(CASE), CASE.sources, CASE.sinks, method="msms")


def test_the_bar_is_drawn_and_erased(monkeypatch, capsys):
    monkeypatch.setattr(watch, "_BAR_DELAY", 0)
    max_flow(network_of(CASE), CASE.sources, CASE.sinks, progress=True)
    out, err = capsys.readouterr()
    assert not out and "starting" in err and err.split("\r")[-2].isspace()


@pytest.mark.parametrize("solver", [max_flow, min_cut])
def test_threads_on_one_network_get_the_answers_of_one_thread(solver):
    pairs = np.random.default_rng(0).choice(3600, (40, 2), replace=False).tolist()
    net = network_of(CASE)
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda pair: solver(net, *pair), pairs))
    for pair, result in zip(pairs, together, strict=True):
        np.testing.assert_equal(vars(result), vars(solver(network_of(CASE), *pair)))
