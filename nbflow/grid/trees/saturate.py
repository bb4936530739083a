"""A maximum flow in a lattice: by the forests, in slices, for as long as their budget lasts."""

import math
from functools import partial
from typing import NamedTuple

from nbflow._base.control import checkpoint
from nbflow._base.threads import both
from nbflow._base.types import INF, BoolArray, Side, Stats
from nbflow.grid.trees import forest as trees
from nbflow.grid.trees.forest import Forest
from nbflow.grid.trees.growth import grow_forests
from nbflow.grid.trees.handover import can_hand_over, hand_over
from nbflow.grid.trees.lattice import Lattice

SLICE = 2**23  # the work between two checkpoints
BUDGET = 1.0  # scales the work after which the general engine takes over
HALVED = 2**15  # nodes; from here on, the two halves of a grid are solved first
_THREAD_WORK = 16  # a node takes as long as this many entries of a sweep


class Saturated(NamedTuple):
    value: int  # if it has reached the limit, the rest is void
    source_side: BoolArray  # per node


def _search(lattice: Lattice, forest: Forest, limit: int, budget: int) -> bool:
    """One slice. Returns whether the forest is done."""
    deadline = min(int(forest.state[0]["work"]) + SLICE, budget)
    return grow_forests(lattice, forest, deadline, limit, trees.COUNTER_LIMIT)


def _is_stuck(forest: Forest, budget: int) -> bool:
    return bool(forest.state[0]["worn"] or forest.state[0]["work"] >= budget)


def _start_in_halves(lattice: Lattice, forest: Forest, limit: int, budget: int) -> None:
    """Solve each half of the grid alone, side by side. Their trees and flows suit the whole."""
    n = lattice.excess.size
    middle = n // 4 * 2  # even, which keeps an entry with its exit
    low, high = parts = trees.halves(forest, middle)
    work = _THREAD_WORK * n
    both(
        work,
        partial(trees.plant, lattice, low, 0, middle),
        partial(trees.plant, lattice, high, middle, n),
    )
    done = False, False
    while not all(done) and not any(_is_stuck(part, budget) for part in parts):
        checkpoint("search trees")
        done = both(work, *(partial(_search, lattice, part, limit, budget) for part in parts))
    for count in trees.COUNTS:
        forest.state[count] = low.state[count] + high.state[count]
    if all(done):
        forest.state["time"] = max(part.state[0]["time"] for part in parts)
        trees.join_halves(lattice, forest, middle, int(lattice.step.max()))
    else:
        trees.fell(lattice, forest)
        trees.plant(lattice, forest, 0, n)


def saturate_lattice(
    lattice: Lattice, limit: int, side: Side | None, want_flow: bool, stats: Stats
) -> Saturated:
    """Send all that can go from the excesses to the deficits, or stop at `limit`.

    The lattice ends up as the residual graph if `want_flow`, and is void otherwise.
    """
    side = side or "source"
    if lattice.degree > trees.MAX_DEGREE:
        if not can_hand_over(lattice):
            raise MemoryError("beyond 6 dimensions a grid needs a list of arcs, which does not fit")
        return Saturated(*hand_over(lattice, side, stats))
    n = lattice.excess.size
    # A little over what the general engine would take. Paths lengthen as a square's side does.
    budget = int(BUDGET * n * (400 + math.isqrt(n) // 2))
    forest = trees.empty_forest(lattice)
    if n >= HALVED:
        _start_in_halves(lattice, forest, limit, budget // 2)
    else:
        trees.plant(lattice, forest, 0, n)
    while True:
        checkpoint("search trees")
        if done := _search(lattice, forest, limit, budget):
            break
        if _is_stuck(forest, budget):
            trees.fell(lattice, forest)
            if forest.state[0]["work"] >= budget:
                if can_hand_over(lattice):
                    break
                budget = INF
            trees.plant(lattice, forest, 0, n)
            forest.state["work"] += n  # or counters that wear out at once would outlast the budget
    value, paths, orphans, work = forest.state[list(trees.COUNTS)].item()
    stats.update(tree_paths=paths, tree_orphans=orphans, tree_work=work)
    if not done:
        del forest
        rest, source_side = hand_over(lattice, side, stats)
        return Saturated(value + rest, source_side)
    if want_flow:
        trees.fell(lattice, forest)
    depth = forest.nodes["depth"]
    return Saturated(value, depth > 0 if side == "source" else depth >= 0)
