"""Timing parts of the paper that no public call runs alone.

nbflow's private modules are imported on use, so that the other lines still run on a commit that
lacks them.
"""

import functools
from collections import Counter
from typing import Any

import numpy as np

from .families import Case
from .measure import Point, measure, measure_job, network
from .stress import junctions


def measure_taking(case: Case, shortcuts: dict[str, Any], **options: Any) -> Point:
    """A solve with these changes to the usual shortcuts."""
    from nbflow.core.shortcuts import Shortcuts
    from nbflow.solve.published import taking

    with taking(Shortcuts(**shortcuts)):
        return measure(case, **options)


def _plane_problem(case: Case) -> Any:
    from nbflow._base.types import VALUE_LIMIT
    from nbflow.core.problem import Problem
    from nbflow.embedding.unpacked import unpack_darts
    from nbflow.planar.arcs import plane_problem

    embedding = network(case)._topology.embedding()
    graph, packed = unpack_darts(embedding)
    arc = embedding.arc[packed]
    return plane_problem(Problem(*case[:6]), graph, arc, embedding.parallel, VALUE_LIMIT)


@functools.cache
def _overfull_flow(k: int, top: int, side: int) -> Any:
    """A maximum flow of the ring graph of `junctions`, with its cycles cancelled."""
    from nbflow.core.shortcuts import USUAL
    from nbflow.paper.violators import cancel_ring_cycles
    from nbflow.planar.rings import ring_graph
    from nbflow.planar.subroutines import planar_flow

    rings = ring_graph(_plane_problem(junctions(k, top, side)))
    found = planar_flow("msms", *rings[:4], limit=2**60, shortcuts=USUAL, stats=Counter())
    return found._replace(flow=cancel_ring_cycles(rings, found.flow[: rings.darts], Counter()))


def measure_relieve(
    k: int, top: int, side: int, method: str, *, textbook: bool, widened: bool
) -> Point:
    """One call of `relieve`, on a flow that overfills every junction of `junctions`.

    That is a solve's first step, which ends at a cut. If the side roads are `widened` once the flow
    is found, there is a circulation to find instead.
    """
    from nbflow.core.shortcuts import TEXTBOOK, USUAL
    from nbflow.paper.circulation import relieve
    from nbflow.paper.violators import violations
    from nbflow.planar.pseudoflow import excesses

    case, current = junctions(k, top, side), _overfull_flow(k, top, side)
    if widened:
        for capacity in case.capacity, case.vertex_capacity:
            capacity[capacity < top // 2] += top
    problem = _plane_problem(case)
    violators = np.flatnonzero(violations(problem, current.flow))

    def job() -> tuple[Any, dict[str, int]]:
        stats = Counter(violators=violators.size)
        shortcuts = TEXTBOOK if textbook else USUAL
        return relieve(problem, current, violators, method, shortcuts=shortcuts, stats=stats), stats

    ((value, flow), stats), seconds, peak_bytes = measure_job(job)
    excess = excesses(problem.graph, flow)
    assert (value == current.value) == widened and excess[case.sinks].sum() == value
    assert not np.delete(excess, np.r_[case.sources, case.sinks]).any()
    assert (flow <= problem.capacity).all() and not violations(problem, flow)[violators].any()
    return Point(seconds, peak_bytes, len(case.tail), stats)
