"""The outlines of a field that touch terminals, cut into shores.

An outline bounds one face of the field. All sources in a face can be joined through it at no loss
of planarity, and so can all sinks. That splits the face: each stretch of the outline between two
touches of a terminal, a *shore*, is a face of its own.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import ByteArray, IntArray
from nbflow.grid.masks import FREE, SINK, SOURCE, compass

_TERMINAL = SOURCE | SINK
CELL, DIRECTION, SHORE, KIND, NEXT_KIND = 0, 1, 2, 2, 3  # columns


class Outlines(NamedTuple):
    """A cell meets faces at its corners with 4 neighbours, and at its sides with 8."""

    # A row a shore: the cell and direction of the touch before it, that kind, and the kind after it
    touches: IntArray
    contacts: IntArray  # (cell, direction, shore) wherever a cell meets a shore
    firsts: IntArray  # per outline, and once more at the end: its first rows in those two


@inline_kernel
def _add(table: IntArray, size: int, cell: int, direction: int, third: int) -> int:
    if size < len(table):
        table[size, 0], table[size, 1], table[size, 2] = cell, direction & 7, third
    return size + 1


@inline_kernel
def _touch(kinds: ByteArray, steps: IntArray, cell: int, side: int, diagonal: bool) -> int:
    """The direction of a terminal at this side of the cell or at the corner after it, or -1."""
    for turn in range(3 if diagonal else 1):
        if kinds[cell + steps[(side + turn) & 7]] & _TERMINAL:
            return (side + turn) & 7
    return -1


@bare_kernel
def _trace(
    kinds: ByteArray, steps: IntArray, rim: IntArray, diagonal: bool, seen: ByteArray, out: Outlines
) -> tuple[int, int, int]:
    """Follow each outline clockwise round the cells. Counts rows even if they do not fit."""
    outlines = shores = contacts = signed(0)
    for i in range(4 * rim.size):
        cell, side = rim[i >> 2], 2 * (i & 3)
        if seen[cell] >> side & 1 or kinds[cell + steps[side]] == FREE:
            continue
        if _touch(kinds, steps, cell, side, diagonal) < 0:
            continue
        if outlines + 1 == len(out.firsts):
            return -1, 0, 0
        out.firsts[outlines, 0], out.firsts[outlines, 1] = shores, contacts
        outlines += 1
        while not seen[cell] >> side & 1:
            seen[cell] |= 1 << side
            touch = _touch(kinds, steps, cell, side, diagonal)
            if touch >= 0:
                shores = _add(out.touches, shores, cell, touch, signed(kinds[cell + steps[touch]]))
            ahead, beyond = cell + steps[(side + 2) & 7], cell + steps[side + 1]
            onward = kinds[ahead] == FREE
            if not diagonal:
                contacts = _add(out.contacts, contacts, cell, side + 1, shores - 1)
                if onward:
                    contacts = _add(out.contacts, contacts, ahead, side - 1, shores - 1)
            if kinds[beyond] == FREE and (onward or (diagonal and touch < 0)):
                cell, side = beyond, (side - 2) & 7
                if not diagonal:
                    contacts = _add(out.contacts, contacts, cell, side - 1, shores - 1)
            elif onward:
                cell = ahead
            else:
                side = (side + 2) & 7
            if diagonal:
                contacts = _add(out.contacts, contacts, cell, side, shores - 1)
    out.firsts[outlines, 0], out.firsts[outlines, 1] = shores, contacts
    return outlines, shores, contacts


def trace_outlines(
    kinds: ByteArray, rim: IntArray, connectivity: int, most: int
) -> Outlines | None:
    """The outlines along `rim` that touch a terminal; None if there are over `most`."""
    steps = compass(kinds.shape[1])
    shores = contacts = 4 * rim.size + 16 * sum(kinds.shape)
    while True:
        out = Outlines(
            np.empty((shores, 4), np.int64),
            np.empty((contacts, 3), np.int64),
            np.empty((most + 1, 2), np.int64),
        )
        seen = np.zeros(kinds.size, np.uint8)
        count, shores, contacts = _trace(
            kinds.reshape(-1), steps, rim, connectivity == 8, seen, out
        )
        if count < 0:
            return None
        if shores <= len(out.touches) and contacts <= len(out.contacts):
            break
    touches, firsts = out.touches[:shores], out.firsts[: count + 1]
    touches[:-1, NEXT_KIND] = touches[1:, KIND]
    touches[firsts[1:, 0] - 1, NEXT_KIND] = touches[firsts[:-1, 0], KIND]
    return Outlines(touches, out.contacts[:contacts], firsts)
