"""Turning the solutions on the two sides of a separator into one of the whole piece.

They balance everywhere but on the separator. No residual path leads from a source to it or from it
to a sink, and moving flow among its vertices and the free ones cannot change that.
"""

import numpy as np

from nbflow._base.types import VALUE_LIMIT, IntArray, Stats
from nbflow.core.shortcuts import Shortcuts
from nbflow.embedding.plane import PlaneGraph, trace_faces
from nbflow.planar.borradaile_klein import borradaile_klein
from nbflow.planar.dual import without_cycles
from nbflow.planar.graphs import ANYWHERE, add_edges, both_ends, minor, opposite, reachable
from nbflow.planar.msms.fix import fix_conservation
from nbflow.planar.msms.piece import FREE, ORDINARY, SINK, SOURCE, Piece
from nbflow.planar.msms.separator import Path
from nbflow.planar.pseudoflow import excesses, return_excess, sum_by_tail


def merge(piece: Piece, path: Path, flow: IntArray, shortcuts: Shortcuts, stats: Stats) -> IntArray:
    """Solve a piece, given the flows of both sides of the separator `path`."""
    darts = flow.size
    (graph, capacity, role), flow = _move_roles_off(piece, path, flow)
    excess = excesses(graph, flow)[path.vertices]
    everywhere = np.ones(role.size, np.bool_)
    flow += fix_conservation(graph, capacity - flow, path, excess, everywhere, shortcuts, stats)
    for free in np.flatnonzero(role == FREE).tolist():
        excess = excesses(graph, flow)[path.vertices]
        flow += _drain(graph, capacity - flow, path, excess, free, shortcuts, stats)
        excess = excesses(graph, flow)[path.vertices]  # to fill is to drain the reversed graph
        flow -= _drain(graph, opposite(capacity - flow), path, -excess, free, shortcuts, stats)

    left_over = np.zeros_like(graph.first)
    left_over[path.vertices] = excesses(graph, flow)[path.vertices]
    if left_over.any():
        flow = without_cycles(graph.succ, trace_faces(graph.succ), flow, stats)
        for _ in range(2):  # excess goes back to the sources, and then deficits on to the sinks
            return_excess(graph, flow, left_over)
            flow, left_over = -flow, -left_over
    return flow[:darts]


def _move_roles_off(piece: Piece, path: Path, flow: IntArray) -> tuple[Piece, IntArray]:
    """Hand each role on the path to a new leaf, by an edge that is too wide to be in a cut.

    The edge of a source or sink starts saturated. A free vertex has to leave the path too, or it
    would lose its excess in the end, which opens a residual path to it from a source.
    """
    graph, capacity, role = piece
    holders = path.vertices[role[path.vertices] != ORDINARY]
    held = role[holders]
    wide = 1 + sum_by_tail(graph, capacity + opposite(capacity))[holders]
    tail, leaf_capacity, leaf_flow = np.empty((3, 2 * holders.size), np.int64)
    tail[::2], tail[1::2] = holders, np.arange(role.size, role.size + holders.size)
    leaf_capacity[::2], leaf_capacity[1::2] = wide * (held != SOURCE), wide * (held != SINK)
    leaf_flow[::2] = leaf_capacity[::2] - leaf_capacity[1::2]
    leaf_flow[1::2] = -leaf_flow[::2]
    role = np.concatenate((role, held))
    role[holders] = ORDINARY
    graph = add_edges(graph, tail, np.full_like(tail, ANYWHERE), holders.size)
    capacity = np.concatenate((capacity, leaf_capacity))
    return Piece(graph, capacity, role), np.concatenate((flow, leaf_flow))


def _drain(
    graph: PlaneGraph,
    residual: IntArray,
    path: Path,
    excess: IntArray,
    free: int,
    shortcuts: Shortcuts,
    stats: Stats,
) -> IntArray:
    """A flow that takes all the excess it can from the path to a free vertex, and makes no deficit.

    It keeps to the region that the excess reaches, which holds no deficit and no earlier free
    vertex. First the path sends what it likes; what it turns out not to have is taken back.
    """
    flow, passable = np.zeros_like(residual), residual > 0
    region = reachable(graph, passable, path.vertices[excess > 0])
    if not region[free]:
        return flow
    on_path = np.zeros_like(region)
    on_path[path.vertices] = True
    backward = opposite(passable & region[graph.tail]) & ~on_path[graph.tail]
    feeds = reachable(graph, backward, np.array([free], np.int64))
    part, darts, image = minor(
        graph, both_ends(graph, feeds) & ~both_ends(graph, on_path), path.darts
    )
    ends = image[path.vertices[0]], image[free]
    flow[darts] = borradaile_klein(
        part, residual[darts], *ends, limit=VALUE_LIMIT, stats=stats
    ).flow
    sent = excesses(graph, flow)[path.vertices]
    flow += fix_conservation(graph, residual - flow, path, excess + sent, region, shortcuts, stats)

    deficit = -excesses(graph, flow)
    deficit[path.vertices] -= np.maximum(excess, 0)
    if deficit.max() <= 0:
        return flow
    backflow = without_cycles(graph.succ, trace_faces(graph.succ), -flow, stats)
    return_excess(graph, backflow, deficit)
    return -backflow
