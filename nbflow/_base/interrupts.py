"""Ctrl-C and `fork` while Numba compiles.

A `KeyboardInterrupt` at an arbitrary line of Numba can be lost in a callback from LLVM, or leave a
registry half filled, after which nothing compiles. So the signal is held until the next compiler
pass starts, where the compiler unwinds as it does from an error.
"""

import os
import signal
import threading
from collections.abc import Callable
from typing import Any

from numba.core import event
from numba.core.compiler_lock import global_compiler_lock


class _Unwind(BaseException):
    """Leaves the compiler, which would rewrite an `Exception` from the program's own handler."""


class _HeldSignal(event.Listener):
    def __init__(self) -> None:
        self.received: tuple[int, Any] | None = None

    def __call__(self, number: int, frame: Any) -> None:
        self.received = number, frame

    def on_start(self, event: Any) -> None:
        if self.received and threading.current_thread() is threading.main_thread():
            raise _Unwind

    def on_end(self, event: Any) -> None:
        """Only the start of a pass is safe."""


def interruptible(compile_for: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap the method by which a dispatcher compiles, or loads, for a call from Python."""

    def guarded(*args: Any, **kwargs: Any) -> Any:
        while True:
            handler, held = signal.getsignal(signal.SIGINT), _HeldSignal()
            if not callable(handler):
                return compile_for(*args, **kwargs)
            try:
                signal.signal(signal.SIGINT, held)
            except ValueError:  # not the thread that takes signals
                break
            try:
                with event.install_listener("numba:run_pass", held):
                    return compile_for(*args, **kwargs)
            except _Unwind:
                pass  # if the handler does not raise, start again
            finally:
                signal.signal(signal.SIGINT, handler)
                if held.received:
                    try:
                        handler(*held.received)
                    except BaseException as error:
                        raise error from None
        return compile_for(*args, **kwargs)

    return guarded


def _release_compiler() -> None:
    if global_compiler_lock.is_locked():  # Ctrl-C may have ended the wait for it
        global_compiler_lock.release()


# A child has none of its parent's other threads, so it would wait for ever for one that compiles.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=_release_compiler,
        after_in_child=_release_compiler,
    )
