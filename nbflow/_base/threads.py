"""A second thread for long sweeps. No result may depend on whether it is used."""

import threading
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

import numba

T = TypeVar("T")
U = TypeVar("U")

LONG_SWEEP = 2**19  # entries; a shorter one gains less than a thread costs

cores_taken: ContextVar[bool] = ContextVar("cores_taken", default=False)  # by other solves


def _pays(work: int) -> bool:
    if work < LONG_SWEEP or cores_taken.get():
        return False
    return getattr(numba.config, "NUMBA_NUM_THREADS", 1) > 1


def both(work: int, first: Callable[[], T], second: Callable[[], U]) -> tuple[T, U]:
    """The results of two independent jobs, run side by side if `work` entries are worth it."""
    if not _pays(work):
        return first(), second()
    results: list[U] = []
    errors: list[BaseException] = []

    def run_second() -> None:
        try:
            results.append(second())
        except BaseException as error:
            errors.append(error)

    helper = threading.Thread(target=run_second, name="nbflow-sweep")
    try:
        helper.start()
    except RuntimeError:  # the process may start no more threads, or is shutting down
        return first(), second()
    try:
        result = first()
    finally:
        helper.join()
    if errors:
        raise errors[0]
    return result, results[0]


def in_parts(work: int, count: int, sweep: Callable[..., T], *args: Any) -> tuple[T, ...]:
    """Call ``sweep(*args, low, high)`` on all of ``range(count)``, or on its two halves at once."""
    if not _pays(work):
        return (sweep(*args, 0, count),)
    half = count // 2
    return both(work, partial(sweep, *args, 0, half), partial(sweep, *args, half, count))
