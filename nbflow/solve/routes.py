"""Which solver takes an instance when the user names none. Every such threshold is here."""

from nbflow._base.types import VALUE_LIMIT, Stats
from nbflow.core.problem import Problem
from nbflow.embedding.topology import Topology
from nbflow.general.engine import solve_general
from nbflow.laps.regions import Regions, find_regions
from nbflow.laps.solver import ring_flow, solve_planar
from nbflow.planar.plane_problem import DartFlow
from nbflow.solve.answer import Answer, Request, as_problem, complete
from nbflow.solve.instance import Instance
from nbflow.solve.unbounded import too_large

SMALL_NETWORK = 3000  # arcs; below it the general engine is done before an embedding is built
MOST_REGIONS = 24  # each costs about a pass over the dual; with more, the general engine wins


def _regions_worth_laps(problem: Problem) -> Regions | None:
    """Each region after the second costs a small network as much again in fixed overheads."""
    arcs = problem.tail.size
    if arcs < SMALL_NETWORK or (regions := find_regions(problem, MOST_REGIONS)) is None:
        return None
    return regions if arcs >= SMALL_NETWORK * (len(regions.members) - 1) else None


def by_best_route(instance: Instance, request: Request) -> Answer:
    problem = as_problem(instance)
    if (regions := _regions_worth_laps(problem)) is not None:
        topology, workspaces = instance.topology, instance.workspaces
        outcome = solve_planar(
            problem, topology, regions, workspaces, request.side, request.want_flow, request.stats
        )
        if outcome is not None:
            if outcome[0].value >= VALUE_LIMIT:
                raise too_large(problem)
            return complete(problem, *outcome)
    return by_general_engine(instance, request)


def by_general_engine(instance: Instance, request: Request) -> Answer:
    problem = as_problem(instance)
    solution = solve_general(
        problem, stats=request.stats, want_flow=request.want_flow, side=request.side
    )
    if solution.value >= VALUE_LIMIT:
        raise too_large(problem)
    return complete(problem, solution, "general")


def first_flow(problem: Problem, topology: Topology, stats: Stats) -> DartFlow | None:
    """A maximum flow of the ring graph for the paper to start from, where laps are quicker."""
    if problem.tail.size < SMALL_NETWORK:
        return None
    regions = find_regions(problem, MOST_REGIONS)
    return None if regions is None else ring_flow(problem, topology, regions, stats)
