"""Push and Bulk-Push on K×, as flows in plane graphs (paper, section 3.3, Lemmas 10 and 12)."""

import numpy as np

from nbflow._base.types import VALUE_LIMIT
from nbflow.paper.apex.apex_graph import BACKWARD, FORWARD, NO_SITE, reach
from nbflow.paper.apex.augment import Ends, augment_paths
from nbflow.paper.apex.preflow import Preflow
from nbflow.paper.apex.push_graph import Roles, add_flow, cut_piece
from nbflow.planar.subroutines import Routine, planar_flow

PATH_BUDGET = 2  # scans of each dart that augmenting paths may take, before a planar flow does
_NARROWING = 8  # the ratio between the widths of the paths that are sought, one after another


def bulk_push(preflow: Preflow, senders: list[int], receivers: list[int]) -> None:
    """Bulk-Push(U, W): afterwards no active sender has a residual arc to a receiver (5*).

    Senders that fit in the plane together share one many-source flow; the others take one each.
    In the graph H that makes four at most: s, t, and two for the halves of the violators.
    """
    _push_directly(preflow, senders, receivers)
    if _push_along_paths(preflow, senders, receivers):
        return
    site = preflow.apex_graph.site
    groups = [[u] for u in senders if site[u] == NO_SITE]
    waiting = [u for u in senders if site[u] != NO_SITE]
    while waiting:
        groups.append(_one_a_site(preflow, waiting))
        waiting = sorted(set(waiting) - set(groups[-1]))
    for group in groups:
        # Splitting every receiver is as published; fewer terminals make a faster flow.
        whole = _one_a_site(preflow, group + receivers if preflow.shortcuts.trimming else group)
        _push_through_core(preflow, group, receivers, whole, "msms")


def push(preflow: Preflow, u: int, v: int) -> None:
    """Push(u, v): afterwards u is inactive or the arc is saturated (5)."""
    _push_directly(preflow, [u], [v])
    if _push_along_paths(preflow, [u], [v]):
        return
    site = preflow.apex_graph.site
    if NO_SITE in (site[u], site[v]):
        _push_through_core(preflow, [u], [v], [], "msms")
    elif site[u] != site[v]:
        _push_through_core(preflow, [u], [v], [u, v], "borradaile_klein")
    else:  # the copies of both lie on the face that their site leaves
        _push_through_core(preflow, [u], [v], [], "miller_naor")


def _one_a_site(preflow: Preflow, apices: list[int]) -> list[int]:
    """For each site, the first of these apices that has it."""
    site = preflow.apex_graph.site
    return sorted({site[u]: u for u in reversed(apices) if site[u] != NO_SITE}.values())


def _push_directly(preflow: Preflow, senders: list[int], receivers: list[int]) -> None:
    wanted = set(receivers)
    for u in senders:
        for d, v in preflow.direct_darts(u):
            if v in wanted:
                preflow.send(d, u, v, min(preflow.excess[u], int(preflow.residual[d])))


def _push_along_paths(preflow: Preflow, senders: list[int], receivers: list[int]) -> bool:
    """As a shortcut, try augmenting paths for linear time, the wide ones first.

    Returns whether that completed the push. It does when the way is short, wide or blocked.
    """
    if not preflow.shortcuts.push_paths:
        return False
    ends = Ends(np.zeros(preflow.size, np.int64), np.zeros(preflow.size, np.bool_))
    ends.excess[senders] = [min(preflow.excess[u], VALUE_LIMIT) for u in senders]
    ends.receives[receivers] = True
    before = ends.excess.copy()
    width = left = min(sum(preflow.excess[u] for u in senders), VALUE_LIMIT)
    budget = PATH_BUDGET * preflow.residual.size
    while left > 0 and budget > 0:
        width = (width + _NARROWING - 1) // _NARROWING
        sent, paths, scanned = augment_paths(
            preflow.apex_graph.graph, preflow.residual, ends, width=width, limit=left, budget=budget
        )
        preflow.stats["push_paths"] += paths
        left, budget = left - sent, budget - scanned
        if width == 1:
            break
    for u in senders + receivers:
        preflow.excess[u] += int(ends.excess[u] - before[u])
    return (left > 0 and budget > 0) or not any(preflow.excess[u] for u in senders)


def _push_through_core(
    preflow: Preflow, senders: list[int], receivers: list[int], whole: list[int], routine: Routine
) -> None:
    """Send as much of the senders' excess as the core lets through. The apices not `whole` split.

    One planar flow does it, unless more than VALUE_LIMIT moves.
    """
    apex_graph, residual = preflow.apex_graph, preflow.residual
    graph, core, _ = apex_graph
    while senders := [u for u in senders if preflow.excess[u] > 0]:
        on_a_path = reach(apex_graph, residual, receivers, BACKWARD)
        if not on_a_path[core:][senders].any():
            return
        on_a_path &= reach(apex_graph, residual, senders, FORWARD)
        if not on_a_path[:core].any():
            return
        roles = Roles(on_a_path, np.zeros(preflow.size, np.bool_), np.zeros(preflow.size, np.int64))
        roles.present[:core] |= not preflow.shortcuts.trimming
        roles.present[core:] = False
        roles.present[core:][senders + receivers] = True
        roles.whole[whole] = True
        roles.supply[senders] = [min(preflow.excess[u], VALUE_LIMIT) for u in senders]
        piece = cut_piece(apex_graph, residual, roles)
        limit = min(sum(preflow.excess[u] for u in senders), VALUE_LIMIT)
        value, flow = planar_flow(
            routine,
            piece.graph,
            piece.capacity,
            piece.sources,
            piece.sinks,
            limit=limit,
            shortcuts=preflow.shortcuts,
            stats=preflow.stats,
        )
        gain = np.zeros(preflow.size, np.int64)
        add_flow(graph.tail, core, piece.edges, flow, residual, gain)
        for u in senders + receivers:
            preflow.excess[u] += int(gain[u])
        if value < VALUE_LIMIT:
            return
