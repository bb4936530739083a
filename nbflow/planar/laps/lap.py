"""One lap: relax the seam, then run Dijkstra over the rest of the dual.

Between laps every arc off the seam is feasible. So a lap can order nodes by how far their labels
fall, visits only those that do fall, and may stop at any depth if it raises them all by that depth.
"""

from typing import Any

import numpy as np

from nbflow._jit import bare_kernel, inline_kernel
from nbflow._prefetch import prefetch
from nbflow.embedding.edges import AHEAD
from nbflow.embedding.packed import Embedding
from nbflow.planar.laps.dual import Dual, all_listed, note
from nbflow.planar.laps.seam import BLOCKED, Seam
from nbflow.structures.radix import RadixQueue, clear, overflowed, pop, push

_TOP = 2**62  # a node's key is _TOP less the fall of its label


@inline_kernel
def _lower(dual: Dual, queue: RadixQueue, q: Any, label: int, origin: Any) -> None:
    node = dual.nodes[q]
    if node["label"] == node["base"]:
        note(dual.lowered, q)
    node["label"], node["origin"] = label, origin
    push(queue, _TOP + label - node["base"], q)


@bare_kernel
def relax_seam(dual: Dual, seam: Seam, queue: RadixQueue, value: int) -> bool:
    """Start a lap for a flow of `value`. False if no label falls, so that the value is feasible."""
    clear(queue)
    for a in range(seam.size):
        arc = seam[a]
        label = dual.nodes[arc["tail"]]["base"] + arc["length"] + (value if a & 1 else -value)
        if label < dual.nodes[arc["head"]]["label"]:
            arc["seed"] = label
            _lower(dual, queue, np.uint32(arc["head"]), label, np.int32(a))
    return dual.lowered[0] > 0


@bare_kernel
def spread(embedding: Embedding, dual: Dual, seam: Seam, queue: RadixQueue) -> tuple[int, int]:
    """Settle nodes until none is left, or a path comes round to the seam arc that it began with.

    That closes a cut, which the value exceeds by the fall of the node. Returns this excess (0 if
    there is none, -1 if the queue was too small) and the number of arcs scanned.
    """
    start, darts, faces = embedding.start, embedding.darts, np.uint32(embedding.face_dart.size)
    nodes, length, offset = dual.nodes, dual.length, dual.offset
    work = 0
    while not overflowed(queue):
        key, p = pop(queue)
        if key < 0:
            return 0, work
        label, origin = np.int64(nodes[p]["label"]), nodes[p]["origin"]
        if key != _TOP + label - nodes[p]["base"]:
            continue
        if seam[np.uint32(origin)]["tail"] == p and not origin & 1:
            return _TOP - key, work
        if p >= faces:
            for corner in range(start[p - faces], start[p - faces + 1]):
                q = darts[corner]["right"]
                if offset[corner] != BLOCKED and label + offset[corner] < nodes[q]["label"]:
                    _lower(dual, queue, q, label + offset[corner], origin)
                work += 1
            continue
        first = d = np.uint32(nodes[p]["data"])
        while True:
            work += 1
            q, v = darts[d]["left"], darts[d]["head"]
            if label + length[d] < nodes[q]["label"]:
                _lower(dual, queue, q, label + length[d], origin)
            d = darts[d]["next"]
            vertex = nodes[faces + v]
            offer = label + vertex["data"]
            if vertex["data"] < 0:
                offer = label + ~vertex["data"] - offset[d]
                if offset[d] != BLOCKED and offer < vertex["label"]:
                    _lower(dual, queue, np.uint32(faces + v), offer, origin)
            elif offer < vertex["label"]:
                # All corners get the same offer, so the vertex need not wait in the queue.
                if vertex["label"] == vertex["base"]:
                    note(dual.lowered, np.uint32(faces + v))
                vertex["label"] = offer
                for slot in range(start[v], start[v + np.uint32(1)]):
                    dart = darts[np.uint32(slot)]
                    prefetch(darts, dart["next"])
                    prefetch(length, dart["next"])
                    prefetch(nodes, faces + dart["head"])
                    if offer < nodes[dart["right"]]["label"]:
                        _lower(dual, queue, dart["right"], offer, origin)
            if d == first:
                break
    return -1, work


@bare_kernel
def commit(dual: Dual, seam: Seam, excess: int) -> int:
    """End a lap, taking `excess` off every fall. Returns the lowest label that it left."""
    nodes, lowered = dual.nodes, dual.lowered
    for a in range(seam.size):
        tail = nodes[seam[a]["tail"]]
        if tail["label"] + excess < tail["base"]:
            seam[a]["previous"] = tail["origin"]
            seam[a]["gap"] = tail["label"] - seam[tail["origin"]]["seed"]
    listed, lowest = all_listed(lowered), 0
    for i in range(lowered[0] if listed else nodes.size):
        q = np.uint32(lowered[i + 1] if listed else i)
        if listed and i + AHEAD < lowered[0]:
            prefetch(nodes, lowered[i + AHEAD])
        label = min(nodes[q]["label"] + excess, nodes[q]["base"])
        if listed and nodes[q]["base"] == 0 and label < 0:
            note(dual.changed, q)
        nodes[q]["label"] = nodes[q]["base"] = label
        lowest = min(lowest, label)
    if not listed:
        dual.changed[0] = dual.changed.size
    lowered[0] = 0
    return lowest
