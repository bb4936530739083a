"""Counts what really ran: from a result where that shows it, and else by watching the drivers."""

import threading
from collections import Counter
from contextlib import contextmanager
from types import SimpleNamespace

from nbflow._base import threads
from nbflow.analysis.live import LiveFlow
from nbflow.general import on_junctions
from nbflow.grid.trees import saturate
from nbflow.laps import meeting
from nbflow.solve import routes
from tests.soak.switches import setting

seen = Counter()

_BY_COUNT = {
    "violators": "overfull vertices",
    "detour_darts": "detours",
    "widenings": "dual widened to 64 bits",
    "rescalings": "raster rescaled",
}


def _engine(stats):
    if "junction_nodes" not in stats:
        return "push-relabel"
    if "general_pushes" not in stats:
        return "pseudoflow"
    return "pseudoflow, then push-relabel" if "pseudoflow_mergers" in stats else "huge excess"


def note(result, subject="network", textbook=False):
    """Count the route of a result. None, or an error, stands for a question rightly refused."""
    if result is None or isinstance(result, Exception):
        seen[f"{subject}: refused"] += 1
        return
    method, stats = result.method, result.stats
    if method == "general":
        method = f"general, {_engine(stats)}"
    seen[f"{subject}: {method}{', textbook' * textbook}"] += 1
    if isinstance(result.value, float):
        seen[f"{subject}: floats"] += 1
    for count, step in _BY_COUNT.items():
        if stats.get(count):
            seen[f"step: {step}"] += 1


def _reductions(reduced):
    skeleton = reduced.skeleton
    if len(skeleton.twigs):
        yield "reduction: dead ends"
    if len(skeleton.links) >= len(skeleton.chains):
        yield "reduction: chains"
    if reduced.loads.opened.any():
        yield "reduction: terminal in a chain"
    if reduced.served:
        yield "reduction: served on the spot"


def _watch(owner, name, routes_of):
    usual = getattr(owner, name)

    def watched(*arguments, **options):
        outcome = usual(*arguments, **options)
        for route in routes_of(outcome):
            seen[route] += 1
        return outcome

    return owner, name, watched


class _Thread(threading.Thread):
    def start(self):
        seen["step: second thread"] += 1
        super().start()


@contextmanager
def watching():
    """Yields the counts, from zero. The watched steps of reference solves count too."""
    seen.clear()
    with setting(
        (threads, "threading", SimpleNamespace(Thread=_Thread)),
        _watch(on_junctions, "shrink", _reductions),
        _watch(routes, "crosses_in_the_middle", lambda found: ["step: flyover found"] * found),
        _watch(meeting, "_search_backwards", lambda _: ["step: lap from both ends"]),
        _watch(saturate, "_start_in_halves", lambda _: ["step: grid in halves"]),
        _watch(LiveFlow, "_repair", lambda ok: ["edit: repaired" if ok else "edit: solved again"]),
    ):
        yield seen
