"""Dijkstra on a dense distance graph of k vertices in O(k log**2 k) (Fakcharoenphol and Rao).

The length from x to y is ``matrix[x, y] + potential[x] - potential[y]``, and is never negative.
The matrix falls into the Monge blocks of `monge_minima`, but for small squares on its diagonal.

Each block is a Monge heap. A column is owned by the settled row that offers it the least label, and
the owners fall from left to right. The columns are kept in *segments* of one owner, and only the
best column of each segment waits in the queue. Once popped, a column is a segment that stays as it
is, because a row that is settled later cannot offer it less.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import INF, BoolArray, IdArray, IntArray
from nbflow.planar.msms.monge_minima import MongeMinima, best_column, new_minima, reduced
from nbflow.structures.radix import RadixQueue, clear, new_queue, pop, push

# The fields of a segment stand at its first column, but for _START, which stands at its last.
_OWNER, _STOP, _BEST, _KEY, _START = range(5)
_POPPED = -1  # as a key


class MongeHeaps(NamedTuple):
    minima: MongeMinima
    lowest: int  # the least level that has blocks; the squares on the diagonal are 2**lowest wide
    label: IntArray  # per vertex
    settled: BoolArray  # per vertex
    segments: IntArray  # by level, column and field
    starts: IdArray  # per level, a binary tree over the columns: the last start below a node, or -1
    queue: RadixQueue  # an item is a vertex, or ``(level + 1) * k + start`` for a segment


def new_heaps(matrix: IntArray, lowest: int, scan_limit: int) -> MongeHeaps:
    """Room for any number of searches, with all potentials 0."""
    size = len(matrix)
    levels = (size - 1).bit_length()
    return MongeHeaps(
        new_minima(matrix, scan_limit),
        lowest,
        np.empty(size, np.int64),
        np.empty(size, np.bool_),
        np.empty((levels, size, 5), np.int64),
        np.empty((levels, 2 << levels), np.int32),
        new_queue((5 * levels + 2) * size + 1),
    )


@bare_kernel
def fr_dijkstra(heaps: MongeHeaps, twin: IntArray, source: int, target: int, horizon: int) -> int:
    """Label each vertex with its distance from `source`, capped at `horizon` and at the target's.

    An extra arc of length 0 leads from each x to `twin[x]`. Returns the number of pops.
    """
    minima, lowest, label, settled, segments, starts, queue = heaps
    size, levels = label.size, len(segments)
    for y in range(size):
        label[y], settled[y] = INF, False
    for level in range(lowest, levels):
        for node in range(starts.shape[1]):
            starts[level, node] = -1
        for first in range(0, size, 1 << level):
            minima.built[level, first] = False
    clear(queue)
    push(queue, 0, source)
    pops = 0
    while True:
        key, item = pop(queue)
        if not 0 <= key < horizon:
            break
        pops += 1
        x = int(np.int64(item))
        if x >= size:
            level, start = divmod(x - size, size)
            segment = segments[level, start]
            if segment[_KEY] != key:
                continue
            owner, stop, x = segment[_OWNER], segment[_STOP], segment[_BEST]
            _assign(heaps, level, owner, start, x)
            _assign(heaps, level, owner, x + 1, stop)
            _delimit(heaps, level, owner, x, x + 1)
        if settled[x]:
            continue
        if x == target:
            horizon = key
            break
        label[x], settled[x] = key, True
        if not settled[twin[x]]:
            push(queue, key, twin[x])
        _relax_square(heaps, x)
        for level in range(lowest, levels):
            _activate(heaps, level, x)
    for y in range(size):
        label[y] = label[y] if settled[y] else horizon
    return pops


@bare_kernel
def _offer(heaps: MongeHeaps, x: int, y: int) -> int:
    """The label that the settled x offers to y."""
    row = np.uint64(x)
    return heaps.label[row] + heaps.minima.potential[row] + reduced(heaps.minima, x, y)


@bare_kernel
def _relax_square(heaps: MongeHeaps, x: int) -> None:
    """Relax the arcs from x within its square on the diagonal, and queue that square's best."""
    first = x >> heaps.lowest << heaps.lowest
    best, least = x, INF
    for y in range(first, min(first + (1 << heaps.lowest), heaps.label.size)):
        label = min(heaps.label[np.uint64(y)], _offer(heaps, x, y))
        heaps.label[np.uint64(y)] = label
        label = INF if heaps.settled[np.uint64(y)] else label
        best = y if label < least else best
        least = min(least, label)
    if best != x:
        push(heaps.queue, least, best)


@bare_kernel
def _activate(heaps: MongeHeaps, level: int, x: int) -> None:
    """Give the settled row x the columns of its block to which it offers strictly the least.

    They form a range around the point where the owners fall below x.
    """
    first = (x >> level ^ 1) << level
    end = min(first + (1 << level), heaps.label.size)
    if first >= end:
        return
    segments, starts = heaps.segments[level], heaps.starts[level]
    leaves = starts.size >> 1
    node = (leaves + first) >> level
    if starts[node] < 0:
        _assign(heaps, level, x, first, end)
        return
    low = first
    while node < starts.size:
        last = starts[2 * node if node < leaves else node]
        node *= 2
        if last < 0 or segments[last, _OWNER] > x:
            low = low if last < 0 else segments[last, _STOP]
            node += 1
    high = low
    while low > first:
        start = segments[low - 1, _START]
        owner = segments[start, _OWNER]
        if _offer(heaps, x, low - 1) >= _offer(heaps, owner, low - 1):
            break
        low = _turning_point(heaps, x, owner, start, low - 1)
        _remove(heaps, level, start)
        _assign(heaps, level, owner, start, low)
    while high < end:
        owner, stop = segments[high, _OWNER], segments[high, _STOP]
        if _offer(heaps, x, high) >= _offer(heaps, owner, high):
            break
        _remove(heaps, level, high)
        high = _turning_point(heaps, x, owner, high + 1, stop)
        _assign(heaps, level, owner, high, stop)
    _assign(heaps, level, x, low, high)


@bare_kernel
def _turning_point(heaps: MongeHeaps, x: int, owner: int, start: int, stop: int) -> int:
    """The first column of a range that goes to the smaller row, or `stop`. Ties go to the owner."""
    while start < stop:
        middle = (start + stop) >> 1
        if (_offer(heaps, x, middle) < _offer(heaps, owner, middle)) == (x < owner):
            stop = middle
        else:
            start = middle + 1
    return start


@bare_kernel
def _assign(heaps: MongeHeaps, level: int, owner: int, start: int, stop: int) -> None:
    """Make a segment, unless it is empty, and queue its best column."""
    if start == stop:
        return
    _delimit(heaps, level, owner, start, stop)
    best = best_column(heaps.minima, level, owner, start, stop)
    key = _offer(heaps, owner, best)
    heaps.segments[level, start, _BEST], heaps.segments[level, start, _KEY] = best, key
    push(heaps.queue, key, (level + 1) * heaps.label.size + start)


@bare_kernel
def _delimit(heaps: MongeHeaps, level: int, owner: int, start: int, stop: int) -> None:
    """Make a segment that does not wait in the queue."""
    segments, starts = heaps.segments[level], heaps.starts[level]
    segments[start, _OWNER], segments[start, _STOP], segments[start, _KEY] = owner, stop, _POPPED
    segments[stop - 1, _START] = start
    node = (starts.size >> 1) + start
    while node and starts[node] < start:
        starts[node] = start
        node >>= 1


@bare_kernel
def _remove(heaps: MongeHeaps, level: int, start: int) -> None:
    heaps.segments[level, start, _KEY] = _POPPED
    starts = heaps.starts[level]
    node = (starts.size >> 1) + start
    starts[node] = -1
    while node > 1 and starts[node >> 1] == start:
        starts[node >> 1] = max(starts[node], starts[node ^ 1])
        node >>= 1
