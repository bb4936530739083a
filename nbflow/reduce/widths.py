"""What the darts and chains of a skeleton can carry. It depends on no terminal."""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray
from nbflow.core.flow_graph import AMPLE, Indices
from nbflow.reduce.skeleton import NO_CHAIN, Skeleton


class Widths(NamedTuple):
    """None is above AMPLE."""

    dart: IntArray
    chain: IntArray  # rows (forward, backward), the capacities of its inner vertices included
    limited: bool  # whether any vertex has a capacity


def find_widths(skeleton: Skeleton, capacity: IntArray, vertex_capacity: IntArray) -> Widths:
    arc_dart, dart_tail, _, _, links, chains, chain_of = skeleton
    dart, chain = np.zeros(dart_tail.size, np.int64), np.empty((len(chains), 2), np.int64)
    limited = _measure(arc_dart, dart_tail, links, chain_of, capacity, vertex_capacity, dart, chain)
    return Widths(dart, chain, limited)


@bare_kernel
def _measure(
    arc_dart: Indices,
    dart_tail: Indices,
    links: Indices,
    chain_of: Indices,
    capacity: IntArray,
    vertex_capacity: IntArray,
    width: IntArray,
    chain_width: IntArray,
) -> bool:
    for a in range(arc_dart.size):
        width[arc_dart[a]] = min(width[arc_dart[a]] + min(capacity[a], AMPLE), AMPLE)
    least = AMPLE
    for v in range(vertex_capacity.size):
        least = min(least, vertex_capacity[v])
    c = forward = backward = 0
    for d in links:  # one loop for all chains, since the length of the next is hard to predict
        v = dart_tail[d]
        fresh = chain_of[v] == NO_CHAIN
        lifted, limit = AMPLE * fresh, vertex_capacity[v] if least < AMPLE else AMPLE
        forward = min(width[d], min(forward, limit) | lifted)
        backward = min(width[unsigned(d ^ 1)], min(backward, limit) | lifted)
        c += fresh
        chain_width[unsigned(c), 0], chain_width[unsigned(c), 1] = forward, backward
    return least < AMPLE
