"""The check of a flow and a cut in a network."""

import math
import numbers
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._base.types import INF, BoolArray, IntArray

if TYPE_CHECKING:
    from nbflow.network import Network

# int64 or float64; Python integers where a sum could pass int64.
Amounts = NDArray[Any]

_TOLERANCE = 1e-9


class _Terminals(NamedTuple):
    """The sources, or the sinks."""

    mask: BoolArray
    bound: Amounts | None  # per vertex: its supply or demand, 0 where it is no terminal

    def is_free(self) -> BoolArray:
        """Where the vertex capacity is ignored."""
        return self.mask if self.bound is None else np.zeros_like(self.mask)


class _Claim(NamedTuple):
    """A problem and the value that is claimed for it, with all amounts of one kind."""

    tail: IntArray
    head: IntArray
    capacity: Amounts
    vertex_capacity: Amounts
    sources: _Terminals
    sinks: _Terminals
    value: int | float
    exact: bool

    @property
    def slack(self) -> float:
        return 0 if self.exact else _TOLERANCE * self.value


def verify_network(
    net: "Network", sources: Any, sinks: Any, result: Any, supply: Any, demand: Any
) -> None:
    """As `verify`, with the terminals as ids or masks."""
    supply = getattr(result, "supply", None) if supply is None else supply
    demand = getattr(result, "demand", None) if demand is None else demand
    given = _read_bounds(supply, "supply"), _read_bounds(demand, "demand")
    exact = all(a is None or a.dtype.kind != "f" for a in (net.capacity, *given))
    claim = _Claim(
        net.tail,
        net.head,
        net.capacity if exact else _as_floats(net.capacity),
        net.vertex_capacity if exact else _as_floats(net.vertex_capacity),
        _read_terminals(sources, "sources", net.n, given[0], exact),
        _read_terminals(sinks, "sinks", net.n, given[1], exact),
        _read_value(_field(result, "value"), exact),
        exact,
    )
    if supply is None or demand is None:
        _forbid(claim.sources.mask & claim.sinks.mask, "vertex {} is a source and a sink".format)
    if getattr(result, "flow", None) is not None:
        _check_flow(claim, result)
    _check_cut(claim, result)
    if hasattr(result, "_recall_shares"):  # an old pickle may lack them, and here is its network
        result._recall_shares(net)


def _check_flow(claim: _Claim, result: Any) -> None:
    """The flow keeps every bound, is conserved, and has the value."""
    n, slack = len(claim.vertex_capacity), claim.slack
    flow = _read_amounts(result, "flow", len(claim.tail), claim.exact)
    through = _read_amounts(result, "vertex_flow", n, claim.exact)
    _forbid(
        flow - claim.capacity > slack,
        lambda i: f"arc {i} carries {flow[i]}, above its capacity {claim.capacity[i]}",
    )
    inflow, outflow = _sum_by(claim.head, flow, n), _sum_by(claim.tail, flow, n)
    surplus = inflow - outflow
    _forbid(
        ((surplus > slack) & ~claim.sinks.mask) | ((surplus < -slack) & ~claim.sources.mask),
        lambda v: f"flow is not conserved: vertex {v} receives {inflow[v]} and sends {outflow[v]}",
    )
    shares = {
        "sent": _check_ends(claim, claim.sources, through, inflow, ("source", "supply")),
        "received": _check_ends(claim, claim.sinks, through, outflow, ("sink", "demand")),
    }
    limit = claim.vertex_capacity
    _forbid(
        (through - limit > slack) & ~claim.sources.is_free() & ~claim.sinks.is_free(),
        lambda v: f"vertex {v} carries {through[v]}, above its capacity {limit[v]}",
    )
    for name, share in shares.items():
        _check_stated_shares(claim, result, name, share)


def _check_stated_shares(claim: _Claim, result: Any, name: str, share: Amounts) -> None:
    if getattr(result, name, None) is not None:
        stated = _read_amounts(result, name, len(share), claim.exact)
        _forbid(
            abs(stated - share) > claim.slack,
            lambda v: f"{name}[{v}] is {stated[v]}, but the flows there leave {share[v]}",
        )


def _check_ends(
    claim: _Claim, ends: _Terminals, through: Amounts, on_arcs: Amounts, words: tuple[str, str]
) -> Amounts:
    """What enters each vertex but not by an arc, or so leaves it, is a terminal's share."""
    role, bound_name = words
    share = through - on_arcs
    _forbid(
        (share < -claim.slack) | ((share > claim.slack) & ~ends.mask),
        lambda v: f"vertex_flow[{v}] is {through[v]}, but the arcs there carry {on_arcs[v]}",
    )
    if (bound := ends.bound) is not None:
        _forbid(
            share - bound > claim.slack,
            lambda v: f"{role} {v} has a flow of {share[v]}, above its {bound_name} {bound[v]}",
        )
    total = _total(share[ends.mask])
    if abs(total - claim.value) > claim.slack:
        raise ValueError(f"the flow at the {role}s is {total}, but the value is {claim.value}")
    return share


def _check_cut(claim: _Claim, result: Any) -> None:
    """Every way out of the source side is in the cut, and the cut costs the value."""
    n, sources, sinks = len(claim.vertex_capacity), claim.sources, claim.sinks
    near = np.asarray(_field(result, "source_side"))
    if near.dtype != bool or near.shape != (n,):
        raise ValueError(f"source_side must be a boolean mask of length {n}")
    cut_arcs = _read_set(result, "cut_arcs", len(claim.tail))
    cut_vertices = _read_set(result, "cut_vertices", n)
    far = ~(near | cut_vertices)
    _forbid(near & cut_vertices, "vertex {} is both in cut_vertices and on source_side".format)
    _forbid(sources.is_free() & ~near, "source {} is not on source_side".format)
    _forbid(sinks.is_free() & ~far, "sink {} is on source_side or in cut_vertices".format)
    crossing = near[claim.tail] & far[claim.head]
    _forbid(crossing & ~cut_arcs, "arc {} crosses the cut but is not in cut_arcs".format)
    _forbid(cut_arcs & ~crossing, "arc {} is in cut_arcs but does not cross the cut".format)
    costs = [claim.capacity[cut_arcs], claim.vertex_capacity[cut_vertices]]
    if sources.bound is not None:
        costs.append(sources.bound[far & sources.mask])
    if sinks.bound is not None:
        costs.append(sinks.bound[near & sinks.mask])
    if claim.exact and any((part >= INF).any() for part in costs):
        cost = math.inf
    else:
        cost = sum(map(_total, costs))
    if abs(cost - claim.value) > claim.slack:
        raise ValueError(f"the cut costs {cost}, but the value is {claim.value}")
    _check_stated_bounds(result, "cut_sources", far & sources.mask, "supply")
    _check_stated_bounds(result, "cut_sinks", near & sinks.mask, "demand")


def _check_stated_bounds(result: Any, name: str, binding: BoolArray, bound_name: str) -> None:
    if getattr(result, name, None) is not None:
        stated = _read_set(result, name, len(binding))
        _forbid(binding & ~stated, f"the {bound_name} of {{}} is cut, but not in {name}".format)
        _forbid(stated & ~binding, f"{{}} is in {name}, but no {bound_name} is cut there".format)


def _forbid(faults: BoolArray, describe: Callable[[int], str]) -> None:
    if np.count_nonzero(faults):
        raise ValueError(describe(int(faults.argmax())))


def _sum_by(ids: IntArray, amounts: Amounts, n: int) -> Amounts:
    """The sum of the amounts, none negative, that belong to each id."""
    if amounts.dtype.kind == "f":
        return np.bincount(ids, amounts, n)
    if int(amounts.max(initial=0)) * len(amounts) > INF:
        if np.bincount(ids, amounts).max() > INF / 2:
            amounts = amounts.astype(object)
    sums = np.zeros(n, amounts.dtype)
    np.add.at(sums, ids, amounts)
    return sums


def _total(amounts: Amounts) -> Any:
    return sum(amounts.tolist())  # Python's integers do not wrap


def _as_floats(amounts: Amounts) -> Amounts:
    return amounts if amounts.dtype.kind == "f" else np.where(amounts == INF, np.inf, amounts)


def _field(result: Any, name: str) -> Any:
    if (found := getattr(result, name, None)) is None:
        raise ValueError(f"the result has no {name}")
    return found


def _read_value(value: Any, exact: bool) -> int | float:
    if not isinstance(value, int | float | np.integer | np.floating) or not 0 <= value < math.inf:
        raise ValueError(f"the value must be a finite number, not negative; got {value!r}")
    if exact and value % 1:
        raise ValueError(f"the value is {value}, but the capacities are integers")
    return int(value) if exact else float(value)


def _read_amounts(result: Any, name: str, length: int, exact: bool) -> Amounts:
    amounts = np.asarray(_field(result, name))
    if amounts.shape != (length,) or amounts.dtype.kind not in "iuf":
        raise ValueError(f"{name} must hold {length} numbers, got {amounts.dtype} {amounts.shape}")
    valid = amounts >= 0
    if amounts.dtype.kind != "i":
        valid &= (amounts < 2**63) & (amounts == np.floor(amounts)) if exact else amounts < np.inf
    _forbid(~valid, lambda i: f"{name}[{i}] is {amounts[i]}")
    return amounts.astype(np.int64 if exact else np.float64, copy=False)


def _read_ids(given: ArrayLike, name: str, size: int) -> IntArray:
    ids = np.asarray(given).reshape(-1)
    if ids.size and ids.dtype.kind not in "iu":
        raise ValueError(f"{name} must hold integer ids, got {ids.dtype}")
    _forbid((ids < 0) | (ids >= size), lambda i: f"{name}[{i}] is {ids[i]}, not in range({size})")
    return ids.astype(np.int64, copy=False)


def _read_set(result: Any, name: str, size: int) -> BoolArray:
    ids = _read_ids(_field(result, name), name, size)
    mask = np.zeros(size, bool)
    mask[ids] = True
    if np.count_nonzero(mask) < len(ids):
        raise ValueError(f"{name} lists {np.bincount(ids).argmax()} more than once")
    return mask


def _read_bounds(given: Any, name: str) -> Amounts | None:
    """int64 with INF, or float64. A list of integers and inf is of the first kind."""
    if given is None:
        return None
    if isinstance(given, np.ndarray) and given.dtype in (np.int64, np.float64):
        bounds = given.reshape(-1)
    else:
        items = np.asarray(given, object).reshape(-1).tolist()
        items = [INF if x is None or x == math.inf else x for x in items]
        if all(isinstance(x, numbers.Integral) for x in items):
            bounds = np.array([min(x, INF) for x in items], np.int64)
        else:
            bounds = np.array([math.inf if x == INF else x for x in items], np.float64)
    _forbid(~(bounds >= 0), lambda i: f"{name}[{i}] is {bounds[i]}")
    return bounds


def _read_terminals(
    given: Any, name: str, n: int, bounds: Amounts | None, exact: bool
) -> _Terminals:
    if not hasattr(given, "__array__") and hasattr(given, "__iter__"):
        given = sorted(given) if isinstance(given, set | frozenset) else list(given)
    given = np.asarray(given)
    if given.dtype == bool:
        if given.shape != (n,):
            raise ValueError(f"a mask of {name} must have length {n}, got shape {given.shape}")
        given = np.flatnonzero(given)
    elif given.dtype.kind in "fO" and np.all((given >= 0) & (given < n) & (given // 1 == given)):
        given = given.astype(np.int64)
    ids = _read_ids(given, name, n)
    mask = np.zeros(n, bool)
    mask[ids] = True
    if bounds is None:
        return _Terminals(mask, None)
    if len(bounds) == 1:
        bounds = bounds.repeat(len(ids))
    if len(bounds) != len(ids):
        raise ValueError(f"{len(ids)} {name} have {len(bounds)} bounds")
    return _Terminals(mask, _sum_by(ids, bounds if exact else _as_floats(bounds), n))
