"""Queues that start small and grow between the slices of a search."""

import numpy as np

from nbflow._base.jit import inline_kernel
from nbflow.structures.batch_queue import BLOCK, BatchQueue, count, new_queue

FIRST_ROOM = 2**15  # entries
SLICE = 2**21  # nodes between two checkpoints
_PARTLY_FILLED = 800 * BLOCK  # rows: each bucket may have begun a block


@inline_kernel
def has_room(queue: BatchQueue, entries: int) -> bool:
    needed = count(queue) + entries
    return needed + (needed >> 4) + _PARTLY_FILLED <= len(queue.rows)


def queue_with_room(entries: int, queue: BatchQueue | None = None) -> BatchQueue:
    """A new queue, or this one's content, with room for `entries` more."""
    queue = queue or new_queue(FIRST_ROOM)
    while not has_room(queue, entries):
        rows = np.empty((len(queue.rows) // 2 * 3, 2), np.int64)
        rows[: len(queue.rows)] = queue.rows
        queue = queue._replace(rows=rows)
    return queue
