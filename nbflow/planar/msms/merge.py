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
    # Fixing never closes the last vertex, so it leaves a free one there drained and filled.
    end = path.vertices[-1]
    free_end = bool(shortcuts.free_end and piece.role[end] == FREE)
    bound = path.vertices[:-1] if free_end else path.vertices  # those that have to balance
    (graph, capacity, role), flow = _move_roles_off(piece, bound, flow)

    def unbalanced() -> IntArray:
        excess = np.zeros_like(graph.first)
        excess[bound] = excesses(graph, flow)[bound]
        return excess

    everywhere = np.ones(role.size, np.bool_)
    excess = unbalanced()[path.vertices]
    flow += fix_conservation(
        graph, capacity - flow, path, excess, everywhere, shortcuts, stats, free_end=free_end
    )
    for free in np.flatnonzero(role == FREE).tolist():
        if free != end:
            excess = unbalanced()[path.vertices]
            flow += _drain(graph, capacity - flow, path, excess, free, shortcuts, stats)
            excess = unbalanced()[path.vertices]  # to fill is to drain the reversed graph
            flow -= _drain(graph, opposite(capacity - flow), path, -excess, free, shortcuts, stats)
    _settle(graph, flow, unbalanced(), stats)
    return flow[:darts]


def _settle(graph: PlaneGraph, flow: IntArray, excess: IntArray, stats: Stats) -> None:
    """Hand each excess back to the sources, and each deficit on to the sinks.

    Only the flow that leads to an excess, or comes from a deficit, has to be acyclic for that.
    """
    if not excess.any():
        return
    involved = reachable(graph, flow < 0, np.flatnonzero(excess > 0))
    involved |= reachable(graph, flow > 0, np.flatnonzero(excess < 0))
    part, darts, image = minor(graph, both_ends(graph, involved), np.empty(0, np.int64))
    own_flow = without_cycles(part.succ, trace_faces(part.succ), flow[darts], stats)
    own_excess, holders = np.zeros_like(part.first), np.flatnonzero(excess)
    own_excess[image[holders]] = excess[holders]
    for _ in range(2):
        return_excess(part, own_flow, own_excess)
        own_flow, own_excess = -own_flow, -own_excess
    flow[darts] = own_flow


def _move_roles_off(piece: Piece, vertices: IntArray, flow: IntArray) -> tuple[Piece, IntArray]:
    """Hand the roles of these vertices to new leaves, by edges that are too wide to be in a cut.

    The edge of a source or sink starts saturated. A free vertex has to leave the path too, or it
    would lose its excess in the end, which opens a residual path to it from a source.
    """
    graph, capacity, role = piece
    holders = vertices[role[vertices] != ORDINARY]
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
