"""A priority queue on non-negative integers that hands out its least entries in batches.

It is a radix heap with 64 buckets a level. An entry sits at the level of the highest 6-bit digit in
which it differs from the floor, so it moves at most once a level, and mostly once in all. No key
may be less than the least of the last batch. Buckets are chains of blocks, which suits the cache.
"""

from typing import Any, NamedTuple

import numpy as np

from nbflow._base.intrinsics import leading_zeros, signed, trailing_zeros, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, inner_kernel
from nbflow._base.types import IdArray, IntArray

BLOCK = 32  # rows; a block's first row holds the cursor that its bucket had before it
_LEVELS = 11
_FLOOR, _FREE, _USED, _COUNT, _OVERFLOWED = range(_LEVELS, _LEVELS + 5)


class BatchQueue(NamedTuple):
    rows: IntArray  # (key, item); the first block is never handed out
    cursor: IdArray  # per bucket: the row after its last entry, or 0
    words: IntArray  # per level, a bit for each bucket in use; then the scalars named above


def new_queue(capacity: int) -> BatchQueue:
    """Room for `capacity` entries at a time."""
    blocks = capacity // (BLOCK - 1) + min(capacity, 64 * _LEVELS) + 3
    return BatchQueue(
        np.empty((blocks * BLOCK, 2), np.int64),
        np.zeros(64 * _LEVELS, np.int32),
        np.zeros(_LEVELS + 5, np.int64),
    )


@inner_kernel
def clear(queue: BatchQueue) -> None:
    for i in range(queue.cursor.size):
        queue.cursor[i] = 0
    for i in range(queue.words.size):
        queue.words[i] = 0


@inline_kernel
def count(queue: BatchQueue) -> int:
    return queue.words[_COUNT]


@inline_kernel
def overflowed(queue: BatchQueue) -> bool:
    """Whether entries were lost for lack of room since the last `clear`."""
    return queue.words[_OVERFLOWED] != 0


@inline_kernel
def _file(queue: BatchQueue, key: int, item: Any) -> None:
    rows, cursor, words = queue
    level = (63 - leading_zeros((key ^ words[_FLOOR]) | 1)) * 43 >> 8  # a sixth
    digit = (key >> 6 * level) & 63
    bucket = unsigned(64 * level + digit)
    row = signed(cursor[bucket])
    if row & (BLOCK - 1) == 0:
        block = words[_FREE]
        if block:
            words[_FREE] = rows[block, 0]
        elif words[_USED] + 2 * BLOCK <= len(rows):
            block = words[_USED] = words[_USED] + BLOCK
        else:
            words[_OVERFLOWED] = 1
            return
        rows[block, 0], row = row, block + 1
        words[level] |= 1 << digit
    rows[unsigned(row), 0], rows[unsigned(row), 1] = key, item
    cursor[bucket] = row + 1


@inline_kernel
def push(queue: BatchQueue, key: int, item: Any) -> None:
    queue.words[_COUNT] += 1
    _file(queue, key, item)


@bare_kernel
def _copy_entries(queue: BatchQueue, out: IntArray) -> int:
    size = 0
    for bucket in range(queue.cursor.size):
        end = signed(queue.cursor[bucket])
        while end:
            block = (end - 1) & -BLOCK
            for row in range(block + 1, end):
                out[size, 0], out[size, 1] = queue.rows[row, 0], queue.rows[row, 1]
                size += 1
            end = queue.rows[block, 0]
    return size


def entries(queue: BatchQueue) -> IntArray:
    """The rows (key, item) that are waiting, in no order."""
    out = np.empty((count(queue), 2), np.int64)
    return out[: _copy_entries(queue, out)]


@inner_kernel
def take(queue: BatchQueue, batch: IntArray, wanted: int) -> int:
    """Move about `wanted` entries of least key into `batch`, in no order, and count them.

    There may be up to BLOCK more, all as early as the last one wanted. 0 means that it is empty.
    """
    rows, cursor, words = queue
    taken = level = 0
    while taken < wanted and level < _LEVELS:
        if words[level] == 0:
            level += 1
            continue
        digit = trailing_zeros(words[level])
        bucket = unsigned(64 * level + digit)
        end = signed(cursor[bucket])
        block = (end - 1) & -BLOCK
        whole = level == 0 or (rows[block, 0] == 0 and end - block - 1 <= wanted - taken)
        if not whole:
            if taken:
                break  # the floor must stay below the keys that this batch leads to
            words[_FLOOR] = (words[_FLOOR] >> 6 * level & -64 | digit) << 6 * level
        while end:
            block = (end - 1) & -BLOCK
            for row in range(block + 1, end):
                key, item = rows[unsigned(row), 0], rows[unsigned(row), 1]
                if whole:
                    batch[unsigned(taken), 0], batch[unsigned(taken), 1] = key, item
                    taken += 1
                else:
                    _file(queue, key, item)
            end = cursor[bucket] = rows[block, 0]
            rows[block, 0], words[_FREE] = words[_FREE], block
            if whole:
                break
        if end == 0:
            words[level] &= ~(1 << digit)
        if not whole:
            level = 0
    words[_COUNT] -= taken
    return taken
