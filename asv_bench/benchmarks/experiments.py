"""The series behind the scaling claims. asv tracks them, and `asv_bench.figures` draws them."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .families import Case, make
from .measure import Point, Series, measure, sweep
from .scales import Scale
from .stress import arcs_only, junctions, one_pair, seesaw

FIXED_K, FIXED_TOP = 6, 10**4  # while the other one varies
_LOOP_SIDE, _TEXTBOOK_SIDE = 48, 3


class Experiment(NamedTuple):
    axis: str  # the field of `Scale` that holds the values of x
    lines: dict[str, Callable[[int], Point]]

    def xs(self, scale: Scale) -> list[int]:
        return getattr(scale, self.axis)

    def run(self, scale: Scale) -> dict[str, Series]:
        xs = self.xs(scale)
        return {name: sweep(line, xs, scale.patience) for name, line in self.lines.items()}


def _line(case_at: Callable[[int], Case], **options: Any) -> Callable[[int], Point]:
    return lambda x: measure(case_at(x), **options)


def _tuned(method: str, function: str, *families: str) -> dict[str, Callable[[int], Point]]:
    return {
        f"{method} {function}, {family}": _line(
            partial(make, family), function=function, method=method
        )
        for family in families
    }


def _loop(case_at: Callable[..., Case]) -> dict[str, Callable[[int], Point]]:
    """The default mode shows time. The published step of 1/k shows only with `textbook`."""
    usual, small = partial(case_at, side=_LOOP_SIDE), partial(case_at, side=_TEXTBOOK_SIDE)
    lines = {method: _line(usual, method=method) for method in ("batch", "fifo", "wang")}
    slow = _line(small, method="fifo", textbook=True)
    return lines | {f"fifo textbook, {_TEXTBOOK_SIDE} rows, not {_LOOP_SIDE}": slow}


def _apex(policy: str, textbook: bool, k: int) -> Point:
    options = {"apices": range(k), "policy": policy, "textbook": textbook}
    return measure(seesaw(k), function="apex_max_flow", **options)


TUNED = Experiment(
    "tuned_sizes",
    _tuned("auto", "min_cut", "across-grid", "two-grid", "spiral-left", "nested-grid")
    | _tuned("auto", "max_flow", "across-grid", "two-grid")
    | _tuned("general", "min_cut", "two-grid"),
)
NAMED = Experiment(
    "named_sizes",
    {
        "borradaile-klein, two-grid": _line(
            partial(one_pair, "two-grid"), method="borradaile-klein"
        ),
        "miller-naor, across-grid": _line(partial(arcs_only, "across-grid"), method="miller-naor"),
        "msms, scatter-grid": _line(partial(arcs_only, "scatter-grid"), method="msms"),
    }
    | {
        f"{method}, saddle-grid": _line(partial(make, "saddle-grid"), method=method)
        for method in ("paper", "batch", "fifo", "wang")
    },
)
TERMINALS = Experiment("terminals", _loop(partial(junctions, top=FIXED_TOP)))
CAPACITIES = Experiment("top_capacities", _loop(partial(junctions, FIXED_K)))
APICES = Experiment(
    "apices",
    {
        policy + " textbook" * textbook: partial(_apex, policy, textbook)
        for textbook in (False, True)
        for policy in ("batch", "fifo")
    },
)


def steps_against_bound(point: Point, k: int, top: int) -> float:
    """Steps of the improvement loop in one probe, over the paper's bound of k log(kC)."""
    return point.stats["steps"] / max(1, point.stats["probes"]) / (k * math.log(k * top))


def moves(point: Point, k: int) -> int:
    """Pulses, or single pushes where there are none."""
    return point.stats["pulses"] or point.stats["pushes"]
