"""From a maximal pseudoflow on the junctions to a minimum cut of the network.

Once the junctions have their sides, a chain is a dead end of its last vertex, and a vertex of a
dead end takes the side that costs least given that of its stem. Ties go to the `far` side, so the
cut stays the nearest one to the other.
"""

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import ByteArray, IntArray, Side
from nbflow.core.flow_graph import AMPLE, FlowGraph, Indices, mark_reached
from nbflow.core.problem import IN_CUT, SINK_SIDE, SOURCE_SIDE
from nbflow.reduce.contract import Core, entry_of, exit_of
from nbflow.reduce.loads import PLAIN, Loads, limit_of, load_of, offers
from nbflow.reduce.shrink import Reduced
from nbflow.reduce.skeleton import Skeleton


def lift_sides(reduced: Reduced, side: Side, nearest: bool) -> ByteArray:
    """The sides of a minimum cut, found from `side`. This voids the loads inside chains.

    Unless it must be the `nearest` one, what has no load simply goes with the vertices around it.
    """
    skeleton, widths, loads, core, graph = reduced[:5]
    far, nodes = SINK_SIDE if side == "source" else SOURCE_SIDE, graph.excess.size
    sides = np.empty(loads.kind.size, np.uint8)
    reached, queue = np.empty(nodes, np.uint8), np.empty(nodes + 1, np.uint32)
    _lift(skeleton, widths.dart, loads, core, graph, far, nearest, reached, queue, sides)
    return sides


@inline_kernel
def _cheapest_side(load: tuple[int, int, int], out: int, back: int, stem: int, far: int) -> int:
    supply, demand, limit = load
    with_sinks = supply + (back if stem == SOURCE_SIDE else 0)
    with_sources = demand + (out if stem == SINK_SIDE else 0)
    away = with_sinks if far == SINK_SIDE else with_sources
    near = with_sources if far == SINK_SIDE else with_sinks
    steps = (away > min(limit, near)) * (1 + (limit > near))  # from the far side, over IN_CUT
    return far + steps * (IN_CUT - far)


@inline_kernel
def _lift_chain(
    skeleton: Skeleton, width: IntArray, loads: Loads, c: int, far: int, sides: ByteArray
) -> None:
    _, dart_tail, _, _, links, chains, _ = skeleton
    begin, end, side = signed(chains[c - 1, 2]), signed(chains[c, 2]), sides[chains[c, 0]]
    supply = width[links[begin]] if side == SOURCE_SIDE else 0
    demand = width[unsigned(links[begin] ^ 1)] if side == SINK_SIDE else 0
    for i in range(begin + 1, end):
        d = links[unsigned(i)]
        own, amounts = load_of(loads, dart_tail[d]), loads.amounts[dart_tail[d]]
        load = min(own[0] + supply, AMPLE), min(own[1] + demand, AMPLE), own[2]
        amounts.supply, amounts.demand = load[0], load[1]
        _, supply, demand = offers(load, width[d], width[unsigned(d ^ 1)])
    stem = signed(sides[chains[c, 1]])
    for i in range(end - 1, begin, -1):
        d = links[unsigned(i)]
        amounts = loads.amounts[dart_tail[d]]
        load = amounts.supply, amounts.demand, limit_of(loads, dart_tail[d])
        stem = _cheapest_side(load, width[d], width[unsigned(d ^ 1)], stem, far)
        sides[dart_tail[d]] = stem


@bare_kernel
def _lift(
    skeleton: Skeleton,
    width: IntArray,
    loads: Loads,
    core: Core,
    graph: FlowGraph,
    far: int,
    nearest: bool,
    reached: ByteArray,
    queue: Indices,
    sides: ByteArray,
) -> None:
    twigs, chains, sign = skeleton.twigs, skeleton.chains, 1 if far == SINK_SIDE else -1
    mark_reached(graph, sign, reached, queue)
    for v in range(sides.size):
        sides[v] = far
    for i in range(skeleton.junctions.size):
        v = skeleton.junctions[i]
        sides[v] = far + sign * signed(reached[entry_of(core, v)] + reached[exit_of(core, v)])
    followed = SOURCE_SIDE - far if not nearest else far  # the other side that needs no thought
    for c in range(1, chains.shape[0]):
        near, last = sides[chains[c, 0]], sides[chains[c, 1]]
        begin, end = chains[c - 1, 2], chains[c, 2]
        moved = (near != far) | (last != far) | loads.opened[c]
        if moved & (end - begin > 1):
            if (near == followed) & (last == followed) & (loads.opened[c] == 0):
                for i in range(begin + 1, end):
                    sides[skeleton.dart_tail[skeleton.links[unsigned(i)]]] = followed
            else:
                _lift_chain(skeleton, width, loads, c, far, sides)
    for i in range(twigs.shape[0] - 1, -1, -1):
        v, stem = twigs[unsigned(i), 0], signed(sides[twigs[unsigned(i), 1]])
        sides[v] = stem
        if (stem != far) & (stem != followed) | (loads.kind[v] != PLAIN):
            d = twigs[unsigned(i), 2]
            out, back = width[d], width[unsigned(d ^ 1)]
            sides[v] = _cheapest_side(load_of(loads, v), out, back, stem, far)
