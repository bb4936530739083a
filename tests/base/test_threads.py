import threading
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

from nbflow import Network, solve_many
from nbflow._base.threads import LONG_SWEEP, both, in_parts
from tests.embedding.test_topology import drawing
from tests.support import routes


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)


def threads_used(work=LONG_SWEEP):
    return len(set(both(work, threading.get_ident, threading.get_ident)))


def test_only_long_sweeps_get_a_second_thread():
    assert (threads_used(LONG_SWEEP - 1), threads_used()) == (1, 2)
    assert in_parts(0, 5, range) == (range(5),)
    assert in_parts(LONG_SWEEP, 5, range) == (range(2), range(2, 5))


def test_numba_s_limit_on_threads_holds(monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    assert threads_used() == 1


def test_scenarios_keep_to_their_own_threads():
    with ThreadPoolExecutor(2) as pool:
        used = solve_many(
            Network([0], [1], 1), [(0, 1)] * 3, executor=pool, solver=lambda *_: threads_used()
        )
    assert used == [1, 1, 1] and threads_used() == 2


def test_both_jobs_run_if_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert both(LONG_SWEEP, lambda: 1, lambda: 2) == (1, 2)


@pytest.mark.parametrize("order", [1, -1])
def test_an_error_in_either_job_is_raised(order):
    with pytest.raises(ZeroDivisionError):
        both(LONG_SWEEP, *[lambda: 1, lambda: 1 / 0][::order])


@pytest.mark.parametrize("hub_degree", [0, 9, 70])
@pytest.mark.parametrize("seed", range(8))
def test_split_sweeps_build_the_same_embedding(seed, hub_degree):
    arcs, xy = drawing(seed, hub_degree)
    whole = Network(*arcs, xy=xy)._topology.embedding()
    with routes.two_threads():
        split = Network(*arcs, xy=xy)._topology.embedding()
    assert all(map(np.array_equal, whole, split))


@pytest.mark.parametrize("place", [0, 40_000, 99_999])
def test_a_bad_entry_is_found_in_either_half(place):
    capacity = np.ones(100_000, int)
    capacity[place] = -1
    with routes.two_threads(), pytest.raises(ValueError, match=rf"capacity\[{place}\] is negative"):
        Network(np.zeros_like(capacity), np.ones_like(capacity), capacity)
