"""The link between a running solve and its caller: progress goes out, cancellation comes in.

Kernels cannot see Ctrl-C, so the Python code that drives them calls `checkpoint` between slices.
"""

from collections.abc import Callable
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def checkpoint(stage: str, fraction: float | None = None) -> None:
    """Report the stage and, if known, the part of it that is done. Raises if cancelled."""
    if (notify := listener.get()) is not None:
        notify(stage, fraction)
