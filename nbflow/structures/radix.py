"""A monotone priority queue on non-negative integers: a radix heap with 64 buckets a level.

No key may be less than the last one popped. An entry sits at the level of the highest 6-bit digit
in which it differs from that key, so it moves down at most once a level, and mostly once in all.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import leading_zeros, trailing_zeros
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import IdArray, IntArray

_ENTRY = np.dtype([("key", "i8"), ("item", "u4"), ("next", "u4")])
_LEVELS = 11
_FLOOR, _FREE, _USED, _OVERFLOWED = range(_LEVELS, _LEVELS + 4)


class RadixQueue(NamedTuple):
    entries: NDArray[Any]  # linked lists, ended by entry 0
    buckets: IdArray  # 64 a level: the first entry
    words: IntArray  # per level, a bit for each bucket in use; then the scalars named above


def new_queue(capacity: int) -> RadixQueue:
    return RadixQueue(
        np.empty(capacity + 1, _ENTRY),
        np.zeros(64 * _LEVELS, np.int32),
        np.zeros(_LEVELS + 4, np.int64),
    )


@bare_kernel
def clear(queue: RadixQueue) -> None:
    for i in range(queue.buckets.size):
        queue.buckets[i] = 0
    for i in range(queue.words.size):
        queue.words[i] = 0


@inline_kernel
def overflowed(queue: RadixQueue) -> bool:
    """Whether an entry was dropped for lack of room since the last `clear`."""
    return queue.words[_OVERFLOWED] != 0


@inline_kernel
def _file(queue: RadixQueue, entry: Any, key: int) -> None:
    entries, buckets, words = queue
    level = np.uint32(63 - leading_zeros((key ^ words[_FLOOR]) | 1)) // np.uint32(6)
    digit = (key >> (6 * np.int64(level))) & 63
    bucket = np.uint32(64 * np.int64(level) + digit)
    entries[entry]["next"] = buckets[bucket]
    buckets[bucket] = entry
    words[level] |= 1 << digit


@inline_kernel
def push(queue: RadixQueue, key: int, item: Any) -> None:
    entries, words = queue.entries, queue.words
    entry = np.uint32(words[_FREE])
    if entry:
        words[_FREE] = entries[entry]["next"]
    elif words[_USED] + 1 < entries.size:
        words[_USED] += 1
        entry = np.uint32(words[_USED])
    else:
        words[_OVERFLOWED] = 1
        return
    entries[entry]["key"] = key
    entries[entry]["item"] = item
    _file(queue, entry, key)


@bare_kernel
def _refill(queue: RadixQueue) -> bool:
    """Spread the lowest bucket over the levels below it, until level 0 has an entry."""
    entries, buckets, words = queue
    level = 1
    while words[level] == 0:
        level += 1
        if level == _LEVELS:
            return False
    digit = trailing_zeros(words[level])
    words[level] &= words[level] - 1
    first = np.uint32(buckets[64 * level + digit])
    buckets[64 * level + digit] = 0
    least, entry = entries[first]["key"], first
    if level == 1:
        least &= ~63
    else:
        while entry:
            least, entry = min(least, entries[entry]["key"]), entries[entry]["next"]
    words[_FLOOR] = least
    while first:
        entry, first = first, entries[first]["next"]
        _file(queue, entry, entries[entry]["key"])
    return True


@inline_kernel
def pop(queue: RadixQueue) -> tuple[int, Any]:
    """Remove an entry of least key, and return its key and item; the key is -1 if there is none."""
    entries, buckets, words = queue
    if words[0] == 0 and not _refill(queue):
        return -1, np.uint32(0)
    digit = np.uint32(trailing_zeros(words[0]))
    entry = np.uint32(buckets[digit])
    buckets[digit] = entries[entry]["next"]
    words[0] &= words[0] - (buckets[digit] == 0)
    entries[entry]["next"] = words[_FREE]
    words[_FREE] = entry
    return entries[entry]["key"], entries[entry]["item"]
