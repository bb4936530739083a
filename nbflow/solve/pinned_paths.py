"""The error for an image in which unbounded edges join cells that are pinned to opposite sides."""

import numpy as np

from nbflow._base.types import IntArray
from nbflow._errors import UnboundedFlowError, path_text
from nbflow.grid.trees.pixels import PixelProblem, along
from nbflow.inputs.grid_weights import unbounded_weights


def _shortest_path(problem: PixelProblem) -> IntArray | None:
    fed, drained = unbounded_weights(problem.supply), unbounded_weights(problem.demand)
    if (both := fed & drained).any():
        return np.array([both.argmax()])
    n = fed.size
    cell = np.arange(n, dtype=np.int32).reshape(fed.shape)
    tails, heads = [], []
    for axis in range(fed.ndim):
        here, there = (cell[cells] for cells in along(axis))
        for weights, tail, head in (problem.forward, here, there), (problem.backward, there, here):
            if (free := unbounded_weights(weights[axis])).any():
                tails.append(tail[free])
                heads.append(head[free])
    if not tails:
        return None
    from scipy.sparse import csgraph, csr_matrix

    starts = cell[fed]
    ends = np.concatenate([*tails, np.full_like(starts, n)]), np.concatenate([*heads, starts])
    graph = csr_matrix((np.ones(ends[0].size), ends), shape=(n + 1, n + 1))
    order, parent = csgraph.breadth_first_order(graph, n)
    reached = order[1:][drained.ravel()[order[1:]]]
    if not reached.size:
        return None
    path = [int(reached[0])]
    while (before := int(parent[path[-1]])) != n:
        path.append(before)
    return np.array(path[::-1])


def check_pins(problem: PixelProblem) -> None:
    """Raise if every cut pays an unbounded weight."""
    if (path := _shortest_path(problem)) is None:
        return
    cells = np.stack(np.unravel_index(path, problem.supply.shape), axis=1)
    names = [tuple(cell) for cell in cells.tolist()]
    if len(names) == 1:
        cause = f"cell {names[0]} has both an unbounded supply and an unbounded demand"
    else:
        cause = f"unbounded edges join an unbounded supply and demand: {path_text(names)}"
    raise UnboundedFlowError(f"no cut is finite: {cause}", cells)
