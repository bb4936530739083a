"""The dual arcs that cross a path from a source to a sink.

Pushing `value` along the path shortens each arc by ``value * winding``. The node of a vertex on the
path lies to its left, so its corners on the right are crossings too. The value is feasible exactly
when no dual cycle is then negative.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.intrinsics import signed
from nbflow._base.jit import bare_kernel, inner_kernel
from nbflow._base.types import IdArray
from nbflow.embedding.packed import Embedding, twin
from nbflow.laps.ring_dual import Dual, vertex_capacity

BLOCKED = -1  # the offset of a corner on the open seam

# Arcs come in pairs: an even one winds +1, right to left, and the next is its reverse.
# slot: the dart or corner. seed: the label that the arc gave its head in this lap.
# previous, gap: a path of that length leads from the head of that seam arc to this one's tail.
# closes: its tail, if a path to it from this seed closes a cut that exceeds by its fall; else -1.
SEAM_ARC = np.dtype(
    [(name, "i4") for name in ("tail", "head", "slot", "previous", "visit", "closes")]
    + [(name, "i8") for name in ("length", "seed", "gap")],
    True,
)
Seam = NDArray[Any]


@inner_kernel
def _set_pair(seam: Seam, i: int, right: int, left: int, slot: int, over: int, back: int) -> None:
    seam[i]["tail"] = seam[i + 1]["head"] = right
    seam[i]["head"] = seam[i + 1]["tail"] = left
    seam[i]["slot"] = seam[i + 1]["slot"] = slot
    seam[i]["previous"] = seam[i + 1]["previous"] = -1
    seam[i]["length"], seam[i + 1]["length"] = over, back


@bare_kernel
def _take_arcs(embedding: Embedding, dual: Dual, path: IdArray, seam: Seam) -> int:
    start, darts, faces = embedding.start, embedding.darts, embedding.face_dart.size
    count = 0
    for i in range(path.size):
        d = signed(path[i])
        back, v = twin(start, darts, d), signed(darts[d]["head"])
        right, left = signed(darts[d]["right"]), signed(darts[d]["left"])
        over, under = signed(dual.length[d]), signed(dual.length[back])
        _set_pair(seam, signed(count), right, left, d, over, under)
        count += 2
        dual.length[d] = dual.length[back] = dual.unbounded
        capacity = vertex_capacity(dual.nodes[faces + v])
        if i + 1 == path.size or capacity == dual.unbounded:
            continue
        dual.nodes[faces + v]["data"] = ~capacity
        corner = back
        while corner != path[i + 1]:
            corner = corner + 1 if corner + 1 < start[v + 1] else signed(start[v])
            right, offset = signed(darts[corner]["right"]), signed(dual.offset[corner])
            _set_pair(seam, signed(count), right, faces + v, corner, capacity - offset, offset)
            count += 2
            dual.offset[corner] = BLOCKED
    return count


def open_seam(embedding: Embedding, dual: Dual, path: IdArray) -> Seam:
    """Take the arcs that cross `path` out of the dual, so that the rest is a disc."""
    inner = embedding.darts["head"][path[:-1]]
    corners = int((embedding.start[inner + 1] - embedding.start[inner]).sum())
    seam = np.empty(2 * (path.size + corners), SEAM_ARC)
    return seam[: _take_arcs(embedding, dual, path, seam)]


def entrances(faces: IdArray, depth: int) -> Seam:
    """A seam whose arcs lower these faces by `depth`, and cannot close a cycle."""
    seam = np.zeros(2 * faces.size, SEAM_ARC)
    seam["previous"] = -1
    seam["head"][1::2], seam["length"][1::2] = faces, -depth
    return seam


@bare_kernel
def close_seam(embedding: Embedding, dual: Dual, seam: Seam, value: int) -> None:
    """Put the arcs back, with `value` pushed along the path."""
    for i in range(0, seam.size, 2):
        slot = signed(seam[i]["slot"])
        if seam[i]["head"] >= embedding.face_dart.size:
            dual.offset[slot] = seam[i + 1]["length"] + value
        else:
            dual.length[slot] = seam[i]["length"] - value
            dual.length[twin(embedding.start, embedding.darts, slot)] = (
                seam[i + 1]["length"] + value
            )


@bare_kernel
def least_cycle_ratio(seam: Seam, value: int) -> int:
    """`value`, or less if `previous` closes a dual walk that costs less for each time it winds."""
    for a in range(seam.size):
        seam[a]["visit"] = -1
    for first in range(seam.size):
        a = first
        while a >= 0 and seam[a]["visit"] < 0:
            seam[a]["visit"] = first
            a = seam[a]["previous"]
        if a < 0 or seam[a]["visit"] != first:
            continue
        cost, winding, magnitude, b = 0, 0, 0.0, a
        while True:
            cost += seam[b]["length"] + seam[b]["gap"]
            magnitude += abs(float(seam[b]["length"])) + abs(float(seam[b]["gap"]))
            winding += 1 - 2 * (b & 1)
            b = seam[b]["previous"]
            if b == a:
                break
        if winding > 0 and magnitude < 2.0**62:  # else the sum may have wrapped
            value = min(value, cost // winding)
    return value
