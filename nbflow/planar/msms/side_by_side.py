"""The two sides of the first separator, on a thread each. They share nothing that changes."""

import threading
from collections import Counter
from collections.abc import Callable
from contextvars import copy_context

from nbflow._base.control import listener
from nbflow._base.threads import both, cores_taken
from nbflow._base.types import Stats

_ENTRIES_A_DART = 16  # the recursion spends at least that much of a plain sweep on a dart


class _Abandoned(Exception):
    """The other side failed, or was cancelled."""


def solve_sides(
    darts: int, first: Callable[[Stats], None], second: Callable[[Stats], None], stats: Stats
) -> None:
    """Run both, and add up their counts. Only `first` reports progress."""
    failed = threading.Event()
    second_stats: Stats = Counter()
    caller, outer = threading.get_ident(), listener.get()

    def notify(stage: str, fraction: float | None) -> None:
        if failed.is_set():
            raise _Abandoned
        if outer is not None and threading.get_ident() == caller:
            outer(stage, fraction)

    def run_first() -> None:
        try:
            one.run(first, stats)
        except BaseException:
            failed.set()
            raise

    one = copy_context()
    one.run(cores_taken.set, True)
    one.run(listener.set, notify)
    other = one.copy()
    both(_ENTRIES_A_DART * darts, run_first, lambda: other.run(second, second_stats))
    stats.update(second_stats)
