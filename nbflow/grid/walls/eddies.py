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
from nbflow._base.threads import in_parts
from nbflow._base.types import INF, BoolArray, IntArray
from nbflow.grid.walls import room
from nbflow.grid.walls.depths import MIRROR, Relief
from nbflow.grid.walls.gates import Gates, gate_of
from nbflow.grid.walls.mounds import level_mounds
from nbflow.grid.walls.room import has_room
from nbflow.structures.batch_queue import BLOCK, BatchQueue, count, push, take

_HEAD, _TAIL, _BRIMS, _TIME = range(4)
_BATCH = 16  # brims that spill together, at most
_SHARE = 256  # and at most this part of them: a hollow that is filled too high is filled again
_CHUNK = 64  # faces whose cache misses overlap
_WAITS = 16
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
    ways: IntArray
    state: IntArray


@inline_kernel
def _margin(gates: Gates) -> int:
    """Room in the front for the steps of one chunk, and the links of one gate."""
    return 4 * _CHUNK + gates.head.size + BLOCK + _BATCH


@inline_kernel
def _wet(ground: IntArray, water: IntArray, face: int, level: int, dry_from: int) -> int:
    """Offer a level to a face. 1 if it takes it, and _WAITS if it lies below `dry_from`."""
    own, old = ground[unsigned(face)], water[unsigned(face)]
    offer = max(own, level)
    better, allowed = (offer - old) >> 63, (dry_from - 1 - own) >> 63
    water[unsigned(face)] = old + ((offer - old) & better & allowed)
    return better & (_WAITS ^ (allowed & (_WAITS | 1)))


@inner_kernel
def _spread(flood: _Flood, faces: NDArray[np.uint32], brims: int) -> None:
    """Note in `ways` which neighbours each face reaches. A gate is only marked, as -1 or -2."""
    ground, water, a, b = flood.ground, flood.water, flood.steps[0], flood.steps[1]
    for i in range(faces.size):
        face = signed(faces[i])
        prefetch(water, face + b)
        prefetch(water, face - b)
        prefetch(ground, face + b)
        prefetch(ground, face - b)
        prefetch(flood.is_gate, face)
    for i in range(faces.size):
        face = signed(faces[i])
        level = water[unsigned(face)]
        spilling = signed((i < brims) | (level > ground[unsigned(face)]))
        if flood.is_gate[unsigned(face)]:
            flood.ways[i] = ~spilling
            continue
        dry = level & (spilling - 1)
        found = _wet(ground, water, face + a, level, dry)
        found |= _wet(ground, water, face + b, level, dry) << 1
        found |= _wet(ground, water, face - a, level, dry) << 2
        flood.ways[i] = found | _wet(ground, water, face - b, level, dry) << 3


@inner_kernel
def _leave_gate(
    flood: _Flood, front: NDArray[np.uint32], tail: int, face: int, spilling: int
) -> tuple[int, int]:
    """Returns the new end of the front, and the ways as `_spread` would note them."""
    gates, level, ways = flood.gates, flood.water[face], 0
    gate = gate_of(gates.node, face)
    for way in range(4):
        if not gates.closed[gate] >> way & 1:
            other = face + flood.steps[way]
            ways |= _wet(flood.ground, flood.water, other, level, level & (spilling - 1)) << way
    for link in range(gates.first[gate], gates.first[gate + 1]):
        other, offer = gates.node[gates.head[link]], level + flood.turn * gates.winding[link]
        found = _wet(flood.ground, flood.water, other, offer, offer & (spilling - 1))
        front[tail], tail, ways = other, tail + (found & 1), ways | found & _WAITS
    return tail, ways


@inline_kernel
def _holds_back(flood: _Flood, face: int) -> bool:
    if flood.is_gate[unsigned(face)]:
        return True
    level, found = flood.water[unsigned(face)], False
    for way in range(4):
        other = unsigned(face + flood.steps[way])
        found |= max(flood.ground[other], level) < flood.water[other]
    return found


@bare_kernel
def _flood(flood: _Flood, front: NDArray[np.uint32], queue: BatchQueue, budget: int) -> int:
    """Spread until all is reached, or the budget or the room is spent. Counts the faces.

    The front starts with the brims that spill, and so does any face that is under water.
    """
    state, water, waiting = flood.state, flood.water, flood.waiting
    a, b = flood.steps[0], flood.steps[1]
    head, tail, brims, time = state[_HEAD], state[_TAIL], state[_BRIMS], state[_TIME]
    last, work, period = front.size - _margin(flood.gates), 0, abs(flood.turn)
    while work < budget and tail < last and has_room(queue, _MOST_WAITING) and time < _LATEST:
        held = signed(0)
        while head < tail < last and held < _MOST_WAITING - _CHUNK and work < budget:
            faces = front[head : min(head + _CHUNK, tail)]
            _spread(flood, faces, brims - head)
            for i in range(faces.size):
                face, ways = signed(faces[i]), flood.ways[i]
                if ways < 0 and tail >= last:
                    ways = _WAITS
                elif ways < 0:
                    tail, ways = _leave_gate(flood, front, tail, face, ~ways)
                front[unsigned(tail)], tail = face + a, tail + (ways & 1)
                front[unsigned(tail)], tail = face + b, tail + (ways >> 1 & 1)
                front[unsigned(tail)], tail = face - a, tail + (ways >> 2 & 1)
                front[unsigned(tail)], tail = face - b, tail + (ways >> 3 & 1)
                waiting[unsigned(held)], held = face, held + (ways >= _WAITS)
            head, work = head + faces.size, work + faces.size
        for i in range(held):
            if _holds_back(flood, signed(waiting[i])):
                level = water[waiting[i]]
                push(queue, level if level >= time else time + (level - time) % period, waiting[i])
        if head == tail:
            head, time = signed(0), INF
            tail = brims = take(queue, flood.batch, min(count(queue) // _SHARE + 1, _BATCH))
            for i in range(brims):
                time, front[i] = min(time, flood.batch[i, 0]), flood.batch[i, 1]
    state[_HEAD], state[_TAIL], state[_BRIMS], state[_TIME] = head, tail, brims, time
    return work


@bare_kernel
def _drown(ground: IntArray, water: IntArray, low: int, high: int) -> None:
    for face in range(low, high):
        water[unsigned(face)] = INF if ground[unsigned(face)] else 0


def _fill(relief: Relief, water: IntArray, turn: int, budget: float) -> bool:
    ground = relief.depth
    in_parts(ground.size, ground.size, _drown, ground, water)
    water[relief.anchor] = ground[relief.anchor]
    is_gate = np.zeros(ground.size, bool)
    is_gate[relief.gates.node] = True
    waiting, batch = np.empty(_MOST_WAITING + 1, np.uint32), np.empty((BLOCK + _BATCH, 2), np.int64)
    state = np.array([0, 1, 0, 0])
    flood = _Flood(
        ground,
        water,
        is_gate,
        relief.steps,
        relief.gates,
        turn,
        waiting,
        batch,
        np.empty(_CHUNK, np.int64),
        state,
    )
    front, queue, done = np.array([relief.anchor], np.uint32), room.queue_with_room(0), 0
    while (live := front[state[_HEAD] : state[_TAIL]]).size or count(queue):
        if done > budget or state[_TIME] >= _LATEST:
            return False
        checkpoint("taking cycles out of the flow", min(done / ground.size, 1))
        size = 2 * live.size + _margin(relief.gates) + 8 * room.FIRST_ROOM
        front = front if front.size >= size else np.empty(2 * size, np.uint32)
        state[_BRIMS] -= state[_HEAD]
        front[: live.size], state[_HEAD], state[_TAIL] = live, 0, live.size
        queue = room.queue_with_room(_MOST_WAITING, queue)
        done += _flood(flood, front, queue, room.SLICE)
    return True


def without_eddies(
    relief: Relief, value: int, mounds: bool, passes: float, spare: IntArray
) -> IntArray | None:
    """The depths without hollows, and if there may be `mounds`, those. None if it gave up.

    Uses the memory of `spare` if it is large enough, since fresh pages are slow.
    """
    depth, budget = relief.depth, passes * relief.depth.size
    water = spare[: depth.size] if spare.size >= depth.size else np.empty_like(depth)
    if mounds and not level_mounds(relief, value):  # upside down they are hollows
        np.subtract(MIRROR, depth, out=depth, where=depth > 0)
        if not _fill(relief, water, -value, budget):
            return None
        np.subtract(MIRROR, water, out=depth, where=depth > 0)
    return water if _fill(relief, water, value, budget) else None
