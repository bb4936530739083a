"""Hassin's lap from both ends, on two threads.

If the seam runs along one face, the cheapest cut is a shortest dual path from the seam to that
face. One search leaves the seam; another leaves the face, in the dual with its arcs reversed. Once
their radii add up to the length of a path that they have found, it is a shortest one. Each
distance, cut off at its radius, gives feasible labels. So does the sum, as the balls are disjoint.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.threads import both, in_parts
from nbflow._base.types import IdArray
from nbflow.embedding.packed import Embedding, twin, twins
from nbflow.laps.lap import UNFINISHED, Scratch, frontier, new_scratch, relax_seam, spread
from nbflow.laps.outline import cut_at, trace_back
from nbflow.laps.ring_dual import Dual, vertex_capacity
from nbflow.laps.seam import Seam, entrances
from nbflow.structures.batch_queue import overflowed

LARGE_DUAL = 2**19  # darts; a smaller one is searched before a second search is set up
_TURN = 32  # between looks at the frontiers, each search scans this part of the darts
_SETUP_TURNS = 4  # reversing the dual takes about this long


class Lap(NamedTuple):
    """What `spread` returns, and the cut if it was traced."""

    excess: int
    closing: int
    work: int
    outline: IdArray | None = None


class _Search(NamedTuple):
    dual: Dual
    seam: Seam
    scratch: Scratch
    depth: int  # a node's distance is its label plus this


def can_meet(embedding: Embedding, seam: Seam) -> bool:
    return embedding.darts.size >= LARGE_DUAL and bool((seam["tail"][::2] == seam["tail"][0]).all())


@bare_kernel
def _reverse_arcs(embedding: Embedding, dual: Dual, mirror: Dual) -> None:
    """A vertex still costs its capacity to enter, so its label there includes that capacity."""
    for q in range(dual.nodes.size):
        node = mirror.nodes[q]
        node["label"] = node["base"] = node["origin"] = 0
        node["data"] = dual.nodes[q]["data"]
    for d in range(dual.length.size):
        mirror.length[d] = dual.length[unsigned(twin(embedding.start, embedding.darts, signed(d)))]


def _search_backwards(embedding: Embedding, forward: _Search) -> _Search:
    dual, depth = forward.dual, 2 * forward.depth  # so that any vertex that matters gets a label
    mirror = dual._replace(
        nodes=np.empty_like(dual.nodes),
        length=np.empty_like(dual.length),
        lowered=np.ones(2, np.int32),  # no list is kept
    )
    _reverse_arcs(embedding, dual, mirror)
    seam, scratch = entrances(forward.seam["tail"][:1], depth), new_scratch(dual.nodes.size)
    relax_seam(mirror, seam, scratch, 0, False)
    return _Search(mirror, seam, scratch, depth)


@bare_kernel
def _add_distances(
    forward: _Search, backward: _Search, faces: int, radii: tuple[int, int], low: int, high: int
) -> None:
    """Leave the forward dual with labels for a flow of the sum of `radii`."""
    near, far = radii
    for q in range(low, high):
        node = forward.dual.nodes[q]
        capacity = vertex_capacity(node) if q >= faces else 0
        label = 0
        if q < faces or capacity < near + far:
            come = min(node["label"] + forward.depth, near)
            to_go = min(backward.dual.nodes[q]["label"] + backward.depth - capacity, far)
            label = come - near - to_go
        node["label"] = node["base"] = label


def _outline(
    embedding: Embedding, forward: _Search, backward: _Search, node: int, closing: int
) -> IdArray | None:
    arc = forward.seam[closing]
    come = trace_back(embedding, forward.dual, node, int(arc["head"]))
    to_go = trace_back(embedding, backward.dual, node, int(arc["tail"]))
    if come is None or to_go is None:
        return None
    # The trails may touch before `node`, and a cycle with a loop has no two sides to fill.
    joint = int(np.isin(come.nodes, to_go.nodes).argmax())
    rest = to_go.cuts[: int((to_go.nodes == come.nodes[joint]).argmax())]
    rest[rest >= 0] = twins(embedding, rest[rest >= 0])
    return np.concatenate((cut_at(embedding, arc), come.cuts[:joint], rest))


def _meet(embedding: Embedding, forward: _Search, backward: _Search, work: int) -> Lap | None:
    """End the lap if the searches have met. A shortest path has a node on the forward frontier."""
    (nodes, fall), (_, other_fall) = frontier(forward.scratch), frontier(backward.scratch)
    if not nodes.size:
        return None
    near, far = forward.depth - fall, backward.depth - other_fall
    faces, found = embedding.face_dart.size, forward.dual.nodes[nodes]
    capacity = np.where(nodes < faces, 0, np.maximum(found["data"], ~found["data"]))
    labels = found["label"].astype(np.int64) + backward.dual.nodes["label"][nodes] - capacity
    best = int(labels.argmin())
    value = int(labels[best]) + forward.depth + backward.depth
    if value > near + far or value >= forward.depth:
        return None
    closing, near = int(found["origin"][best]), min(near, value)
    outline = _outline(embedding, forward, backward, int(nodes[best]), closing)
    size = forward.dual.nodes.size
    in_parts(size, size, _add_distances, forward, backward, faces, (near, value - near))
    forward.dual.lowered[0] = 0  # nothing is left to commit
    forward.dual.changed[0] = forward.dual.changed.size
    return Lap(forward.depth - value, closing, work, outline)


def spread_from_both_ends(
    embedding: Embedding, dual: Dual, seam: Seam, scratch: Scratch, value: int, budget: int
) -> Lap:
    """As `spread`, for the first lap from the zero flow, on a seam that `can_meet`."""
    darts, forward = embedding.darts.size, _Search(dual, seam, scratch, value)

    def advance(search: _Search, turns: int = 1) -> Lap:
        quota = turns * darts // _TURN
        return Lap(*spread(embedding, search.dual, search.seam, search.scratch, quota))

    lap = advance(forward)  # alone, so that a cut close at hand costs no second search
    if lap.excess != UNFINISHED:
        return lap
    work = lap.work
    lap, backward = both(
        darts,
        partial(advance, forward, _SETUP_TURNS),
        lambda: _search_backwards(embedding, forward),
    )
    work += lap.work
    while lap.excess == UNFINISHED and work <= budget:
        if overflowed(scratch.queue) or overflowed(backward.scratch.queue):
            break
        if met := _meet(embedding, forward, backward, work):
            return met
        checkpoint("laps")
        lap, back = both(darts, partial(advance, forward), partial(advance, backward))
        work += lap.work + back.work
    return lap._replace(work=work)
