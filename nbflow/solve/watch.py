"""Progress reports, and Ctrl-C during a long kernel."""

import os
import queue
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterable
from contextvars import copy_context
from typing import Any, NamedTuple, TypeVar

from nbflow._base.control import Listener, listener

T = TypeVar("T")

ProgressOption = bool | Callable[[Any], object] | None

LARGE = 1_000_000  # vertices plus arcs; below it, no kernel runs for long without a checkpoint
_BAR_DELAY, _BAR_PERIOD, _BAR_WIDTH = 0.5, 0.1, 24


class Progress(NamedTuple):
    stage: str
    fraction: float | None  # of that stage, where it is known
    seconds: float


class _Cancelled(BaseException):
    """Unwinds a solve that nobody waits for any more."""


class _Bar:
    """One line on stderr, which appears only if the solve is slow."""

    def __init__(self) -> None:
        self._due, self._width = _BAR_DELAY, 0

    def __call__(self, progress: Progress) -> None:
        if progress.seconds < self._due:
            return
        self._due = progress.seconds + _BAR_PERIOD
        if progress.fraction is None:
            position = int(progress.seconds / _BAR_PERIOD) % (_BAR_WIDTH - 2)
            bar = " " * position + "###"
        else:
            bar = "#" * round(_BAR_WIDTH * min(max(progress.fraction, 0), 1))
        line = f"[{bar:{_BAR_WIDTH}}] {progress.seconds:5.1f} s  {progress.stage}"
        self._width = max(self._width, len(line))
        print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)


_left_behind: "weakref.WeakSet[threading.Thread]" = weakref.WeakSet()


def leave_behind(threads: Iterable[threading.Thread]) -> None:
    """Note threads that were told to stop, and will at their next checkpoint."""
    _left_behind.update(threads)


def _outwait() -> None:
    """A forked child would inherit the locks that they hold, such as a network's, for ever."""
    for thread in list(_left_behind):
        if thread.is_alive() and thread is not threading.current_thread():
            thread.join()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_outwait)  # runs before the earlier hook that stops the compiler


def _run_here(job: Callable[[], T], notify: Listener) -> T:
    token = listener.set(notify)
    try:
        return job()
    finally:
        listener.reset(token)


def _run_aside(job: Callable[[], T], notify: Listener) -> T:
    """Run in another thread, so that this one is free to take a signal and redraw the bar.

    If this one raises, the job ends at its next checkpoint; it shares no half-made state.
    """
    events: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    abandoned = threading.Event()

    def forward(stage: str, fraction: float | None) -> None:
        if abandoned.is_set():
            raise _Cancelled
        events.put(("stage", (stage, fraction)))

    def work() -> None:
        try:
            events.put(("result", _run_here(job, forward)))
        except BaseException as error:
            events.put(("error", error))

    worker = threading.Thread(target=copy_context().run, args=[work], name="nbflow", daemon=True)
    try:
        worker.start()
        kind, content = "stage", ("starting", None)
        while True:
            try:
                kind, content = events.get(timeout=_BAR_PERIOD)
            except queue.Empty:
                pass
            if kind != "stage":
                break
            notify(*content)  # type: ignore[arg-type]
    finally:
        abandoned.set()
        leave_behind([worker])
    if kind == "error":
        raise content  # type: ignore[misc]
    return content  # type: ignore[return-value]


def watch(job: Callable[[], T], size: int, progress: Any) -> T:
    """Run `job`, a solve of `size` vertices plus arcs. Callbacks run in the calling thread."""
    aside = size >= LARGE and threading.current_thread() is threading.main_thread()
    if progress is None or progress is False:
        return _run_aside(job, listener.get() or (lambda *_: None)) if aside else job()
    if progress is not True and not callable(progress):
        raise TypeError(f"progress must be True, None or a function, got {progress!r}")
    bar, outer, start = _Bar(), listener.get(), time.monotonic()
    report = bar if progress is True else progress

    def notify(stage: str, fraction: float | None) -> None:
        if outer is not None:
            outer(stage, fraction)
        report(Progress(stage, fraction, time.monotonic() - start))

    try:
        notify("starting", 0.0)
        result = (_run_aside if aside else _run_here)(job, notify)
        notify("done", 1.0)
        return result
    finally:
        bar.erase()
