"""A 4-ary min-heap of (key, item) rows. The caller keeps its size, and skips stale entries.

Keys are compared modulo 2**64, so they may wrap while those held differ by less than 2**63.
"""

import numpy as np

from nbflow._jit import bare_kernel
from nbflow._types import IntArray

_ARITY = 4


@bare_kernel
def difference(a: int, b: int) -> int:
    """``a - b`` modulo 2**64. The compiler assumes that signed arithmetic never wraps."""
    return int(np.int64(np.uint64(a) - np.uint64(b)))


@bare_kernel
def heap_push(heap: IntArray, size: int, key: int, item: int) -> int:
    """Add an entry, for which there must be room. Returns the new size."""
    hole = np.uint64(size)
    while hole > 0:
        above = np.uint64((np.int64(hole) - 1) // _ARITY)
        if difference(key, heap[above, 0]) >= 0:
            break
        heap[hole, 0], heap[hole, 1] = heap[above, 0], heap[above, 1]
        hole = above
    heap[hole, 0], heap[hole, 1] = key, item
    return size + 1


@bare_kernel
def heap_pop(heap: IntArray, size: int) -> tuple[int, int, int]:
    """Remove an entry of least key. Returns its key, its item and the new size."""
    top_key, top_item = heap[0, 0], heap[0, 1]
    size -= 1
    key, item = heap[size, 0], heap[size, 1]
    hole = 0
    while _ARITY * hole + 1 < size:
        child = _ARITY * hole + 1
        best, least = child, heap[np.uint64(child), 0]
        for other in range(child + 1, min(child + _ARITY, size)):
            other_key = heap[np.uint64(other), 0]
            better = difference(other_key, least) < 0
            best = other if better else best
            least = other_key if better else least
        if difference(least, key) >= 0:
            break
        heap[np.uint64(hole), 0], heap[np.uint64(hole), 1] = least, heap[np.uint64(best), 1]
        hole = best
    heap[hole, 0], heap[hole, 1] = key, item
    return top_key, top_item, size
