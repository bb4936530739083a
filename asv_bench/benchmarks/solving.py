"""asv: the default solver on every family, on small networks, and on repeated queries."""

import functools
from collections.abc import Callable

import nbflow

from .families import FAMILIES, make
from .measure import measure, network, solve
from .scales import SCALE


@functools.cache  # asv runs `setup` before each sample
def repeated_query(n: int) -> Callable[[], object]:
    """A cut between two points of a network that has answered it once already."""
    case = make("points-mesh", n)
    query = functools.partial(nbflow.min_cut, network(case), case.sources[0], case.sinks[0])
    query()
    return query


class Families:
    params = [list(FAMILIES), ["min_cut", "max_flow"]]
    param_names, unit, timeout = ["family", "function"], "seconds", 3600

    def setup_cache(self) -> dict[tuple[str, str], float]:
        """All in one process, so that each network is made, and each kernel loaded, only once."""
        table = {}
        for family in FAMILIES:
            case = make(family, SCALE.n)
            for function in self.params[1]:
                table[family, function] = measure(case, function=function).seconds
        return table

    def track_seconds(
        self, table: dict[tuple[str, str], float], family: str, function: str
    ) -> float:
        return table[family, function]


class Latency:
    repeat, rounds, timeout = 5, 1, 900

    def setup(self) -> None:
        self.small, self.query = make("across-grid", 100), repeated_query(SCALE.n)
        self.time_hundred_vertices()

    def time_hundred_vertices(self) -> None:
        solve(self.small, "min_cut")

    def time_repeated_query(self) -> None:
        self.query()
