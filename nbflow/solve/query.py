"""Terminals and their bounds, checked."""

from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import IntArray
from nbflow.inputs.checks import Capacities
from nbflow.labels import By
from nbflow.network import Network

FEW_TERMINALS = 256  # up to this many terminals, Python's sets beat NumPy's
_FEW_TO_COMPARE = 32  # likewise, where NumPy has only to mark them


class Query(NamedTuple):
    """The terminals as the user listed them."""

    sources: IntArray
    sinks: IntArray
    supply: Capacities | None
    demand: Capacities | None


def parse_query(
    net: Network, sources: Any, sinks: Any, supply: Any, demand: Any, by: By = None
) -> Query:
    if not isinstance(net, Network):
        hint = "; pass its .network" if hasattr(net, "network") else ""
        raise TypeError(f"net must be a Network, got {type(net).__name__}{hint}")
    sources, supply = net._with_amounts(sources, "sources", supply, "supply", by)
    sinks, demand = net._with_amounts(sinks, "sinks", demand, "demand", by)
    if supply is None or demand is None:
        _check_disjoint(net, sources, sinks)
    return Query(sources, sinks, supply, demand)


def _check_disjoint(net: Network, sources: IntArray, sinks: IntArray) -> None:
    if sources.size + sinks.size <= _FEW_TO_COMPARE and set(sources.tolist()).isdisjoint(
        sinks.tolist()
    ):
        return
    is_source = np.zeros(net._topology.n, bool)
    is_source[sources] = True
    if np.count_nonzero(both := is_source[sinks]):
        i = both.argmax()
        v = sinks[i]
        label = "" if net.labels is None else f" (labelled {net.labels[v]!r})"
        raise ValueError(
            f"vertex {v}{label} is both a source and a sink "
            f"(sources[{np.argmax(sources == v)}] and sinks[{i}])"
        )
