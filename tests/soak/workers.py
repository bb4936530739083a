"""Runs batches in other processes, which have bounds checks on unless the cases are large."""

import faulthandler
import multiprocessing
import os
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import NamedTuple

import numba

from tests.soak.plan import BY_NAME
from tests.soak.witness import watching

HANG_SECONDS = 900  # for one batch, which may have to compile


class Batch(NamedTuple):
    lane: str
    seed: int
    start: int
    stop: int


class Outcome(NamedTuple):
    routes: dict
    faults: list
    seconds: float  # of the processor, compiling included


def run_here(batch, echo=False):
    started = time.process_time()
    with warnings.catch_warnings(), watching() as seen:
        for harmless in ".*has a 0 or a 1", "the area of the":
            warnings.filterwarnings("ignore", harmless)
        faults = BY_NAME[batch.lane].run(range(batch.start, batch.stop), batch.seed, echo)
    return Outcome(dict(seen), faults, time.process_time() - started)


def _run_watched(batch, echo):
    """A kernel that hangs cannot be interrupted, so the whole process ends."""
    assert bool(numba.config.BOUNDSCHECK) != BY_NAME[batch.lane].is_large
    faulthandler.enable()
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
    try:
        return run_here(batch, echo)
    finally:
        faulthandler.cancel_dump_traceback_later()


def _run_in_pool(batches, processes, echo):
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"))
    futures = [pool.submit(_run_watched, batch, echo) for batch in batches]
    try:
        for batch, future in zip(batches, futures, strict=True):
            yield batch, future.result()
    except BrokenProcessPool:
        lost = [batch for batch, f in zip(batches, futures, strict=True) if f.exception()]
        again = (f"--seed {b.seed} --lanes {b.lane} --batch {b.start}" for b in lost[:processes])
        sys.exit("A process crashed or hung. Run again with " + ", and with ".join(again))
    finally:
        pool.shutdown(cancel_futures=True)


def outcomes(batches, processes, echo):
    """Each batch with its outcome, the small ones first."""
    os.environ["NUMBA_NUM_THREADS"] = "2"  # on one core too
    for is_large in False, True:
        os.environ["NUMBA_BOUNDSCHECK"] = "1"
        if is_large:
            del os.environ["NUMBA_BOUNDSCHECK"]  # unlike 0, this shares the tests' compiled kernels
        if some := [batch for batch in batches if BY_NAME[batch.lane].is_large == is_large]:
            yield from _run_in_pool(some, processes, echo)
