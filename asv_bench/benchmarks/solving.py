"""asv: the default solver on every family, on small networks, and on repeated queries."""

import functools
from collections.abc import Callable

import nbflow

from .families import FAMILIES, Case, make
from .measure import network, solve
from .scales import SCALE


@functools.cache  # asv runs `setup` before each sample
def _warmed_up(family: str, n: int) -> Case:
    case = make(family, n)
    solve(case, "min_cut")
    solve(case, "max_flow")
    return case


@functools.cache
def repeated_query(n: int) -> Callable[[], object]:
    """A cut between two points of a network that has answered it once already."""
    case = make("points-mesh", n)
    query = functools.partial(nbflow.min_cut, network(case), case.sources[0], case.sinks[0])
    query()
    return query


class Families:
    params, param_names = [list(FAMILIES)], ["family"]
    number, repeat, rounds, warmup_time, timeout = 1, 3, 1, 0, 900

    def setup(self, family: str) -> None:
        self.case = _warmed_up(family, SCALE.n)

    def time_min_cut(self, family: str) -> None:
        solve(self.case, "min_cut")

    def time_max_flow(self, family: str) -> None:
        solve(self.case, "max_flow")


class Latency:
    repeat, rounds, timeout = 5, 1, 900

    def setup(self) -> None:
        self.small, self.query = make("across-grid", 100), repeated_query(SCALE.n)
        self.time_hundred_vertices()

    def time_hundred_vertices(self) -> None:
        solve(self.small, "min_cut")

    def time_repeated_query(self) -> None:
        self.query()
