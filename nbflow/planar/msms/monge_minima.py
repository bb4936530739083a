"""Row minima over ranges of columns, in a matrix of distances around a face.

Cut the indices into aligned runs of 2**level. A *block* has one run as its columns and the run's
sibling as its rows. Paths between them cross, so a block is Monge: the advantage of a smaller row
grows with the column. Subtracting a potential from each column keeps that true.

A block of width b answers a query in O(log b) after O(b log b) work on a segment tree of its
columns (Kaplan, Mozes, Nussbaum and Sharir). A node's right child has the minimum for the rows
below a threshold, and its left child for the rest. The thresholds of a subtree cut the rows into as
many *gaps* as it has columns, and each gap points to the gaps of the children that contain it.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import BoolArray, IdArray, IntArray

_FIRST_ROW, _BEST, _LEFT, _RIGHT = range(4)


class MongeMinima(NamedTuple):
    matrix: IntArray
    potential: IntArray  # per column; clear `built` after changing it
    scan_limit: int  # a range up to this long is scanned, and needs no tree
    built: BoolArray  # by level and first column of a block
    gaps: IdArray  # by level, height in the tree, and column; then one of the fields above


def new_minima(matrix: IntArray, scan_limit: int) -> MongeMinima:
    """With all potentials 0, and no tree built yet."""
    size = len(matrix)
    levels = (size - 1).bit_length()
    built = np.zeros((levels, size), np.bool_)
    gaps = np.empty((levels, levels, size, 4), np.int32)
    return MongeMinima(matrix, np.zeros(size, np.int64), scan_limit, built, gaps)


@bare_kernel
def reduced(minima: MongeMinima, row: int, column: int) -> int:
    """An entry less the potential of its column."""
    y = np.uint64(column)
    return minima.matrix[np.uint64(row), y] - minima.potential[y]


@bare_kernel
def best_column(minima: MongeMinima, level: int, row: int, start: int, stop: int) -> int:
    """Where `reduced` is least among the columns from `start` to `stop` - 1, all in one block."""
    best, least = start, reduced(minima, row, start)
    if stop - start <= minima.scan_limit:
        for column in range(start + 1, stop):
            value = reduced(minima, row, column)
            best = column if value < least else best
            least = min(least, value)
        return best
    first = start >> level << level
    end = min(first + (1 << level), minima.potential.size)
    if not minima.built[level, first]:
        minima.built[level, first] = True
        _build(minima, level, first, end)
    gaps = minima.gaps[level]
    top_gap = _find_gap(gaps[level], first, end, row)
    for leaf in (start, stop - 1):  # the siblings along these two paths cover the range
        gap = top_gap
        for height in range(level - 1, -1, -1):
            goes_right = leaf >> height & 1
            sibling = (leaf >> height ^ 1) << height
            column = leaf
            if start <= sibling and sibling + (1 << height) <= stop:
                column = gaps[height, gaps[height + 1, gap, _RIGHT - goes_right], _BEST]
            if reduced(minima, row, column) < least:
                best, least = column, reduced(minima, row, column)
            gap = gaps[height + 1, gap, _LEFT + goes_right]
    return stop - 1 if reduced(minima, row, stop - 1) < least else best


@bare_kernel
def _find_gap(gaps: IdArray, start: int, stop: int, row: int) -> int:
    """The last gap of a node that begins at or before the row."""
    while stop - start > 1:
        middle = (start + stop) >> 1
        if gaps[middle, _FIRST_ROW] <= row:
            start = middle
        else:
            stop = middle
    return start


@bare_kernel
def _build(minima: MongeMinima, level: int, first: int, end: int) -> None:
    """Make the tree of the block with the columns from `first` to `end` - 1."""
    first_row = first ^ (1 << level)
    end_row = min(first_row + (1 << level), minima.potential.size)
    gaps = minima.gaps[level]
    for column in range(first, end):
        gaps[0, column, _FIRST_ROW], gaps[0, column, _BEST] = first_row, column
    for height in range(level):
        below, above = gaps[height], gaps[height + 1]
        for start in range(first, end, 2 << height):
            middle, stop = min(start + (1 << height), end), min(start + (2 << height), end)
            threshold, high = first_row, end_row if middle < stop else first_row
            while threshold < high:
                row = (threshold + high) >> 1
                on_left = int(np.int64(below[_find_gap(below, start, middle, row), _BEST]))
                on_right = int(np.int64(below[_find_gap(below, middle, stop, row), _BEST]))
                if reduced(minima, row, on_right) < reduced(minima, row, on_left):
                    threshold = row + 1
                else:
                    high = row
            left, right, right_wins, row = start, middle, middle < stop, first_row
            for gap in range(start, stop):
                above[gap, _FIRST_ROW], above[gap, _LEFT], above[gap, _RIGHT] = row, left, right
                above[gap, _BEST] = below[right if right_wins else left, _BEST]
                next_left = below[left + 1, _FIRST_ROW] if left + 1 < middle else end_row + 1
                next_right = below[right + 1, _FIRST_ROW] if right + 1 < stop else end_row + 1
                row = min(next_left, next_right)
                if right_wins and threshold <= row:
                    right_wins, row = False, threshold
                elif next_left == row:
                    left += 1
                else:
                    right += 1
