"""A maximum flow in a lattice: by the forests, in slices, for as long as their budget lasts."""

import math
from typing import NamedTuple

from nbflow._base.control import checkpoint
from nbflow._base.types import INF, BoolArray, Side, Stats
from nbflow.grid.trees import forest as trees
from nbflow.grid.trees.growth import grow_forests
from nbflow.grid.trees.handover import can_hand_over, hand_over
from nbflow.grid.trees.lattice import Lattice

SLICE = 2**23  # the work between two checkpoints
BUDGET = 1.0  # scales the work after which the general engine takes over


class Saturated(NamedTuple):
    value: int  # if it has reached the limit, the rest is void
    source_side: BoolArray  # per node


def saturate_lattice(
    lattice: Lattice, limit: int, side: Side | None, want_flow: bool, stats: Stats
) -> Saturated:
    """Send all that can go from the excesses to the deficits, or stop at `limit`.

    The lattice ends up as the residual graph if `want_flow`, and is void otherwise.
    """
    side = side or "source"
    if lattice.degree > trees.MAX_DEGREE:
        if not can_hand_over(lattice):
            raise MemoryError(
                "a grid of more than 6 dimensions needs a list of arcs, too long here"
            )
        return Saturated(*hand_over(lattice, side, stats))
    n = lattice.excess.size
    # Paths get longer as the side of a square does. Photographs use a tenth of this.
    budget = int(BUDGET * n * (1000 + math.isqrt(n)))
    forest = trees.empty_forest(lattice)
    state = forest.state[0]
    trees.plant(lattice, forest)
    done = False
    while not done:
        checkpoint("search trees")
        deadline = min(int(state["work"]) + SLICE, budget)
        done = grow_forests(lattice, forest, deadline, limit, trees.RANK_LIMIT)
        if not done and (state["worn"] or state["work"] >= budget):
            trees.fell(lattice, forest)
            if state["work"] >= budget:
                if can_hand_over(lattice):
                    break
                budget = INF
            trees.plant(lattice, forest)
    value, paths, orphans, work, *_ = state.item()
    stats.update(tree_paths=paths, tree_orphans=orphans, tree_work=work)
    if not done:
        del forest, state
        rest, source_side = hand_over(lattice, side, stats)
        return Saturated(value + rest, source_side)
    if want_flow:
        trees.fell(lattice, forest)
    rank = forest.nodes["rank"]
    return Saturated(value, rank > 0 if side == "source" else rank >= 0)
