"""Which solver takes an instance when the user names none. Every such threshold is here.

A route depends on the question alone, never on what earlier solves have left on the network.
"""

from contextlib import suppress
from functools import partial

from nbflow._base.types import VALUE_LIMIT, Stats
from nbflow.core.problem import NO_BOUNDS, Bounds, Problem
from nbflow.embedding.crossings import crosses_in_the_middle
from nbflow.embedding.topology import Topology
from nbflow.general.engine import solve_general
from nbflow.general.on_junctions import solve_on_junctions
from nbflow.laps.regions import Regions, find_regions
from nbflow.laps.solver import BeyondLaps, ring_flow, solve_planar
from nbflow.planar.plane_problem import DartFlow
from nbflow.reduce.widths import find_widths
from nbflow.solve.answer import Answer, Request, as_problem, complete, through_leaves
from nbflow.solve.instance import Instance, skeleton_of, without_bounds
from nbflow.solve.unbounded import too_large

SMALL_NETWORK = 25_000  # arcs; below it the general engine is done before the laps have begun
PAIR_EXPONENT = 1.55  # with p pairs of regions, that size grows by p to this power
POINT_EXPONENT = 0.75  # or to this, if each region is one vertex: most cuts are then local
MOST_REGIONS = 24
SPARSE = 3.5  # arcs a vertex; a network with fewer is searched for dead ends and chains first
JUNCTION_SHARE = 0.7  # with fewer junctions a vertex, reducing gains more than an embedding
DENSE = 5  # arcs a vertex; a network with more may be a mesh in space, whose drawing must cross
LARGE_CORE = 40_000  # vertices, few in chains; pseudoflow's trees then miss the cache
PAPER_BY_LAPS = 3000  # arcs; from here on, laps find the paper's first flow


def by_best_route(instance: Instance, request: Request) -> Answer:
    """The rows of the table in docs/auto.md, in order."""
    topology = instance.topology
    if topology.tail.size < SMALL_NETWORK:
        return by_general_engine(instance, request)
    if _bounded_terminals(instance) > MOST_REGIONS:
        return by_general_engine(instance, request)
    if _looks_like_roads(topology):
        return by_general_engine(instance, request)
    if (regions := _regions_worth_laps(as_problem(without_bounds(instance)))) is None:
        return by_general_engine(instance, request)
    if topology.embedding() is None:
        return by_general_engine(instance, request)
    with suppress(BeyondLaps):
        return through_leaves(partial(_by_laps, regions), instance, request)
    return by_general_engine(instance, request)


def _bounded_terminals(instance: Instance) -> int:
    """Each is a region of its own."""
    return sum(part.size for part in (instance.supply, instance.demand) if part is not None)


def _looks_like_roads(topology: Topology) -> bool:
    """Mostly chains and dead ends, or with a flyover. A rotation shows that there is none."""
    return topology.rotation is None and (_is_mostly_chains(topology) or _has_a_flyover(topology))


def _is_mostly_chains(topology: Topology) -> bool:
    sparse = topology.tail.size < SPARSE * topology.n
    return sparse and skeleton_of(topology).junctions.size < JUNCTION_SHARE * topology.n


def _has_a_flyover(topology: Topology) -> bool:
    if topology.xy is None or topology.tail.size >= DENSE * topology.n:
        return False
    if topology.crosses is None:
        topology.crosses = crosses_in_the_middle(topology.tail, topology.head, topology.xy)
    return topology.crosses


def _regions_worth_laps(problem: Problem) -> Regions | None:
    """Each pair of regions costs about a pass over the dual."""
    if not (problem.sources.size and problem.sinks.size):
        return None
    if (regions := find_regions(problem, MOST_REGIONS)) is None:
        return None
    pairs = regions.sources * (len(regions.members) - regions.sources)
    points = len(regions.members) == problem.sources.size + problem.sinks.size
    least = SMALL_NETWORK * pairs ** (POINT_EXPONENT if points else PAIR_EXPONENT)
    return regions if problem.tail.size >= least else None


def _by_laps(regions: Regions, instance: Instance, request: Request) -> Answer:
    problem, (_, side, want_flow, _, stats) = as_problem(instance), request
    topology, workspaces = instance.topology, instance.workspaces
    outcome = solve_planar(problem, topology, regions, workspaces, side, want_flow, stats)
    if outcome.solution.value >= VALUE_LIMIT:
        raise too_large(problem)
    return complete(problem, *outcome)


def by_general_engine(instance: Instance, request: Request) -> Answer:
    topology = instance.topology
    if topology.n >= LARGE_CORE and not instance.has_bounds and not _is_mostly_chains(topology):
        return through_leaves(_by_push_relabel, instance, request)
    return _by_junctions(instance, request)


def _by_push_relabel(instance: Instance, request: Request) -> Answer:
    problem, (_, side, want_flow, _, stats) = as_problem(instance), request
    solution = solve_general(problem, stats=stats, want_flow=want_flow, side=side)
    if solution.value >= VALUE_LIMIT:
        raise too_large(problem)
    return complete(problem, solution, "general")


def _by_junctions(instance: Instance, request: Request) -> Answer:
    problem, (_, side, want_flow, _, stats) = as_problem(instance), request
    supply = NO_BOUNDS.supply if instance.supply is None else instance.supply
    bounds = Bounds(supply, NO_BOUNDS.demand if instance.demand is None else instance.demand)
    skeleton = skeleton_of(instance.topology)
    if (widths := instance.kept.get("widths")) is None:
        widths = find_widths(skeleton, problem.capacity, problem.vertex_capacity)
        instance.kept["widths"] = widths
    solution, shares = solve_on_junctions(
        problem, bounds, skeleton, widths, stats=stats, want_flow=want_flow, side=side
    )
    if solution.value >= VALUE_LIMIT:
        raise too_large(as_problem(without_bounds(instance)))
    return complete(problem, solution, "general", None, bounds, shares)


def first_flow(problem: Problem, topology: Topology, stats: Stats) -> DartFlow | None:
    """A maximum flow of the ring graph for the paper to start from, where laps are quicker."""
    if problem.tail.size < PAPER_BY_LAPS:
        return None
    regions = find_regions(problem, MOST_REGIONS)
    return None if regions is None else ring_flow(problem, topology, regions, stats)
