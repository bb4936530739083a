"""What an experiment is made of: lines of points, the quantities read off them, and bounds."""

import os
import traceback
from collections.abc import Callable
from typing import NamedTuple

from .measure import Point, Series, sweep
from .scales import Scale

UNCHECKED_VARIABLE = "NBFLOW_BENCH_UNCHECKED"  # set for a commit that may lack some counters


class Bound(NamedTuple):
    label: str
    at: Callable[[int], float]
    absolute: bool = False  # or else it gives only the growth, and is drawn from the first point


class Quantity(NamedTuple):
    name: str  # its benchmark is track_<name>
    unit: str
    read: Callable[[Point], float]


SECONDS = Quantity("seconds", "seconds", lambda point: point.seconds)
MEMORY = Quantity("peak_memory", "bytes", lambda point: point.peak_bytes)


def count(point: Point, counter: str) -> int:
    """A key of `stats`, or several joined by " + "."""
    return sum(point.stats.get(key, 0) for key in counter.split(" + "))


class Line(NamedTuple):
    at: Callable[[int], Point]
    work: str  # the routines that do it
    counters: tuple[str, ...]  # which prove that: none may be 0. The first is tracked

    def checked(self, x: int) -> Point:
        point = self.at(x)
        idle = [name for name in self.counters if not count(point, name)]
        if idle and UNCHECKED_VARIABLE not in os.environ:
            raise RuntimeError(f"this line is there to time {self.work}, but at {x} {idle[0]} is 0")
        return point


class Claim(NamedTuple):
    """One quantity of an experiment, beside a bound for each line or one for all."""

    title: str
    quantity: Quantity
    bounds: tuple[Bound, ...]

    def bound(self, line: int) -> Bound:
        return self.bounds[line if len(self.bounds) > 1 else 0]


Table = dict[str, Series | str]  # per line: its points, or why it failed


class Experiment(NamedTuple):
    name: str  # of its class in asv
    x_name: str
    axis: str  # the field of `Scale` that holds the values of x
    inputs: str
    lines: dict[str, Line]
    claims: tuple[Claim, ...]
    patience: float = 1  # times that of the scale

    def xs(self, scale: Scale) -> list[int]:
        return getattr(scale, self.axis)

    def run(self, scale: Scale) -> Table:
        table: Table = {}
        for name, line in self.lines.items():
            try:
                table[name] = sweep(line.checked, self.xs(scale), self.patience * scale.patience)
            except Exception:  # only this line fails
                table[name] = traceback.format_exc()
        return table
