"""The exact answer to a trial's query, in Python integers."""

import math
from fractions import Fraction
from typing import NamedTuple

from tests.support.oracle import saturate

_FLOAT_BITS = 128  # every float of a trial is a whole multiple of 2**-_FLOAT_BITS
_UNBOUNDED = 1 << 256
_SOURCE, _SINK = -1, -2  # vertex v is entered at node 2v and left at node 2v + 1


class Truth(NamedTuple):
    value: int | Fraction | float  # a Fraction for float input; inf if unbounded
    room: dict
    n: int

    def nearest_cut(self, side):
        """The source side and the cut vertices of the minimum cut nearest to `side`."""
        seen = {_SOURCE if side == "source" else _SINK}
        stack = list(seen)
        while stack:
            u = stack.pop()
            for v in self.room[u]:
                if v not in seen and (self.room[u][v] if side == "source" else self.room[v][u]):
                    seen.add(v)
                    stack.append(v)
        near = [(node in seen) == (side == "source") for node in range(2 * self.n)]
        return near[1::2], [v for v in range(self.n) if near[2 * v] and not near[2 * v + 1]]


def solve_exactly(network, query):
    sources, sinks = query["sources"], query["sinks"]
    through = list(network["vertex_capacity"])
    for ends, bound in (sources, "supply"), (sinks, "demand"):
        if bound not in query:
            for v in ends:
                through[v] = math.inf
    n = len(through)
    tails = [2 * v + 1 for v in network["tail"]] + [*range(0, 2 * n, 2)]
    heads = [2 * v for v in network["head"]] + [*range(1, 2 * n, 2)]
    tails += [_SOURCE] * len(sources) + [2 * v + 1 for v in sinks]
    heads += [2 * v for v in sources] + [_SINK] * len(sinks)
    amounts = network["capacity"] + through
    amounts += query.get("supply", [math.inf] * len(sources))
    amounts += query.get("demand", [math.inf] * len(sinks))
    floats = any(type(x) is float and x < math.inf for x in amounts + network["vertex_capacity"])
    scale = 1 << _FLOAT_BITS if floats else 1
    amounts = [_UNBOUNDED if x == math.inf else int(x * scale) for x in amounts]
    backwards = zip(heads, tails, [0] * len(tails), strict=True)  # so `room` lists both ways
    value, room = saturate([*zip(tails, heads, amounts, strict=True), *backwards], _SOURCE, _SINK)
    if value >= _UNBOUNDED:
        return Truth(math.inf, room, n)
    return Truth(Fraction(value, scale) if floats else value, room, n)
