"""Maximum flow in an apex graph by push-relabel on K× (paper, sections 3.2 to 3.4)."""

from collections import deque
from typing import Literal

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import IntArray, Stats
from nbflow.core.cycles import cancel_cycles, sweep
from nbflow.core.shortcuts import Shortcuts
from nbflow.paper.apex.apex_graph import ApexGraph
from nbflow.paper.apex.preflow import Preflow
from nbflow.paper.apex.push import bulk_push, push

Policy = Literal["batch", "fifo"]

COUNTERS = (
    "probes",
    "steps",
    "longest_probe",
    "pulses",
    "pushes",
    "relabels",
    "violators",
    "apices",
    "msms_calls",
    "augmentations",
)


def apex_flow(
    apex_graph: ApexGraph,
    capacity: IntArray,
    source: int,
    sink: int,
    *,
    policy: Policy,
    shortcuts: Shortcuts,
    stats: Stats,
) -> IntArray:
    """An acyclic maximum flow, per dart, between two apices (Lemma 7).

    The source has edges to apices only. All but VALUE_LIMIT of their capacity can reach the sink.
    """
    graph, core, site = apex_graph
    stats["apices"] = max(stats["apices"], site.size)
    preflow = Preflow(apex_graph, capacity, source, sink, shortcuts=shortcuts, stats=stats)
    (batch_highest_distance if policy == "batch" else first_in_first_out)(preflow)
    flow = capacity - preflow.residual
    order = cancel_cycles(graph, flow, walk=shortcuts.walk_cycles)
    stranded = np.zeros(order.size, np.int64)
    stranded[core:] = [0 if u in (source, sink) else e for u, e in enumerate(preflow.excess)]
    sweep(graph, flow, order, stranded)
    return flow


def batch_highest_distance(preflow: Preflow) -> None:
    """Algorithm 1. It takes O(k**2) pulses for k apices (Lemma 6)."""
    while active := preflow.active():
        checkpoint("pulses")
        preflow.stats["pulses"] += 1
        height = preflow.label[active].max()
        highest = [u for u in active if preflow.label[u] == height]
        if below := np.flatnonzero(preflow.label == height - 1).tolist():
            preflow.stats["pushes"] += 1
            bulk_push(preflow, highest, below)
        preflow.tighten_labels()
        for u in highest:
            if preflow.is_active(u) and preflow.label[u] == height:
                preflow.relabel(u)


def first_in_first_out(preflow: Preflow) -> None:
    """Each active apex in turn pushes until it is empty or its label rises: O(k**3) pushes."""
    preflow.tighten_labels()
    queue = deque(preflow.active())
    while queue:
        u = queue.popleft()
        height = preflow.label[u]
        while preflow.is_active(u) and preflow.label[u] == height:
            checkpoint("pushes")
            heads = preflow.residual_heads(u)
            admissible = heads[preflow.label[heads] == height - 1]
            if admissible.size == 0:
                preflow.relabel(u)
                continue
            v = int(admissible[0])
            if not preflow.is_active(v):
                queue.append(v)
            preflow.stats["pushes"] += 1
            push(preflow, u, v)
            preflow.tighten_labels()
        if preflow.is_active(u):
            queue.append(u)
