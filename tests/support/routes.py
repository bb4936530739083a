"""Steers the solvers onto the routes that networks of a test's size would never take."""

from contextlib import contextmanager

from nbflow.apex import push
from nbflow.general import cycles
from nbflow.solve import dispatch
from nbflow.vertex import search
from nbflow.vertex.auto import overfull, solve


@contextmanager
def _zeroed(*settings):
    """Only for what Python code reads: a kernel would be cached with the zero compiled in."""
    usual = [getattr(module, name) for module, name in settings]
    try:
        for module, name in settings:
            setattr(module, name, 0)
        yield
    finally:
        for (module, name), value in zip(settings, usual, strict=True):
            setattr(module, name, value)


def planar_path():
    """`auto` treats every network as a large one."""
    return _zeroed((dispatch, "SMALL_NETWORK"), (overfull, "SMALL_DUAL"))


def fallbacks():
    """As `planar_path`, and every shortcut is out of budget at once."""
    return _zeroed(
        (dispatch, "SMALL_NETWORK"),
        (overfull, "DETOUR_PASSES"),
        (solve, "PASSES_PER_BIT"),
        (search, "JUMPS_PER_BIT"),
        (push, "PATH_BUDGET"),
        (cycles, "WALK_BUDGET"),
    )
