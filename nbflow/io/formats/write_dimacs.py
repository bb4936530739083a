"""A network as a DIMACS max-flow file: arc capacities only, one source and one sink."""

from collections.abc import Iterator

import numpy as np

from nbflow._base.types import INF, VALUE_LIMIT, IntArray
from nbflow.io.formats.write_result import pieces
from nbflow.io.text.numerals import Numbers, is_unbounded
from nbflow.network import Network


def dimacs_lines(net: Network, sources: IntArray, sinks: IntArray) -> Iterator[bytes]:
    """Vertex v keeps the number v + 1, and arcs keep their order; what is added comes after."""
    bounded = ~is_unbounded(net.vertex_capacity)
    bounded[sources] = bounded[sinks] = False
    split = np.flatnonzero(bounded)
    exit_of = np.arange(net.n)
    exit_of[split] = net.n + np.arange(len(split))
    groups = [
        (exit_of[net.tail], net.head, net.capacity),
        (split, exit_of[split], net.vertex_capacity[split]),
    ]
    plenty = _plenty(np.concatenate([capacity for _, _, capacity in groups]))
    n, source, sink = net.n + len(split), sources[0], sinks[0]
    if len(sources) > 1:
        source, n = n, n + 1
        groups.append((np.full_like(sources, source), sources, np.full_like(sources, INF)))
    if len(sinks) > 1:
        sink, n = n, n + 1
        groups.append((sinks, np.full_like(sinks, sink), np.full_like(sinks, INF)))

    lines = [f"c Written by nbflow from {net.n} vertices and {len(net.tail)} arcs."]
    if len(split):
        lines.append(
            f"c Vertices {net.n + 1} to {net.n + len(split)} are exits of those with capacities."
        )
    if any(is_unbounded(capacity).any() for _, _, capacity in groups):
        lines.append(f"c The capacity {plenty} stands for no limit.")
    m = sum(len(tail) for tail, _, _ in groups)
    lines += [f"p max {n} {m}", f"n {source + 1} s", f"n {sink + 1} t", ""]
    yield "\n".join(lines).encode()
    for tail, head, capacity in groups:
        for at in pieces(len(tail)):
            amount = capacity[at].astype(object)
            if capacity.dtype.kind == "f":  # most solvers read only integers
                whole = (capacity[at] == np.floor(capacity[at])) & (capacity[at] < VALUE_LIMIT)
                amount[whole] = capacity[at][whole].astype(np.int64)
            amount[is_unbounded(capacity[at])] = plenty
            rows = zip((tail[at] + 1).tolist(), (head[at] + 1).tolist(), amount, strict=True)
            yield "".join([f"a {u} {v} {c}\n" for u, v, c in rows]).encode()


def _plenty(capacity: Numbers) -> int | float:
    """More than any finite flow, yet small, since other solvers add capacities in 32 or 64 bits."""
    with np.errstate(over="ignore"):
        total = float(capacity[~is_unbounded(capacity)].sum(dtype=float))
    if total < VALUE_LIMIT:
        return int(total * (1 + 1e-12)) + 1  # above the rounding error of the sum
    return min(2 * total, float(np.finfo(float).max)) if capacity.dtype.kind == "f" else VALUE_LIMIT
