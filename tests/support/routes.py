"""Steers the solvers onto the routes that networks of a test's size would never take."""

from contextlib import contextmanager

from nbflow._base import threads
from nbflow.core import cycles
from nbflow.core.shortcuts import Shortcuts
from nbflow.laps import meeting, overfull, solver
from nbflow.solve import routes
from nbflow.solve.published import taking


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
    return _zeroed((routes, "SMALL_NETWORK"), (overfull, "SMALL_DUAL"))


def both_ends():
    """As `planar_path`, and a lap along one face is searched from both ends."""
    return _zeroed((routes, "SMALL_NETWORK"), (overfull, "SMALL_DUAL"), (meeting, "LARGE_DUAL"))


def two_threads():
    """Every sweep is split, however short."""
    return _zeroed((threads, "LONG_SWEEP"))


@contextmanager
def fallbacks():
    """As `planar_path`, and every shortcut is out of budget at once."""
    spent = _zeroed(
        (routes, "SMALL_NETWORK"),
        (overfull, "DETOUR_PASSES"),
        (solver, "PASSES_PER_BIT"),
        (cycles, "WALK_BUDGET"),
    )
    with spent, taking(Shortcuts(jumps=False, push_paths=False)):
        yield
