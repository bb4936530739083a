"""Take the cycles out of a flow, by filling the hollows of its depths.

Flow runs along the contours of the depths, so it circles each hollow and each mound. Where such an
eddy meets other flow in a cell, the cell can be overfull. Filling never widens the span of depths
round a cell, and once no eddy is left, that span is what the cell carries.

The water spreads from the wall. Ground at or above it stays dry, and is reached in any order. A
hollow waits until it is the lowest in sight, and is then filled to its brim. Depths repeat round
the seam, less the value each turn, so a brim lower than the last one waits for the next turn.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel, inner_kernel
from nbflow._base.types import INF, BoolArray, IntArray
from nbflow.grid.walls import room
from nbflow.grid.walls.depths import MIRROR, Relief
from nbflow.grid.walls.gates import Gates, gate_of
from nbflow.grid.walls.room import has_room
from nbflow.structures.batch_queue import BLOCK, BatchQueue, count, push, take

_HEAD, _TAIL, _WAITING, _BRIM, _TIME = range(5)
_MOST_WAITING = 2**14
_LATEST = INF - 2**58


class _Flood(NamedTuple):
    ground: IntArray
    water: IntArray  # INF until it is reached, and 0 where there is no face
    is_gate: BoolArray
    steps: IntArray
    gates: Gates
    turn: int  # what a link of winding 1 adds to a depth
    waiting: NDArray[np.uint32]  # faces on a brim, not yet queued
    batch: IntArray
    state: IntArray


@inline_kernel
def _wet(
    flood: _Flood, front: NDArray[np.uint32], tail: int, face: int, level: int, spilling: bool
) -> tuple[int, bool]:
    """Offer a level to a face. Returns the front's new end, and whether the face must wait."""
    ground, old = flood.ground[unsigned(face)], flood.water[unsigned(face)]
    offer = max(ground, level)
    better = offer < old
    now = better & (spilling | (ground >= level))
    flood.water[unsigned(face)] = old + ((offer - old) & -signed(now))
    front[unsigned(tail)] = face
    return tail + now, better ^ now


@inner_kernel
def _leave_gate(flood: _Flood, front: NDArray[np.uint32], tail: int, face: int) -> int:
    gates, level, at_once = flood.gates, flood.water[face], tail >= 0
    gate = gate_of(gates.node, face)
    for way in range(4):
        if not gates.closed[gate] >> way & 1:
            tail = _wet(flood, front, tail, face + flood.steps[way], level, at_once)[0]
    for link in range(gates.first[gate], gates.first[gate + 1]):
        offer = level + flood.turn * gates.winding[link]
        tail = _wet(flood, front, tail, gates.node[gates.head[link]], offer, at_once)[0]
    return tail


@inline_kernel
def _holds_back(flood: _Flood, face: int) -> bool:
    level, found = flood.water[unsigned(face)], False
    for way in range(4):
        other = unsigned(face + flood.steps[way])
        found |= max(flood.ground[other], level) < flood.water[other]
    return found


@bare_kernel
def _flood(flood: _Flood, front: NDArray[np.uint32], queue: BatchQueue, budget: int) -> int:
    """Spread until all is reached, or the budget or the room is spent. Counts the faces."""
    state, water, waiting = flood.state, flood.water, flood.waiting
    a, b = flood.steps[0], flood.steps[1]
    head, tail, held, brim, time = state[0], state[1], state[2], state[3], state[4]
    last, work, period = front.size - flood.gates.head.size - 2 * BLOCK, 0, abs(flood.turn)
    while work < budget and tail < last and has_room(queue, _MOST_WAITING) and time < _LATEST:
        while head < tail < last and held < _MOST_WAITING and work < budget:
            if head + 8 < tail:
                ahead = signed(front[unsigned(head + 8)])
                prefetch(water, ahead + b)
                prefetch(water, ahead - b)
                prefetch(flood.ground, ahead + b)
                prefetch(flood.ground, ahead - b)
            face = signed(front[unsigned(head)])
            head, work, level = head + 1, work + 1, water[unsigned(face)]
            if flood.is_gate[unsigned(face)]:
                tail = _leave_gate(flood, front, tail, face)
                continue
            tail, first = _wet(flood, front, tail, face + a, level, level == brim)
            tail, second = _wet(flood, front, tail, face - a, level, level == brim)
            tail, third = _wet(flood, front, tail, face + b, level, level == brim)
            tail, fourth = _wet(flood, front, tail, face - b, level, level == brim)
            waiting[unsigned(held)] = face
            held += first | second | third | fourth
        for i in range(held):
            face = signed(waiting[i])
            if _holds_back(flood, face):
                level = water[unsigned(face)]
                push(queue, level if level >= time else time + (level - time) % period, face)
        held = signed(0)
        if head == tail:
            head = tail = signed(0)
            taken = take(queue, flood.batch, signed(1))
            if taken == 0:
                break
            time = flood.batch[0, 0]
            for i in range(taken):
                face = flood.batch[i, 1]
                if _holds_back(flood, face):
                    front[tail], brim, tail = face, water[face], tail + 1
    state[0], state[1], state[2], state[3], state[4] = head, tail, held, brim, time
    return work


def _filled(relief: Relief, ground: IntArray, turn: int, budget: float) -> IntArray | None:
    water = np.negative(ground)
    water >>= 63
    water &= INF
    water[relief.anchor] = ground[relief.anchor]
    is_gate = np.zeros(ground.size, bool)
    is_gate[relief.gates.node] = True
    waiting, batch = np.empty(_MOST_WAITING + 1, np.uint32), np.empty((BLOCK + 1, 2), np.int64)
    state = np.array([0, 1, 0, 0, 0])
    flood = _Flood(ground, water, is_gate, relief.steps, relief.gates, turn, waiting, batch, state)
    front, queue, done = np.array([relief.anchor], np.uint32), room.queue_with_room(0), 0
    while (live := front[state[_HEAD] : state[_TAIL]]).size or count(queue):
        if done > budget or state[_TIME] >= _LATEST:
            return None
        checkpoint("taking cycles out of the flow", min(done / ground.size, 1))
        size = 2 * live.size + relief.gates.head.size + 2 * BLOCK + 8 * room.FIRST_ROOM
        front = front if front.size >= size else np.empty(2 * size, np.uint32)
        front[: live.size], state[_HEAD], state[_TAIL] = live, 0, live.size
        queue = room.queue_with_room(_MOST_WAITING, queue)
        done += _flood(flood, front, queue, room.SLICE)
    return water


def _mirror(depth: IntArray) -> IntArray:
    return np.subtract(MIRROR, depth, out=depth, where=depth > 0)


def without_eddies(relief: Relief, value: int, mounds: bool, passes: float) -> IntArray | None:
    """The depths without hollows, and if there may be `mounds`, those. None if it gave up."""
    budget = passes * relief.depth.size
    depth = _filled(relief, relief.depth, value, budget)
    if depth is None or not mounds:
        return depth
    depth = _filled(relief, _mirror(depth), -value, budget)
    return None if depth is None else _mirror(depth)
