"""Terminals that touch, and are of one kind, act as one."""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import ByteArray, IdArray, IntArray
from nbflow.core.problem import Problem
from nbflow.embedding.edges import find_leader


class Regions(NamedTuple):
    of: ByteArray  # per vertex: one more than the index of its region, or 0
    members: list[IntArray]  # the sources' regions first
    sources: int  # how many of them hold sources


@bare_kernel
def _join_touching(
    tail: IdArray, head: IdArray, kind: ByteArray, terminals: IntArray, parent: IdArray
) -> None:
    """Leave each terminal's parent at the least vertex of its region."""
    for a in range(tail.size):
        if kind[unsigned(tail[a])] and kind[tail[a]] == kind[head[a]]:
            u, v = find_leader(parent, signed(tail[a])), find_leader(parent, signed(head[a]))
            parent[max(u, v)] = min(u, v)
    for v in terminals:
        parent[v] = find_leader(parent, v)


def find_regions(problem: Problem, most: int) -> Regions | None:
    """The regions, or None if there are more than `most`, which is at most 255."""
    sources, sinks = problem.sources, problem.sinks
    of = np.zeros(problem.vertex_capacity.size, np.uint8)
    of[sources], of[sinks] = 1, 2
    if sources.size == sinks.size == 1:
        return Regions(of, [sources, sinks], 1)
    terminals = np.append(sources, sinks)
    parent = np.empty(of.size, np.int32)
    parent[terminals] = terminals
    _join_touching(problem.tail, problem.head, of, terminals, parent)
    root = parent[terminals]
    roots = terminals[root == terminals]
    if roots.size > most:
        return None
    count = int(np.count_nonzero(of[roots] == 1))
    of[roots] = np.arange(1, roots.size + 1)
    of[terminals] = index = of[root]
    return Regions(of, [terminals[index == i + 1] for i in range(roots.size)], count)
