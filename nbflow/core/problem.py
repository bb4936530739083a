"""An integer flow problem on any graph, and its answer."""

from typing import NamedTuple

import numpy as np

from nbflow._base.types import ByteArray, IdArray, IntArray

# Where a vertex lies relative to a cut. The cut's arcs lead from SOURCE_SIDE to SINK_SIDE.
SINK_SIDE, IN_CUT, SOURCE_SIDE = 0, 1, 2


class Problem(NamedTuple):
    """Checked input. The arrays are contiguous and may be shared, so no solver writes to them."""

    tail: IdArray  # loops, parallel and opposite arcs are allowed
    head: IdArray
    capacity: IntArray  # per arc, 0..INF
    vertex_capacity: IntArray  # per vertex, 0..INF; ignored at sources and sinks
    sources: IntArray  # distinct, not empty, disjoint from the sinks
    sinks: IntArray


class Bounds(NamedTuple):
    """For each source and each sink of a `Problem`, or empty for a side without bounds.

    Bounded terminals keep their vertex capacity. They may repeat, and be on both sides.
    """

    supply: IntArray
    demand: IntArray


NO_BOUNDS = Bounds(np.empty(0, np.int64), np.empty(0, np.int64))


class Shares(NamedTuple):
    """Per vertex, what it puts in as a source and takes out as a sink."""

    sent: IntArray
    received: IntArray


class Solution(NamedTuple):
    """A value of VALUE_LIMIT or more only says that the true one is too; the rest is then void."""

    value: int
    flow: IntArray | None  # per arc, if asked for; none enters a source or leaves a sink
    sides: ByteArray  # per vertex: SINK_SIDE, IN_CUT or SOURCE_SIDE of a minimum cut
