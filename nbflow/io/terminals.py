"""The sources and sinks of a network in a file: those that a user names, or else its own."""

import csv
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from nbflow._base.types import IntArray
from nbflow._errors import warn_caller
from nbflow.inputs.tables.quantities import Numbers, either, one_number
from nbflow.io.loading import Loaded
from nbflow.io.network_file import NetworkFile
from nbflow.io.text.label_text import LabelIndex
from nbflow.io.text.source import quoted
from nbflow.labels import as_vertex_ids
from nbflow.network import Network


def with_terminals(loaded: Loaded, sources: Any, sinks: Any, name: str) -> NetworkFile:
    """The terminals named, or else the file's own, or else the vertices that supply or demand."""
    index = LabelIndex(loaded.network.labels or ())
    named = [
        np.array(own, np.int64) if given is None else labelled_terminals(given, index, what, name)
        for given, own, what in (
            (sources, loaded.sources, "sources"),
            (sinks, loaded.sinks, "sinks"),
        )
    ]
    amounts = loaded.supply, loaded.demand
    ends, bounds = list(named), []
    for i, (given, amount) in enumerate(zip((sources, sinks), amounts, strict=True)):
        if given is None and not named[i].size and amount is not None:
            ends[i] = np.flatnonzero(amount)
        bound = None
        if amount is not None and amount[ends[i]].any():  # one that is named and has none is free
            bound = either(amount[ends[i]] == 0, one_number(math.inf), amount[ends[i]])
        bounds.append(bound)
    for i, bound in enumerate(bounds):
        if bound is not None and not named[i].size:  # a vertex named for the other side is its own
            keep = ~np.isin(ends[i], named[1 - i])
            ends[i], bounds[i] = ends[i][keep], bound[keep]
    net = _with_open_zones(loaded, ends, bounds, name)
    file = NetworkFile(net, as_vertex_ids(ends[0]), as_vertex_ids(ends[1]))
    file.supply, file.demand = bounds
    file.reading, file._zones = loaded.reading, loaded.zones
    return file


def _with_open_zones(
    loaded: Loaded, ends: list[IntArray], bounds: list[Numbers | None], name: str
) -> Network:
    """A terminal with a bound obeys its capacity, so such a zone is shut at its arcs instead."""
    net, sends, takes = loaded.network, *np.zeros((2, loaded.network.n), bool)
    for mask, ids, bound in zip((sends, takes), ends, bounds, strict=True):
        mask[ids[ids < loaded.zones]] = bound is not None
    if not (sends.any() or takes.any()):
        return net
    if (sends & takes).any():
        warn_caller(f"{name}: flow may pass through the zones that have both supply and demand")
    shut = (sends & ~takes)[net.head] | (takes & ~sends)[net.tail]
    limits = either(sends | takes, one_number(math.inf), net.vertex_capacity)
    return net.with_capacities(np.where(shut, 0, net.capacity), limits)


def labelled_terminals(given: Any, index: LabelIndex, what: str, file: str) -> IntArray:
    """`given` is a label or several; a string that is no label is a list with commas."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    found = []
    for item in given if several else [given]:
        if isinstance(item, bool | np.bool_):
            raise ValueError(f"{what} must be labels, not a boolean mask")
        names = [item]
        if isinstance(item, str) and "," in item and index.find(item) is None:
            names = split_list(item)
        for name in names:
            if (vertex := index.find(name)) is None:
                raise ValueError(f"{what}: {file} has no vertex {quoted(str(name))}")
            found.append(vertex)
    return np.array(list(dict.fromkeys(found)), np.int64)


def split_list(text: str) -> list[str]:
    try:
        return [name for name in next(csv.reader([text], skipinitialspace=True)) if name.strip()]
    except csv.Error:
        return [text]
