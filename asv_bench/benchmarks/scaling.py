"""asv: how time, memory and operation counts grow with n, k and C.

Each class measures its whole experiment once, so that a fitted exponent comes from the very points
that are shown. A point that was out of reach is NaN, which asv shows as skipped.
"""

import math
from collections.abc import Callable
from typing import Any

from . import experiments
from .experiments import FIXED_K, FIXED_TOP, Experiment, moves, steps_against_bound
from .measure import Point, Series, busiest_counter, exponent
from .scales import SCALE

Table = dict[str, Series]


def _each_point(of: Experiment, x_name: str, unit: str, read: Callable[..., float]) -> Any:
    """A benchmark of `read(point, x)` for every line and x."""

    def track(self: object, table: Table, line: str, x: int) -> float:
        return read(table[line][x], x) if x in table[line] else math.nan

    vars(track).update(params=[list(of.lines), of.xs(SCALE)], param_names=["line", x_name])
    vars(track).update(unit=unit)
    return track


def _each_line(of: Experiment, read: Callable[[Series], float]) -> Any:
    def track(self: object, table: Table, line: str) -> float:
        return read(table[line])

    vars(track).update(params=[list(of.lines)], param_names=["line"], unit="exponent")
    return track


def _seconds(point: Point, x: int) -> float:
    return point.seconds


def _bytes(point: Point, x: int) -> float:
    return point.peak_bytes


def _time_exponent(series: Series) -> float:
    return exponent(series, _seconds)


def _memory_exponent(series: Series) -> float:
    return exponent(series, _bytes)


def _work_exponent(series: Series) -> float:
    counter = busiest_counter(series)
    return exponent(series, lambda point, n: point.stats.get(counter, 0))


class TunedAgainstN:
    of, timeout = experiments.TUNED, 3600
    track_seconds = _each_point(of, "n", "seconds", _seconds)
    track_peak_memory = _each_point(of, "n", "bytes", _bytes)
    track_time_exponent = _each_line(of, _time_exponent)
    track_memory_exponent = _each_line(of, _memory_exponent)

    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


class NamedAgainstN:
    of, timeout = experiments.NAMED, 3600
    track_seconds = _each_point(of, "n", "seconds", _seconds)
    track_peak_memory = _each_point(of, "n", "bytes", _bytes)
    track_time_exponent = _each_line(of, _time_exponent)
    track_memory_exponent = _each_line(of, _memory_exponent)
    track_work_exponent = _each_line(of, _work_exponent)

    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


class LoopAgainstK:
    of, timeout = experiments.TERMINALS, 3600
    track_seconds = _each_point(of, "k", "seconds", _seconds)
    track_steps = _each_point(of, "k", "steps", lambda point, k: point.stats["steps"])
    track_steps_over_bound = _each_point(
        of, "k", "ratio", lambda point, k: steps_against_bound(point, k, FIXED_TOP)
    )
    track_time_exponent = _each_line(of, _time_exponent)

    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


class LoopAgainstC:
    of, timeout = experiments.CAPACITIES, 3600
    track_seconds = _each_point(of, "C", "seconds", _seconds)
    track_steps = _each_point(of, "C", "steps", lambda point, top: point.stats["steps"])
    track_steps_over_bound = _each_point(
        of, "C", "ratio", lambda point, top: steps_against_bound(point, FIXED_K, top)
    )

    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


class PulsesAgainstPushes:
    of, timeout = experiments.APICES, 3600
    track_seconds = _each_point(of, "k", "seconds", _seconds)
    track_moves = _each_point(of, "k", "moves", moves)
    track_moves_exponent = _each_line(of, lambda series: exponent(series, moves))

    def setup_cache(self) -> Table:
        return self.of.run(SCALE)
