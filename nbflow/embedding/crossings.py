"""A quick look for flyovers in a drawing, before any embedding is built."""

import math

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import ByteArray, FloatArray, IdArray

_SAMPLE = 128  # vertices, whose spread places the window


def crosses_in_the_middle(tail: IdArray, head: IdArray, xy: FloatArray) -> bool:
    """Whether two of about sqrt(8m) arcs near the middle cross. It takes O(n + m) time."""
    ends = np.empty((4, math.isqrt(8 * tail.size)))
    return _crosses(tail, head, xy, np.empty(len(xy), np.uint8), ends)


@inline_kernel
def _middle_and_spread(xy: FloatArray, axis: int) -> tuple[float, float]:
    """The mean of a sample, and its mean distance from that."""
    sample, middle, spread = xy[:: len(xy) // _SAMPLE + 1, axis], 0.0, 0.0
    for place in sample:
        middle += place / sample.size
    for place in sample:
        spread += abs(place - middle) / sample.size
    return middle, spread


@inline_kernel
def _straddles(ends: FloatArray, i: int, j: int) -> bool:
    """Whether the ends of arc j lie strictly on opposite sides of the line of arc i."""
    x, y, dx, dy = ends[0, i], ends[1, i], ends[2, i] - ends[0, i], ends[3, i] - ends[1, i]
    first = dx * (ends[1, j] - y) - dy * (ends[0, j] - x)
    return first * (dx * (ends[3, j] - y) - dy * (ends[2, j] - x)) < 0


@bare_kernel
def _crosses(
    tail: IdArray,
    head: IdArray,
    xy: FloatArray,
    inside: ByteArray,
    ends: FloatArray,
) -> bool:
    (x, width), (y, height) = _middle_and_spread(xy, signed(0)), _middle_and_spread(xy, signed(1))
    share = 1.6 * math.sqrt(ends.shape[1] / tail.size)  # an even spread has a quarter of the range
    width, height = share * width, share * height
    for v in range(inside.size):
        inside[v] = (abs(xy[v, 0] - x) <= width) & (abs(xy[v, 1] - y) <= height)
    count = 0
    for a in range(tail.size):
        u, v = unsigned(tail[a]), unsigned(head[a])
        if inside[u]:
            ends[0, count], ends[1, count] = xy[u, 0], xy[u, 1]
            ends[2, count], ends[3, count] = xy[v, 0], xy[v, 1]
            crossed = False
            for j in range(count):
                crossed |= _straddles(ends, count, j) & _straddles(ends, j, count)
            count += 1
            if crossed or count == ends.shape[1]:
                return crossed
    return False
