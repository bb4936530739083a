"""Moving flow among the vertices of a path, until none with an excess can reach one with a deficit.

The edges of the path start out unbounded, and lose their capacity one by one. What an edge then
leaves over at its tail is sent on to its head, as far as it fits, by Hassin's shortest paths in the
dual. Off the path all this adds up to a circulation, so only the potentials of the faces beside
the path are kept, and each search is an FR-Dijkstra on their dense distance graph.
"""

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import VALUE_LIMIT, BoolArray, IntArray, Stats
from nbflow.core.shortcuts import Shortcuts
from nbflow.embedding.plane import PlaneGraph, trace_faces
from nbflow.planar.dual import circulation, dual_tree
from nbflow.planar.graphs import both_ends, minor, opposite, reachable
from nbflow.planar.msms.distances import dense_distances
from nbflow.planar.msms.monge_heap import MongeHeaps, fr_dijkstra, new_heaps
from nbflow.planar.msms.separator import Path

# Blocks narrower than 2**LOWEST_LEVEL, and ranges up to SCAN_LIMIT long, are faster to scan.
LOWEST_LEVEL, SCAN_LIMIT = 6, 1024
_LABELS_PER_SLICE = 200_000


def fix_conservation(
    graph: PlaneGraph,
    residual: IntArray,
    path: Path,
    excess: IntArray,
    region: BoolArray,
    shortcuts: Shortcuts,
    stats: Stats,
    *,
    free_end: bool = False,
) -> IntArray:
    """The flow to add, given the excess of each vertex of the path. It balances everywhere else.

    Only `region` takes part: no residual dart may leave it, and the path must reach all of it.
    As a shortcut it shrinks to the vertices on residual paths from an excess to a deficit.
    With `free_end` the last vertex counts as both, and has whatever the others need.
    """
    flow = np.zeros_like(residual)
    excess = excess * region[path.vertices]
    gives, takes = excess > 0, excess < 0
    if free_end and excess.any():
        gives[-1] = takes[-1] = True
    if not (gives.any() and takes.any()):
        return flow
    if shortcuts.narrow_fixing:
        passable = residual > 0
        region = reachable(graph, passable, path.vertices[gives])
        passable = opposite(passable & region[graph.tail])
        region &= reachable(graph, passable, path.vertices[takes])
    stays = region[path.vertices]
    if np.count_nonzero(stays) < 2:
        return flow
    joins = stays[1:] & np.logical_or.accumulate(stays[:-1])
    keep = both_ends(graph, region)
    keep[path.darts >> 1] = joins
    part, darts, image = minor(graph, keep, path.darts[~joins])
    path = Path(image[path.vertices[stays]], np.searchsorted(darts, path.darts[joins]))
    flow[darts] = flow_along_path(part, residual[darts], path, excess[stays], shortcuts, stats)
    return flow


def flow_along_path(
    graph: PlaneGraph,
    residual: IntArray,
    path: Path,
    excess: IntArray,
    shortcuts: Shortcuts,
    stats: Stats,
) -> IntArray:
    """`fix_conservation` for the whole of a connected graph, in O(n log n + k**2 log**2 k)."""
    faces, length = trace_faces(graph.succ), residual.copy()
    length[path.darts] = length[path.darts ^ 1] = VALUE_LIMIT
    dense = dense_distances(graph, faces, length, path, stats)
    heaps = new_heaps(dense.matrix, *((LOWEST_LEVEL, SCAN_LIMIT) if shortcuts.scans else (0, 1)))
    twin = np.arange(dense.faces.size, dtype=np.int64)
    edges, stride = path.darts.size, _LABELS_PER_SLICE // twin.size + 1
    for start in range(0, edges, stride):
        checkpoint("msms")
        runs, pops = _close_edges(heaps, twin, excess, start, min(start + stride, edges))
        stats["fr_dijkstra_runs" if len(heaps.segments) > heaps.lowest else "dense_runs"] += runs
        stats["dense_pops"] += pops
    roots, first = np.unique(dense.faces, return_index=True)
    labels = heaps.minima.potential[first]
    tree = dual_tree(graph.succ, faces, length, roots, stats, labels=labels - labels.min())
    flow = circulation(faces, tree.distance)
    flow[path.darts] = flow[path.darts ^ 1] = 0
    return flow


@bare_kernel
def _close_edges(
    heaps: MongeHeaps, twin: IntArray, excess: IntArray, start: int, stop: int
) -> tuple[int, int]:
    """Take the capacity from some edges of the path. Returns the searches run and their pops.

    The circulation of the potentials also runs along the path, where it is not real: it is the
    excess that each edge's tail has handed on. A closed edge makes its two faces twins, which
    keeps that amount as it is.
    """
    potential = heaps.minima.potential
    runs = pops = 0
    for left in range(start, stop):
        right = twin.size - 1 - left
        over = excess[left] + potential[left] - potential[right]
        if left:
            over -= potential[left - 1] - potential[right + 1]
        if over:
            source, target = (left, right) if over > 0 else (right, left)
            pops += fr_dijkstra(heaps, twin, source, target, abs(over))
            runs += 1
            for face in range(twin.size):
                potential[face] += heaps.label[face] - heaps.label[0]  # so that they do not drift
        twin[left], twin[right] = right, left
    return runs, pops
