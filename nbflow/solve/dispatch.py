"""The choice of a solver for an integer instance, when the user has named no algorithm."""

import numpy as np

from nbflow._types import VALUE_LIMIT, Side, Stats
from nbflow.general.cut import nearest_cut
from nbflow.general.engine import solve_general
from nbflow.general.problem import Problem, Solution
from nbflow.planar.laps.regions import Regions, find_regions
from nbflow.solve.answer import Answer, as_problem, complete, too_large
from nbflow.solve.query import Instance
from nbflow.vertex.auto.solve import MOST_REGIONS, solve_planar

SMALL_NETWORK = 3000  # arcs; below it the general engine is done before an embedding is built


def _regions_worth_laps(problem: Problem) -> Regions | None:
    """Each region after the second costs a small network as much again in fixed overheads."""
    arcs = problem.tail.size
    if arcs < SMALL_NETWORK or (regions := find_regions(problem, MOST_REGIONS)) is None:
        return None
    return regions if arcs >= SMALL_NETWORK * (len(regions.members) - 1) else None


def solve_unnamed(
    instance: Instance, method: str, side: Side | None, want_flow: bool, stats: Stats
) -> Answer:
    problem = as_problem(instance)
    outcome = None
    if method == "auto" and (regions := _regions_worth_laps(problem)) is not None:
        topology, workspaces = instance.topology, instance.workspaces
        outcome = solve_planar(problem, topology, regions, workspaces, side, want_flow, stats)
    if outcome is None:
        outcome = (
            solve_general(problem, stats=stats, want_flow=want_flow, side=side),
            "general",
            None,
        )
    if outcome[0].value >= VALUE_LIMIT:
        raise too_large(problem)
    return complete(problem, *outcome)


def solve_without_terminals(instance: Instance, method: str, side: Side | None) -> Answer:
    """No source or no sink: the zero flow. Isolated vertices stand in for the missing ones."""
    problem, n = as_problem(instance), instance.topology.n
    padded = problem._replace(
        vertex_capacity=np.append(problem.vertex_capacity, [0, 0]),
        sources=np.append(problem.sources, n),
        sinks=np.append(problem.sinks, n + 1),
    )
    flow = np.zeros(problem.tail.size, np.int64)
    nearest: Side = side or ("sink" if problem.sources.size else "source")
    return complete(problem, Solution(0, flow, nearest_cut(padded, flow, nearest)[:n]), method)
