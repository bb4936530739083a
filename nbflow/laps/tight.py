"""A shortcut that ends a lap early: walk back from a node along arcs that have no slack.

A fall passes along such arcs undiminished, to a tree of nodes that may be most of the dual. The
way back from one of them is a single path.
"""

from nbflow._base.intrinsics import signed
from nbflow._base.jit import inner_kernel
from nbflow.embedding.packed import Embedding, twin
from nbflow.laps.ring_dual import Dual, vertex_capacity
from nbflow.laps.seam import BLOCKED

_LONGEST = 16384  # arcs looked at; the walk may also circle on arcs of length 0


@inner_kernel
def tight_fall(embedding: Embedding, dual: Dual, node: int, origin: int) -> int:
    """How far `node` is sure to fall in this lap on a path from seam arc `origin`; 0 if unknown."""
    start, darts, faces = embedding.start, embedding.darts, embedding.face_dart.size
    nodes, offset, work = dual.nodes, dual.offset, 0
    while node >= 0 and work < _LONGEST:
        base = nodes[node]["base"]
        if nodes[node]["label"] < base:
            return base - nodes[node]["label"] if nodes[node]["origin"] == origin else 0
        before = -1
        if node >= faces:
            capacity = vertex_capacity(nodes[node])
            for d in range(start[node - faces], start[node - faces + 1]):
                face, work = signed(darts[d]["right"]), work + 1
                if offset[d] != BLOCKED and nodes[face]["base"] + capacity - offset[d] == base:
                    before = face
        else:
            d = first = signed(nodes[node]["data"])
            while True:
                face, vertex = signed(darts[d]["left"]), signed(faces + darts[d]["head"])
                if nodes[face]["base"] + dual.length[twin(start, darts, d)] == base:
                    before = face
                    break
                d, work = signed(darts[d]["next"]), work + 1
                if offset[d] != BLOCKED and nodes[vertex]["base"] + offset[d] == base:
                    if nodes[vertex]["base"] < 0:  # else nothing has lowered it: a dead end
                        before = vertex
                if d == first:
                    break
        node, work = before, work + 1
    return 0
