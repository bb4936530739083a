"""Level the mounds of depth that a late drop of the value leaves behind.

A label hangs on a lower one, unless it was made across the seam for a larger value. So each mound
has its top on the seam, and a search down from there finds the pass that leads to deeper ground.
That costs only the mounds' area, where a flood from the wall would visit every face.
"""

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.types import ByteArray, IntArray
from nbflow.grid.walls.depths import MIRROR, Relief
from nbflow.grid.walls.gates import Gates, gate_of
from nbflow.structures.batch_queue import BLOCK, BatchQueue, clear, new_queue, push, take

MOUND_ROOM = 2**16  # faces in one mound, beside a sixteenth of all

# A face's mark: 0, _DRAINS, or during a search, _HOME plus how often its path crossed the seam.
_DRAINS, _HOME, _MOST_TURNS = 1, 128, 16


@inner_kernel
def _find_pass(
    depth: IntArray,
    steps: IntArray,
    gates: Gates,
    turn: int,
    marks: ByteArray,
    seen: NDArray[np.uint32],
    queue: BatchQueue,
    batch: IntArray,
) -> tuple[int, int]:
    """From ``seen[0]``, deepest first. Returns the label of the pass, or -1, and the faces seen."""
    clear(queue)
    push(queue, MIRROR - depth[seen[0]], signed(seen[0]))
    marks[seen[0]], size = _HOME, 1
    while True:
        taken = take(queue, batch, signed(1))
        if taken == 0:
            return -1, size
        for i in range(taken):
            label, face = batch[i, 0], batch[i, 1]
            gate, closed, first, links = gate_of(gates.node, face), 0, 0, 0
            if gates.node[gate] == face:
                closed, first = gates.closed[gate], gates.first[gate]
                links = gates.first[gate + 1] - first
            for way in range(4 + links):
                mark = signed(marks[face])
                if way >= 4:
                    other = gates.node[gates.head[first + way - 4]]
                    mark += gates.winding[first + way - 4]
                else:
                    other = face + steps[way]
                    if closed >> way & 1 or not depth[other]:
                        continue
                if marks[other] == mark:
                    continue
                key = MIRROR - depth[other] + (mark - _HOME) * turn
                if key < label:
                    return label, size
                if marks[other] > _DRAINS or size == seen.size or abs(mark - _HOME) > _MOST_TURNS:
                    return -1, size
                marks[other], seen[size], size = mark, other, size + 1
                push(queue, key, other)


@bare_kernel
def _level(
    depth: IntArray,
    steps: IntArray,
    gates: Gates,
    turn: int,
    tops: IntArray,
    marks: ByteArray,
    seen: NDArray[np.uint32],
    queue: BatchQueue,
    batch: IntArray,
) -> bool:
    work = 0
    for top in tops:
        if marks[top] == _DRAINS:
            continue
        seen[0] = top
        label, size = _find_pass(depth, steps, gates, turn, marks, seen, queue, batch)
        work += size
        if label < 0 or work > 8 * seen.size:
            return False
        for face in seen[:size]:
            level = MIRROR - label + (signed(marks[face]) - _HOME) * turn
            marks[face] = _DRAINS if depth[face] >= level else 0
            depth[face] = min(depth[face], level)
    return True


def level_mounds(relief: Relief, value: int) -> bool:
    """False if some are left: one that is large, or that reaches round to itself."""
    depth, room = relief.depth, max(MOUND_ROOM + relief.depth.size // 16, 1)
    marks, seen = np.zeros(depth.size, np.uint8), np.empty(room, np.uint32)
    scratch = marks, seen, new_queue(room), np.empty((BLOCK + 1, 2), np.int64)
    return _level(depth, relief.steps, relief.gates, value, relief.seam_faces, *scratch)
