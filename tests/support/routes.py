"""Steers `method="auto"`, which would send networks of a test's size to the general engine."""

from contextlib import contextmanager

from nbflow.solve import dispatch


@contextmanager
def planar_path():
    """Treat every network as a large one."""
    usual, dispatch.SMALL_NETWORK = dispatch.SMALL_NETWORK, 0
    try:
        yield
    finally:
        dispatch.SMALL_NETWORK = usual
