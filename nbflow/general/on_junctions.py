"""Maximum flow in any graph: reduce it, run an engine on the junctions, and lift the answer."""

from nbflow._base.types import VALUE_LIMIT, Side, Stats
from nbflow.core.flow_graph import AMPLE
from nbflow.core.problem import Bounds, Problem, Shares, Solution
from nbflow.general.pseudoflow.mergers import maximise_by_pseudoflow
from nbflow.general.push_relabel.takeover import maximise_by_push_relabel
from nbflow.reduce.lift_cut import lift_sides
from nbflow.reduce.lift_flow import lift_flow
from nbflow.reduce.shrink import Reduced, shrink
from nbflow.reduce.skeleton import Skeleton
from nbflow.reduce.widths import Widths

PSEUDOFLOW_PASSES = 64  # its work for each node and dart, before push-relabel takes over
_CLEARLY_MORE = 1.1  # below this ratio, the sums say nothing about where the cut is


def _maximise(reduced: Reduced, mirrored: bool, stats: Stats) -> int:
    """Returns the excess that it brought to a deficit."""
    graph, moved = reduced.graph, 0
    if max(reduced.excess, reduced.deficit) < AMPLE:
        budget = PSEUDOFLOW_PASSES * (graph.excess.size + graph.darts.size) + 2
        moved, done = maximise_by_pseudoflow(graph, mirrored, budget, stats)
        if done:
            return moved
    return moved + maximise_by_push_relabel(graph, stats)


def solve_on_junctions(
    problem: Problem,
    bounds: Bounds,
    skeleton: Skeleton,
    widths: Widths,
    *,
    stats: Stats,
    want_flow: bool,
    side: Side | None,
) -> tuple[Solution, Shares | None]:
    """A minimum cut, the nearest to `side` if that is given, and a maximum flow without cycles."""
    reduced = shrink(problem, bounds, skeleton, widths, want_flow)
    stats["junction_nodes"] = reduced.graph.excess.size
    mirrored = reduced.excess > _CLEARLY_MORE * reduced.deficit
    moved = _maximise(reduced, mirrored, stats)
    value = reduced.served + moved
    flow = shares = None
    if want_flow and value < VALUE_LIMIT:
        flow, sent, received = lift_flow(reduced, problem.capacity)
        shares = Shares(sent, received)
    # If any cut will do, search from the side that is likely to be the smaller.
    at_sinks = moved == reduced.deficit or (mirrored and moved != reduced.excess)
    sides = lift_sides(reduced, side or ("sink" if at_sinks else "source"), side is not None)
    return Solution(value, flow, sides), shares
