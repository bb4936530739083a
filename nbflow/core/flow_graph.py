"""A residual graph with arc capacities only, and one signed excess a node.

Its darts are sorted by tail. It holds a pseudoflow: a positive excess is supply that has not
arrived, and a negative one demand that is not met. The pseudoflow is maximal when no path of darts
with room leads from the one to the other.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import inner_kernel
from nbflow._base.types import VALUE_LIMIT, ByteArray, IntArray

Records = NDArray[Any]
Indices = NDArray[np.uint32]  # unsigned, so that subscripts need no test for negative values

# Stands for every larger amount. It cannot bind below VALUE_LIMIT, and three of it add up safely.
AMPLE = 2 * VALUE_LIMIT


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


DART = record(head="u4", mate="u4", room="i8")


class FlowGraph(NamedTuple):
    first: Indices  # the darts of node v run from first[v] to first[v + 1]
    darts: Records
    excess: IntArray


@inner_kernel
def mark_reached(graph: FlowGraph, sign: int, reached: ByteArray, queue: Indices) -> int:
    """Mark what the excess can reach, or for sign -1 what can reach a deficit.

    `queue` has a place to spare. Returns how many nodes it lists.
    """
    (first, darts, excess), size, done = graph, 0, 0
    for v in range(excess.size):
        reached[v], queue[size] = sign * excess[v] > 0, v
        size += reached[v]
    while done < size:
        v = queue[done]
        done += 1
        for d in range(first[v], first[v + 1]):
            w, room = darts[d].head, darts[unsigned(d) if sign > 0 else darts[d].mate].room
            fresh = (room > 0) & (reached[w] == 0)
            reached[w] |= fresh
            queue[size] = w
            size += fresh
    return size
