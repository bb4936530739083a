"""Time, memory and operation counts of one solve, and of a series of growing ones."""

import contextlib
import ctypes
import math
import re
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba.core import event

import nbflow

from .families import Case
from .scales import SCALE

T = TypeVar("T")

_OWN_PROCESS = Path("/proc/self")


def network(case: Case) -> nbflow.Network:
    return nbflow.Network(case.tail, case.head, case.capacity, case.vertex_capacity, xy=case.xy)


def solve(case: Case, function: str = "max_flow", **options: Any) -> Any:
    """Build the network and solve it. Every time that is reported covers both."""
    return getattr(nbflow, function)(network(case), case.sources, case.sinks, **options)


def repeat_times(job: Callable[[], object], seconds: float) -> Iterator[float]:
    """The time of each run: three within `seconds`, or as many as fill a tenth of a second."""
    runs, total = 0, 0.0
    while total < (seconds if runs < 3 else 0.1):
        start = time.perf_counter()
        job()
        elapsed = time.perf_counter() - start
        runs, total = runs + 1, total + elapsed
        yield elapsed


def _resident(field: str) -> int:
    status = (_OWN_PROCESS / "status").read_text()
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", status)[0])


@contextlib.contextmanager
def _memory_gauge() -> Iterator[Callable[[], int]]:
    """Reads the peak growth of resident memory; where the system hides that, of allocations."""
    try:
        ctypes.CDLL("libc.so.6").malloc_trim(0)  # or memory freed earlier would be reused unseen
        (_OWN_PROCESS / "clear_refs").write_text("5")  # resets the peak
        before = _resident("VmRSS")
    except OSError:
        tracemalloc.start()
        yield lambda: tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    else:
        yield lambda: _resident("VmHWM") - before


class Point(NamedTuple):
    seconds: float
    peak_bytes: int
    arcs: int
    stats: dict[str, int]


def measure_job(job: Callable[[], T]) -> tuple[T, float, int]:
    """Its result, seconds and peak bytes: the best of a few runs, none of which loaded a kernel."""
    compiled = True
    while compiled:
        with event.install_recorder("numba:compiler_lock") as record, _memory_gauge() as peak:
            start = time.perf_counter()
            result = job()
            seconds, peak_bytes = time.perf_counter() - start, peak()
        compiled = bool(record.buffer)
    if seconds < SCALE.repeat_below:
        seconds = min(seconds, *repeat_times(job, SCALE.repeat_below / 2))
    return result, seconds, peak_bytes


def measure(case: Case, **options: Any) -> Point:
    """One solve, whose answer is verified."""
    result, seconds, peak_bytes = measure_job(lambda: solve(case, **options))
    nbflow.verify(network(case), case.sources, case.sinks, result)
    return Point(seconds, peak_bytes, len(case.tail), result.stats)


Series = dict[int, Point]


def sweep(point_at: Callable[[int], Point], xs: Sequence[int], patience: float) -> Series:
    """Points in order, until the growth so far says that the next would take too long."""
    series: Series = {}
    for x in xs:
        times = [point.seconds for point in series.values()]
        if len(times) >= 2 and times[-1] * max(1, times[-1] / times[-2]) > patience:
            break
        series[x] = point_at(x)
    return series


def exponent(curve: dict[int, float]) -> float:
    """The slope of the least-squares line through the points on log-log axes."""
    points = [(x, y) for x, y in curve.items() if y > 0]
    return float(np.polyfit(*np.log(points).T, 1)[0]) if len(points) >= 2 else math.nan
