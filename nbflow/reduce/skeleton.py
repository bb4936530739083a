"""The dead ends, chains and junctions of a graph. They depend on no capacity and no terminal.

The arcs between two vertices form an edge, whose darts are d and d ^ 1. Dead ends are peeled off
leaf by leaf. In what remains, a junction is a vertex whose degree is not 2, and a chain is a path
from one junction to the next; a cycle without a junction gets one.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IdArray
from nbflow.core.flow_graph import Indices

LOOP = 0  # edge 0 stands for all loops, and belongs to no vertex
NO_CHAIN = 0  # chain 0 is empty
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
    ends = np.zeros((n, 2), np.uint32)
    edges = _pair(tail, head, arc_dart, dart_tail, ends, chain_of, links)
    twigs, junctions = np.empty((n, 3), np.uint32), np.empty(n + 1, np.uint32)
    chains = np.empty((edges + 1, 3), np.uint32)
    dart_tail = dart_tail[: 2 * edges]
    counts = _trace(dart_tail, ends, twigs, junctions, links, chains, chain_of)
    return Skeleton(
        arc_dart,
        dart_tail,
        twigs[: counts[0]],
        junctions[: counts[1]],
        links[: counts[2]],
        chains[: counts[3]],
        chain_of,
    )


@bare_kernel
def _pair(
    tail: IdArray,
    head: IdArray,
    arc_dart: Indices,
    dart_tail: Indices,
    ends: Indices,
    newest: Indices,
    older: Indices,
) -> int:
    """Join arcs into edges, through a list of edges at each lower end, and count the edges.

    A row of `ends` becomes the vertex's degree, and the XOR of the darts that leave it.
    """
    edges = unsigned(1)
    dart_tail[0] = dart_tail[1] = 0
    for a in range(tail.size):
        u, v = unsigned(tail[a]), unsigned(head[a])
        low, high = min(u, v), max(u, v)
        e, looks = newest[low], _LOOKS
        while e and dart_tail[unsigned(2 * e + 1)] != high:
            looks -= 1
            e = older[e] if looks else unsigned(LOOP)
        if e == LOOP and u != v:
            e, edges = edges, unsigned(edges + 1)
            older[e], newest[low] = newest[low], e
            dart_tail[unsigned(2 * e)], dart_tail[unsigned(2 * e + 1)] = low, high
            ends[low, 0] += 1
            ends[low, 1] ^= 2 * e
            ends[high, 0] += 1
            ends[high, 1] ^= 2 * e + 1
        arc_dart[a] = 2 * e + (u > v)
    return edges


@bare_kernel
def _trace(
    dart_tail: Indices,
    ends: Indices,
    twigs: Indices,
    junctions: Indices,
    links: Indices,
    chains: Indices,
    chain_of: Indices,
) -> tuple[int, int, int, int]:
    """Fill the other arrays, and return the lengths of the four that are lists.

    The XOR at a leaf is its dart, and at a vertex of degree 2 it turns one dart into the other.
    """
    n, gone = chain_of.size, unsigned(2**31)  # the degree of a vertex that has been placed
    peeled = 0
    for start in range(n):
        v = unsigned(start)
        chain_of[v] = NO_CHAIN
        while ends[v, 0] == 1 and v <= start:
            d = ends[v, 1]
            stem = dart_tail[unsigned(d ^ 1)]
            twigs[peeled, 0], twigs[peeled, 1], twigs[peeled, 2] = v, stem, d
            peeled += 1
            ends[v, 0] = gone
            ends[stem, 0] -= 1
            ends[stem, 1] ^= d ^ 1
            v = stem
    found = 0
    for v in range(n):
        junctions[found] = v
        found += (ends[v, 0] != 2) & (ends[v, 0] != gone)
    chains[NO_CHAIN, 0] = chains[NO_CHAIN, 1] = chains[NO_CHAIN, 2] = 0
    size, count, inner = 0, 1, n - peeled - found
    for cycles in range(2):
        for e in range(1, dart_tail.size // 2):
            u, v = dart_tail[2 * e], dart_tail[2 * e + 1]
            near, far = ends[u, 0], ends[v, 0]
            if (near | far) >= gone:
                continue
            if (near == 2) & (far == 2):
                if not cycles:
                    continue
                near = ends[u, 0] = 3
                junctions[found] = u
                found, inner = found + 1, inner - 1
            elif cycles:
                continue
            d = unsigned(2 * e + (near == 2))
            chains[count, 0], v = dart_tail[d], dart_tail[unsigned(d ^ 1)]
            links[size] = d
            size += 1
            while ends[v, 0] == 2:
                ends[v, 0], chain_of[v] = gone, count
                d = unsigned(ends[v, 1] ^ d ^ 1)
                links[size] = d
                size, inner = size + 1, inner - 1
                v = dart_tail[unsigned(d ^ 1)]
            chains[count, 1], chains[count, 2] = v, size
            count += 1
        if inner == 0:
            break
    return peeled, found, size, count
