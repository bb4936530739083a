"""The small graph that an engine solves: a node for each junction, and an edge for each chain.

A vertex of finite capacity is split into two nodes, its entry and its exit. Supply arrives at the
entry and demand leaves from the exit. A vertex inside a chain stays only if it holds a load that
cannot be folded into the chain's ends.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import inline_kernel, inner_kernel
from nbflow._base.types import IntArray
from nbflow.core.flow_graph import AMPLE, FlowGraph, Indices, Records, record
from nbflow.reduce.loads import (
    FREE_SINK,
    FREE_SOURCE,
    PLAIN,
    Loads,
    add_load,
    limit_of,
    load_of,
)
from nbflow.reduce.skeleton import Skeleton
from nbflow.reduce.widths import Widths

# It stands for the links from `begin` to `end`, against their direction if begin > end; for a
# vertex, begin == end. Once the graph is built, `head` is the dart that leaves `tail`.
EDGE = record(tail="u4", head="u4", begin="u4", end="u4", forward="i8", backward="i8")
TALLY = record(vertices="i8", nodes="i8", edges="i8", value="i8")


class Core(NamedTuple):
    vertices: Indices  # those that stay
    node_of: Indices  # per vertex that stays: twice its entry, plus 1 if its exit is the next node
    edges: Records
    tally: Records  # one TALLY: how many there are of each, and the demand served so far


@inline_kernel
def entry_of(core: Core, v: int) -> int:
    return unsigned(core.node_of[v] >> 1)


@inline_kernel
def exit_of(core: Core, v: int) -> int:
    return unsigned((core.node_of[v] + 1) >> 1)


@inline_kernel
def _keep(loads: Loads, core: Core, v: int) -> None:
    tally, split = core.tally[0], limit_of(loads, v) < AMPLE
    core.vertices[tally.vertices], core.node_of[v] = v, 2 * tally.nodes + split
    tally.vertices += 1
    tally.nodes += 1 + split


@inline_kernel
def _add_edge(
    core: Core, count: int, tail: int, head: int, span: tuple[int, int], room: tuple[int, int]
) -> int:
    edge = core.edges[unsigned(count)]
    edge.tail, edge.head = tail, head
    edge.begin, edge.end = span
    edge.forward, edge.backward = room
    return count + ((room[0] | room[1]) > 0)


@inline_kernel
def _join(
    loads: Loads,
    core: Core,
    count: int,
    u: int,
    w: int,
    span: tuple[int, int],
    room: tuple[int, int],
) -> int:
    """Add the edges for a run of links from u to w to the `count` so far. Returns the new count."""
    near, far, loop = loads.kind[u], loads.kind[w], u == w
    forward = 0 if (near == FREE_SINK) | (far == FREE_SOURCE) | loop else room[0]
    backward = 0 if (far == FREE_SINK) | (near == FREE_SOURCE) | loop else room[1]
    if (core.node_of[u] | core.node_of[w]) & 1:
        most = min(limit_of(loads, u), limit_of(loads, w)) + 1  # keeps a terminal's sums small
        forward, backward, against = min(forward, most), min(backward, most), (span[1], span[0])
        count = _add_edge(core, count, exit_of(core, w), entry_of(core, u), against, (backward, 0))
        backward = 0
    return _add_edge(core, count, exit_of(core, u), entry_of(core, w), span, (forward, backward))


@inline_kernel
def _foldable(skeleton: Skeleton, loads: Loads, c: int) -> bool:
    """Whether no vertex of chain c, its ends included, has a capacity."""
    least = limit_of(loads, skeleton.chains[c, 1])
    for i in range(skeleton.chains[c - 1, 2], skeleton.chains[c, 2]):
        least = min(least, limit_of(loads, skeleton.dart_tail[skeleton.links[unsigned(i)]]))
    return least == AMPLE


@inline_kernel
def _fold_chain(
    skeleton: Skeleton, width: IntArray, loads: Loads, core: Core, c: int
) -> tuple[int, int]:
    """Push each load on to the next vertex, and what does not fit back to the first one.

    Returns the room that then remains each way. No cut changes its cost but by a constant.
    """
    links, chains, tally = skeleton.links, skeleton.chains, core.tally[0]
    d = links[chains[c - 1, 2]]
    forward, backward = width[d], width[unsigned(d ^ 1)]
    carried = returned_supply = returned_demand = signed(0)
    for i in range(chains[c - 1, 2] + 1, chains[c, 2]):
        d = links[unsigned(i)]
        on, back = width[d], width[unsigned(d ^ 1)]
        supply, demand, _ = load_of(loads, skeleton.dart_tail[d])
        supply, demand = min(supply + max(carried, 0), AMPLE), min(demand - min(carried, 0), AMPLE)
        tally.value = min(tally.value + min(supply, demand), AMPLE)
        carried = max(min(supply - demand, on), -back)
        returned = max(min(supply - demand - carried, backward), -forward)
        returned_supply = min(returned_supply + max(returned, 0), AMPLE)
        returned_demand = min(returned_demand - min(returned, 0), AMPLE)
        forward = min(min(forward + returned, on - carried), AMPLE)
        backward = min(min(backward - returned, back + carried), AMPLE)
    add_load(skeleton, loads, chains[c, 0], returned_supply, returned_demand)
    add_load(skeleton, loads, chains[c, 1], max(carried, 0), -min(carried, 0))
    return forward, backward


@inner_kernel
def contract_chains(
    skeleton: Skeleton, widths: Widths, loads: Loads, core: Core, fold: bool
) -> None:
    """List the vertices that stay, and the edges between them.

    With `fold`, loads leave the chains where they can. That serves a cut, but loses the flow.
    """
    _, dart_tail, _, junctions, links, chains, _ = skeleton
    width, count = widths.dart, signed(0)
    for i in range(junctions.size):
        _keep(loads, core, junctions[i])
    for c in range(1, chains.shape[0]):
        u, begin, end = chains[c, 0], signed(chains[c - 1, 2]), signed(chains[c, 2])
        forward, backward = widths.chain[c, 0], widths.chain[c, 1]
        if loads.opened[c]:
            if fold and (not widths.limited or _foldable(skeleton, loads, c)):
                forward, backward = _fold_chain(skeleton, width, loads, core, c)
            else:
                forward, backward = width[links[begin]], width[unsigned(links[begin] ^ 1)]
                for i in range(begin + 1, end):
                    d = links[unsigned(i)]
                    v = dart_tail[d]
                    limit = limit_of(loads, v)
                    if loads.kind[v] != PLAIN:
                        _keep(loads, core, v)
                        count = _join(loads, core, count, u, v, (begin, i), (forward, backward))
                        u, begin, forward, backward, limit = v, i, AMPLE, AMPLE, AMPLE
                    forward = min(forward, min(limit, width[d]))
                    backward = min(backward, min(limit, width[unsigned(d ^ 1)]))
        count = _join(loads, core, count, u, chains[c, 1], (begin, end), (forward, backward))
    core.tally[0].edges = count


@inner_kernel
def lay_out_darts(loads: Loads, core: Core, graph: FlowGraph) -> None:
    """Serve each vertex's demand from its own supply, join its halves, and lay out the darts."""
    (first, darts, excess), tally = graph, core.tally[0]
    count, value, none = tally.edges, tally.value, (signed(0), signed(0))
    for i in range(tally.vertices):
        v = core.vertices[i]
        supply, demand, limit = load_of(loads, v)
        served, entry, exit = min(min(supply, demand), limit), entry_of(core, v), exit_of(core, v)
        value = min(value + served, AMPLE)
        first[entry] = first[exit] = excess[exit] = 0
        excess[entry] = supply - served
        excess[exit] -= demand - served
        if entry != exit:
            count = _add_edge(core, count, entry, exit, none, (limit - served, signed(0)))
    tally.edges, tally.value = count, value
    for e in range(count):
        first[core.edges[e].tail] += 1
        first[core.edges[e].head] += 1
    total = np.uint32(0)
    for v in range(tally.nodes):
        total = first[v] = np.uint32(total + first[v])
    first[tally.nodes] = total
    for e in range(count):
        edge = core.edges[e]
        out, back = unsigned(first[edge.tail] - 1), unsigned(first[edge.head] - 1)
        first[edge.tail], first[edge.head] = out, back
        darts[out].head, darts[out].mate, darts[out].room = edge.head, back, edge.forward
        darts[back].head, darts[back].mate, darts[back].room = edge.tail, out, edge.backward
        edge.head = out
