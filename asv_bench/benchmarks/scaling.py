"""asv: how time, memory and operation counts grow with n, k and C. A class for each experiment.

Each class measures its whole experiment once, so that a fitted exponent comes from the very points
that are shown. A point that was out of reach is NaN, which asv shows as skipped.
"""

import math
from collections.abc import Callable
from typing import Any

from .experiments import EXPERIMENTS
from .lines import MEMORY, SECONDS, Experiment, Quantity, Table, count
from .measure import Point, Series, exponent
from .scales import SCALE


def _series(table: Table, line: str) -> Series:
    if isinstance(series := table[line], str):
        raise RuntimeError(f"{line} failed:\n{series}")
    return series


def _each_point(of: Experiment, unit: str, read: Callable[[str, Point], float]) -> Any:
    def track(self: object, table: Table, line: str, x: int) -> float:
        series = _series(table, line)
        return read(line, series[x]) if x in series else math.nan

    vars(track).update(params=[list(of.lines), of.xs(SCALE)], param_names=["line", of.x_name])
    vars(track).update(unit=unit)
    return track


def _each_line(of: Experiment, quantity: Quantity) -> Any:
    def track(self: object, table: Table, line: str) -> float:
        return exponent({x: quantity.read(point) for x, point in _series(table, line).items()})

    vars(track).update(params=[list(of.lines)], param_names=["line"], unit="exponent")
    return track


def _tracked(cls: Any) -> Any:
    """Give a class the benchmarks of the experiment that has its name.

    Each needs a `setup_cache` of its own, since asv tells them apart by their place in the file.
    """
    of = cls.of = {experiment.name: experiment for experiment in EXPERIMENTS}[cls.__name__]
    cls.timeout = 3600
    claimed = [claim.quantity for claim in of.claims]
    for quantity in {SECONDS, *claimed, *[MEMORY] * (of.x_name == "n")}:
        track = _each_point(of, quantity.unit, lambda _, point, read=quantity.read: read(point))
        setattr(cls, f"track_{quantity.name}", track)
    for quantity in claimed:
        setattr(cls, f"track_{quantity.name}_exponent", _each_line(of, quantity))
    cls.track_counter = _each_point(
        of, "count", lambda line, point: count(point, of.lines[line].counters[0])
    )
    return cls


@_tracked
class CirculationAgainstN:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class TextbookAgainstN:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class PaperAgainstN:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class PlanarAgainstN:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class RelieveAgainstK:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class CirculationAgainstK:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class LoopAgainstK:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class LoopAgainstC:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class DetoursAgainstK:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class SeesawAgainstK:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class CarouselAgainstK:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)


@_tracked
class TunedAgainstN:
    def setup_cache(self) -> Table:
        return self.of.run(SCALE)
