"""Steers the solvers onto the routes that networks of a test's size would never take."""

from contextlib import contextmanager

from nbflow._base import threads
from nbflow.core import cycles
from nbflow.core.shortcuts import Shortcuts
from nbflow.general import on_junctions
from nbflow.laps import meeting, overfull, solver
from nbflow.solve import routes
from nbflow.solve.published import taking

_THRESHOLDS = "SMALL_NETWORK", "PAPER_BY_LAPS", "SPARSE", "DENSE"
_PLANAR = [*((routes, name) for name in _THRESHOLDS), (overfull, "SMALL_DUAL")]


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
    return _zeroed(*_PLANAR)


def both_ends():
    """As `planar_path`, and a lap along one face is searched from both ends."""
    return _zeroed(*_PLANAR, (meeting, "LARGE_DUAL"))


def two_threads():
    """Every sweep is split, however short."""
    return _zeroed((threads, "LONG_SWEEP"))


@contextmanager
def fallbacks():
    """As `planar_path`, and every shortcut is out of budget at once."""
    spent = _zeroed(
        *_PLANAR[:-1],
        (overfull, "DETOUR_PASSES"),
        (solver, "PASSES_PER_BIT"),
        (cycles, "WALK_BUDGET"),
    )
    with spent, taking(Shortcuts(jumps=False, push_paths=False)):
        yield


def push_relabel():
    """The general engine treats every network as a large one without chains."""
    return _zeroed((routes, "LARGE_CORE"), (routes, "SPARSE"))


def takeover():
    """Pseudoflow is out of budget after its first step."""
    return _zeroed((on_junctions, "PSEUDOFLOW_PASSES"))
