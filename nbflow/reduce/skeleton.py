"""The dead ends, chains and junctions of a graph. They depend on no capacity and no terminal.

The arcs between two vertices form an edge, whose darts are d and d ^ 1. Dead ends are peeled off
leaf by leaf. In what remains, a junction is a vertex whose degree is not 2, and a chain is a path
from one junction to the next; a cycle without a junction gets one.

On real networks the next degree is a coin toss, so the loops select rather than branch.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import IdArray
from nbflow.core.flow_graph import Indices, Records, record

LOOP = 0  # edge 0 stands for all loops, and belongs to no vertex
NO_CHAIN = 0  # chain 0 is empty
_GONE = 2**31  # the degree of a vertex that is in a dead end or a chain
_ENDS = record(degree="u4", darts="u4", heads="u4")  # the last two XORed over the darts that leave
_LOOKS = 12  # an arc that finds no edge within so many starts a parallel one, so a hub stays cheap


class Skeleton(NamedTuple):
    arc_dart: Indices  # per arc
    dart_tail: Indices
    twigs: Indices  # rows (leaf, stem, dart from leaf to stem), in the order of peeling
    junctions: Indices
    links: Indices  # the darts of the chains
    chains: Indices  # rows (first vertex, last vertex, end of its links)
    chain_of: Indices  # per vertex: the chain that it lies inside, or NO_CHAIN


def find_skeleton(n: int, tail: IdArray, head: IdArray) -> Skeleton:
    """In linear time."""
    m = tail.size
    arc_dart, dart_tail = np.empty(m, np.uint32), np.empty(2 * m + 2, np.uint32)
    chain_of, links = np.zeros(n, np.uint32), np.empty(m + 1, np.uint32)
    ends = np.zeros(n, _ENDS)
    edges = _pair(tail, head, arc_dart, dart_tail, ends, chain_of, links)
    twigs, junctions = np.empty((n + 1, 3), np.uint32), np.empty(n + 1, np.uint32)
    chains, starts = np.empty((edges + 1, 3), np.uint32), np.empty(edges, np.uint32)
    dart_tail = dart_tail[: 2 * edges]
    counts = _trace(dart_tail, ends, starts, twigs, junctions, links, chains, chain_of)
    return Skeleton(
        arc_dart,
        dart_tail,
        twigs[: counts[0]],
        junctions[: counts[1]],
        links[: counts[2]],
        chains[: counts[3]],
        chain_of,
    )


@inline_kernel
def _edge_up_to(high: int, one: int, older: Indices, dart_tail: Indices) -> int:
    """The edge to `high` in the list that starts with `one`, or LOOP, which also ends a list."""
    two = older[one]
    three = older[two]
    e = unsigned(
        one * (dart_tail[unsigned(2 * one + 1)] == high)
        | two * (dart_tail[unsigned(2 * two + 1)] == high)
        | three * (dart_tail[unsigned(2 * three + 1)] == high)
    )
    if older[three] * (e == LOOP):
        e, looks = older[three], _LOOKS
        while e and dart_tail[unsigned(2 * e + 1)] != high:
            looks -= 1
            e = older[e] if looks else unsigned(LOOP)
    return e


@inline_kernel
def _add_dart(dart_tail: Indices, ends: Records, d: int, u: int, v: int) -> None:
    dart_tail[d] = u
    ends[u].degree += 1
    ends[u].darts ^= d
    ends[u].heads ^= v


@bare_kernel
def _pair(
    tail: IdArray,
    head: IdArray,
    arc_dart: Indices,
    dart_tail: Indices,
    ends: Records,
    newest: Indices,
    older: Indices,
) -> int:
    """Join arcs into edges, through a list of edges at each lower end, and count the edges."""
    edges = unsigned(1)
    dart_tail[0] = dart_tail[1] = older[LOOP] = 0
    for a in range(tail.size):
        u, v = unsigned(tail[a]), unsigned(head[a])
        low, high = min(u, v), max(u, v)
        e = _edge_up_to(high, newest[low], older, dart_tail)
        if e == LOOP and u != v:
            e, edges = edges, unsigned(edges + 1)
            older[e], newest[low] = newest[low], e
            _add_dart(dart_tail, ends, unsigned(2 * e), low, high)
            _add_dart(dart_tail, ends, unsigned(2 * e + 1), high, low)
        arc_dart[a] = 2 * e + (u > v)
    return edges


@inline_kernel
def _peel(ends: Records, leaves: Indices, twigs: Indices) -> int:
    """List the twigs, and count them. At a leaf, the XORs are its dart and its stem."""
    size = done = peeled = 0
    for v in range(ends.size):
        leaves[unsigned(size)] = v
        size += ends[v].degree == 1
    while done < size:
        v = leaves[unsigned(done)]
        done += 1
        if ends[v].degree:  # or it is the last of a tree
            d, stem, row = ends[v].darts, ends[v].heads, unsigned(peeled)
            twigs[row, 0], twigs[row, 1], twigs[row, 2] = v, stem, d
            peeled += 1
            ends[v].degree, end = _GONE, ends[stem]
            end.degree -= 1
            end.darts ^= d ^ 1
            end.heads ^= v
            leaves[unsigned(size)] = stem
            size += end.degree == 1
    return peeled


@inline_kernel
def _walk(
    dart_tail: Indices,
    ends: Records,
    d: int,
    c: int,
    links: Indices,
    chains: Indices,
    chain_of: Indices,
) -> None:
    """Make chain c from dart d. At a vertex of degree 2, the XORs turn one way into the other."""
    size, u, v = chains[c - 1, 2], dart_tail[d], dart_tail[unsigned(d ^ 1)]
    chains[c, 0], links[size] = u, d
    while ends[v].degree == 2:
        ends[v].degree, chain_of[v] = _GONE, c
        size, d = unsigned(size + 1), unsigned(ends[v].darts ^ d ^ 1)
        links[size] = d
        u, v = v, unsigned(ends[v].heads ^ u)
    chains[c, 1], chains[c, 2] = v, size + 1


@bare_kernel
def _trace(
    dart_tail: Indices,
    ends: Records,
    starts: Indices,
    twigs: Indices,
    junctions: Indices,
    links: Indices,
    chains: Indices,
    chain_of: Indices,
) -> tuple[int, int, int, int]:
    """Fill the last five arrays, and return the lengths of the four that are lists."""
    peeled, found = _peel(ends, junctions, twigs), 0
    for v in range(ends.size):
        junctions[unsigned(found)], chain_of[v] = v, NO_CHAIN
        found += (ends[v].degree != 2) & (ends[v].degree != _GONE)
    chains[NO_CHAIN, 0] = chains[NO_CHAIN, 1] = chains[NO_CHAIN, 2] = 0
    count, waiting = signed(1), 0
    for e in range(1, dart_tail.size // 2):  # chains of one link come first
        u, v = dart_tail[unsigned(2 * e)], dart_tail[unsigned(2 * e + 1)]
        near, far, row = ends[u].degree, ends[v].degree, unsigned(count)
        alive = (near | far) < _GONE
        chains[row, 0], chains[row, 1], chains[row, 2] = u, v, count
        links[unsigned(count - 1)], starts[unsigned(waiting)] = 2 * e, 2 * e + (near == 2)
        count += alive & (near != 2) & (far != 2)
        waiting += alive & ((near == 2) != (far == 2))
    for i in range(waiting):
        if ends[dart_tail[unsigned(starts[i] ^ 1)]].degree == 2:
            _walk(dart_tail, ends, starts[i], count, links, chains, chain_of)
            count += 1
    d = unsigned(2)
    while peeled + chains[count - 1, 2] < dart_tail.size // 2 - 1:
        if ends[dart_tail[d]].degree == 2 and ends[dart_tail[d + 1]].degree == 2:
            ends[dart_tail[d]].degree, junctions[found] = 3, dart_tail[d]
            _walk(dart_tail, ends, d, count, links, chains, chain_of)
            count, found = count + 1, found + 1
        d = unsigned(d + 2)
    return peeled, found, signed(chains[count - 1, 2]), count
