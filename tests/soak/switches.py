"""The ways to lower thresholds, by name. Each returns a context manager."""

from contextlib import contextmanager, nullcontext
from functools import partial

from nbflow._base import threads
from nbflow.analysis import live, margins
from nbflow.general import engine, on_junctions
from nbflow.general.pseudoflow import mergers
from nbflow.solve import routes as thresholds
from tests.support import routes


@contextmanager
def setting(*settings):
    """Each is (module, name, value), for a name that only Python code reads."""
    usual = [getattr(module, name) for module, name, _ in settings]
    try:
        for module, name, value in settings:
            setattr(module, name, value)
        yield
    finally:
        for (module, name, _), value in zip(settings, usual, strict=True):
            setattr(module, name, value)


@contextmanager
def _both(first, second):
    with first(), second():
        yield


_slices = partial(
    setting, (mergers, "SLICE", 5), (engine, "SLICE", 40), (margins, "SLICE", 9), (live, "SLICE", 3)
)

SWITCHES = {
    "usual": nullcontext,
    "planar path": routes.planar_path,
    "both ends": routes.both_ends,
    "fallbacks": routes.fallbacks,
    "two threads": routes.two_threads,
    "both ends, two threads": partial(_both, routes.both_ends, routes.two_threads),
    "by shape": partial(setting, (thresholds, "SMALL_NETWORK", 0)),  # chains and flyovers decide
    "push-relabel": routes.push_relabel,
    "takeover": routes.takeover,
    "late takeover": partial(setting, (on_junctions, "PSEUDOFLOW_PASSES", 1)),
    "slices": _slices,
    "push-relabel, slices": partial(_both, routes.push_relabel, _slices),
    "slices, two threads": partial(_both, _slices, partial(setting, (threads, "LONG_SWEEP", 0))),
    "no repairs": partial(setting, (live, "PASSES", 0), (live, "SLICE", 4)),
}


def in_turn(choices, number):
    """Unlike a random choice, this lets a short run meet them all."""
    return list(choices)[number % len(choices)]
