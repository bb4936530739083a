"""Cancel the flow cycles of a ring flow, so that it still fits the rings.

Cancelling in the network itself could leave a vertex overfull that is no saddle. So the cycles are
cancelled in the ring graph, by dual distances from a root face: a dart's length is the flow on its
reverse, and a ring arc's is its residual capacity. That removes the cycles that turn one way; the
same on the negated flow removes the others.
"""

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IntArray
from nbflow.embedding.packed import Embedding
from nbflow.laps.lap import new_scratch, relax_seam, spread
from nbflow.laps.ring_dual import Dual, Values, label_flow, vertex_capacity
from nbflow.laps.seam import entrances


@bare_kernel
def _load(embedding: Embedding, dual: Dual, flow: Values, sign: int) -> None:
    """Set the lengths for `sign * flow`, and labels of 0. The vertices keep their capacities."""
    start, nodes, faces = embedding.start, dual.nodes, embedding.face_dart.size
    for q in range(nodes.size):
        nodes[q]["label"] = nodes[q]["base"] = 0
    for d in range(flow.size):
        dual.length[d] = max(-sign * flow[d], 0)
    for v in range(start.size - 1):
        capacity = vertex_capacity(nodes[faces + v])
        if capacity < dual.unbounded:
            total = highest = 0
            for d in range(start[v], start[v + 1]):
                total += sign * flow[unsigned(d)]
                highest = max(highest, total)
            for d in range(start[v], start[v + 1]):
                dual.offset[unsigned(d)] = highest
                if highest:
                    nodes[faces + v]["data"] = ~capacity
                highest -= sign * flow[unsigned(d)]


def unwind_cycles(
    embedding: Embedding, dual: Dual, flow: Values, roots: IntArray, sign: int, budget: int
) -> None:
    """Cancel the cycles that turn clockwise (`sign` +1) or the other way (-1), or give up after
    `budget` work. `roots` has a vertex with a dart in each component that carries flow.

    The dual is used as scratch, and is void afterwards.
    """
    depth = dual.unbounded // 8  # distances stop there, which is still feasible
    seam, room = entrances(embedding.darts["right"][embedding.start[roots]], depth), dual.nodes.size
    while budget > 0:
        checkpoint("cancelling cycles")
        _load(embedding, dual, flow, sign)
        scratch = new_scratch(room)
        relax_seam(dual, seam, scratch, 0, False)
        excess, _, work = spread(embedding, dual, seam, scratch, budget)
        if excess == 0:
            flow += sign * label_flow(embedding, dual)
            return
        room, budget = 4 * room, budget - work
