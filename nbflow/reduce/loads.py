"""The supply and demand of one question, folded from the dead ends into the rest of the graph.

A leaf first serves its own demand, then offers what is left to its stem, as far as its edge and
its own capacity allow. Only the vertices that this reaches are touched.
"""

from typing import NamedTuple

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import inline_kernel, inner_kernel
from nbflow._base.types import ByteArray, IntArray
from nbflow.core.flow_graph import AMPLE, Records, record
from nbflow.reduce.skeleton import Skeleton

# A free terminal has no bound: it ignores its capacity, and no flow enters a source of that kind.
PLAIN, LOADED, FREE_SOURCE, FREE_SINK = range(4)
LOAD = record(supply="i8", demand="i8")


class Loads(NamedTuple):
    kind: ByteArray  # per vertex
    amounts: Records  # per vertex that is not PLAIN; none is above AMPLE
    vertex_capacity: IntArray
    opened: ByteArray  # per chain: whether a vertex inside it is not PLAIN


@inline_kernel
def limit_of(loads: Loads, v: int) -> int:
    return min(loads.vertex_capacity[v] | AMPLE * (loads.kind[v] > LOADED), AMPLE)


@inline_kernel
def load_of(loads: Loads, v: int) -> tuple[int, int, int]:
    """Supply, demand and capacity."""
    # A plain vertex reads the first row and masks it: no branch, and its own row stays untouched.
    kept = -signed(loads.kind[v] != PLAIN)
    load = loads.amounts[unsigned(v & kept)]
    return load.supply & kept, load.demand & kept, limit_of(loads, v)


@inline_kernel
def add_load(skeleton: Skeleton, loads: Loads, v: int, supply: int, demand: int) -> None:
    load, before = loads.amounts[v], load_of(loads, v)
    load.supply, load.demand = min(before[0] + supply, AMPLE), min(before[1] + demand, AMPLE)
    loads.kind[v] = max(loads.kind[v], LOADED)
    loads.opened[skeleton.chain_of[v]] = True


@inline_kernel
def offers(load: tuple[int, int, int], out: int, back: int) -> tuple[int, int, int]:
    """What a leaf serves by itself, and the supply and demand that it can pass over its edge."""
    supply, demand, limit = load
    served = min(min(supply, demand), limit)
    return served, min(min(supply, limit) - served, out), min(min(demand, limit) - served, back)


@inner_kernel
def place_terminals(
    skeleton: Skeleton, loads: Loads, ends: IntArray, bounds: IntArray, free_kind: int
) -> None:
    """The sources or the sinks, with a bound each or with none. Repeated ones add up."""
    for i in range(ends.size):
        v, amount = unsigned(ends[i]), min(bounds[i], AMPLE) if bounds.size else AMPLE
        supply = amount if free_kind == FREE_SOURCE else 0
        add_load(skeleton, loads, v, supply, amount - supply)
        if not bounds.size:
            loads.kind[v] = free_kind


@inner_kernel
def fold_dead_ends(skeleton: Skeleton, width: IntArray, loads: Loads) -> int:
    """Returns the demand that is served inside them, up to AMPLE."""
    twigs, value = skeleton.twigs, 0
    for i in range(twigs.shape[0]):
        if loads.kind[twigs[i, 0]] != PLAIN:
            load, d = load_of(loads, twigs[i, 0]), twigs[i, 2]
            served, supply, demand = offers(load, width[d], width[unsigned(d ^ 1)])
            value = min(value + served, AMPLE)
            add_load(skeleton, loads, twigs[i, 1], supply, demand)
    return value
