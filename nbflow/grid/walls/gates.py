"""Gates: the few nodes of a lattice whose arcs are not all found by arithmetic."""

from typing import NamedTuple

import numpy as np

from nbflow._base.jit import inner_kernel
from nbflow._base.types import IntArray


class Gates(NamedTuple):
    """Their listed arcs are *links*. Each link has a reverse, of the opposite winding."""

    node: IntArray  # ascending
    closed: IntArray  # per gate, a bit for each step of the lattice that it may not take
    first: IntArray  # per gate, and once more at the end: its first link
    tail: IntArray  # per link: a gate
    head: IntArray  # per link: a gate
    winding: IntArray  # per link: 1 if it crosses the seam from right to left, -1 if back, else 0


def make_gates(links: IntArray, closed_steps: IntArray, others: IntArray) -> Gates:
    """From rows (tails, heads, windings) with one link of each pair, and rows (nodes, steps).

    The nodes in `others` are gates even without a link.
    """
    ends = np.concatenate([links[0], links[1], others])
    order = np.argsort(ends, kind="stable")
    ascending = ends[order]
    fresh = np.r_[True, ascending[1:] != ascending[:-1]]
    node, gate = ascending[fresh], np.empty(ends.size, np.int64)
    gate[order] = np.cumsum(fresh) - 1
    count = links.shape[1]
    order = order[order < 2 * count]
    tail, head = gate[order], gate[np.where(order < count, order + count, order - count)]
    closed = np.zeros(node.size, np.int64)
    np.bitwise_or.at(closed, np.searchsorted(node, closed_steps[0]), 1 << closed_steps[1])
    first = np.r_[0, np.cumsum(np.bincount(tail, minlength=node.size))]
    return Gates(node, closed, first, tail, head, np.r_[links[2], -links[2]][order])


@inner_kernel
def gate_of(nodes: IntArray, node: int) -> int:
    low, size = 0, nodes.size
    while size > 1:
        half = size >> 1
        low += half if nodes[low + half] <= node else 0
        size -= half
    return low
