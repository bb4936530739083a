"""Plane graphs as rotation systems. Edge e has darts 2e and 2e + 1; d ^ 1 reverses d.

The face on the right of d is the orbit of ``d -> succ[d ^ 1]``; the one on its left is the face on
the right of ``d ^ 1``, and holds the corner between d and ``succ[d]``. The dual of d runs from its
right face to its left one.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import kernel
from nbflow._base.types import IntArray


class PlaneGraph(NamedTuple):
    """No loops. Parallel edges, isolated vertices and several components are allowed."""

    tail: IntArray  # per dart; its head is tail[d ^ 1]
    succ: IntArray  # per dart: the next one counter-clockwise around its tail
    first: IntArray  # per vertex: a dart that leaves it, or -1


class Faces(NamedTuple):
    right: IntArray  # per dart: the face on its right
    first: IntArray  # per face: its lowest dart


@kernel
def trace_faces(succ: IntArray) -> Faces:
    """Label each dart with its face. Components do not share an outer face."""
    right = np.full(succ.size, -1, np.int64)
    first = np.empty(succ.size, np.int64)
    count = 0
    for start in range(succ.size):
        if right[start] == -1:
            d = start
            while right[d] == -1:
                right[d] = count
                d = succ[d ^ 1]
            first[count] = start
            count += 1
    return Faces(right, first[:count].copy())
