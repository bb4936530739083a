"""What the darts and chains of a skeleton can carry. It depends on no terminal."""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray
from nbflow.core.flow_graph import AMPLE, Indices
from nbflow.reduce.skeleton import Skeleton


class Widths(NamedTuple):
    """None is above AMPLE."""

    dart: IntArray
    chain: IntArray  # rows (forward, backward), the capacities of its inner vertices included


def find_widths(skeleton: Skeleton, capacity: IntArray, vertex_capacity: IntArray) -> Widths:
    arc_dart, dart_tail, _, _, links, chains, _ = skeleton
    widths = Widths(np.zeros(dart_tail.size, np.int64), np.empty((len(chains), 2), np.int64))
    _measure(arc_dart, dart_tail, links, chains, capacity, vertex_capacity, *widths)
    return widths


@bare_kernel
def _measure(
    arc_dart: Indices,
    dart_tail: Indices,
    links: Indices,
    chains: Indices,
    capacity: IntArray,
    vertex_capacity: IntArray,
    width: IntArray,
    chain_width: IntArray,
) -> None:
    for a in range(arc_dart.size):
        width[arc_dart[a]] = min(width[arc_dart[a]] + min(capacity[a], AMPLE), AMPLE)
    for c in range(1, chains.shape[0]):
        begin = chains[c - 1, 2]
        forward, backward = width[links[begin]], width[unsigned(links[begin] ^ 1)]
        for i in range(begin + 1, chains[c, 2]):
            d = links[unsigned(i)]
            limit = vertex_capacity[dart_tail[d]]
            forward = min(forward, min(limit, width[d]))
            backward = min(backward, min(limit, width[unsigned(d ^ 1)]))
        chain_width[c, 0], chain_width[c, 1] = forward, backward
