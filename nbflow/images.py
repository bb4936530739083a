"""The minimum cut of an image or a volume."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nbflow._base.types import BoolArray, Side, Stats
from nbflow.inputs.checks import check_choice
from nbflow.inputs.grid_weights import check_weights
from nbflow.solve.image_cuts import cut_floats, cut_integers
from nbflow.solve.pinned_paths import check_pins
from nbflow.solve.watch import ProgressOption, watch


@dataclass(eq=False, repr=False)
class GridResult:
    """A minimum cut, as `grid_cut` returns and describes it."""

    value: int | float
    source_side: BoolArray
    method: str
    stats: dict[str, int]

    def __repr__(self) -> str:
        share = f"{np.count_nonzero(self.source_side)} of {self.source_side.size}"
        return f"GridResult(value={self.value!r}, {share} cells on the sources' side)"


def grid_cut(
    edges: Sequence[ArrayLike | tuple[ArrayLike, ArrayLike]],
    supply: ArrayLike,
    demand: ArrayLike,
    *,
    side: Side | None = None,
    progress: ProgressOption = None,
) -> GridResult:
    """The cheapest way to put each cell of an image or a volume on one of two sides.

    Integers are exact, and floats are right to 1e-9. No weight may be negative or NaN.

    Parameters
    ----------
    edges : sequence
        An entry for each axis: the cost of parting two neighbours along it, as a scalar or as an
        array that is one shorter than the grid along that axis. An entry may also be a tuple
        ``(forward, backward)`` of those. ``forward`` is paid where the cell of lower index is on
        the sources' side, and ``backward`` where the other one is.
    supply, demand : array_like
        What a cell costs on the sinks' side, and on the sources' side. So a supply of ``inf`` pins
        it to the sources, and a demand of ``inf`` to the sinks. They have the grid's shape, of any
        number of dimensions; one of them may be a scalar.
    side : {"source", "sink"}, optional
        Of the minimum cuts, the one with the fewest cells on this side. By default, any.
    progress
        As for `max_flow`.

    Returns
    -------
    GridResult
        With the cut's cost `value`, the mask `source_side`, the `method` that ran, and its
        operation counts, `stats`.

    Raises
    ------
    UnboundedFlowError
        If every cut pays an ``inf``. Its `path` has a row for each cell of a path that shows why.
    OverflowError
        If the weights are integers, and the cut costs 2**60 or more.
    MemoryError
        If the grid is too large for the memory at hand.

    Examples
    --------
    >>> import numpy as np, nbflow
    >>> noisy = np.array([[1, 1, 1, 0, 0, 0], [1, 0, 1, 0, 1, 0], [1, 1, 1, 0, 0, 0]])
    >>> result = nbflow.grid_cut([1, 1], supply=3 * noisy, demand=3 * (1 - noisy))
    >>> result.value
    9
    >>> result.source_side.astype(int)
    array([[1, 1, 1, 0, 0, 0],
           [1, 1, 1, 0, 0, 0],
           [1, 1, 1, 0, 0, 0]])
    """
    check_choice("side", side, (None, "source", "sink"))
    problem, whole, largest, pinned = check_weights(edges, supply, demand)
    stats: Stats = Counter(tree_paths=0, tree_orphans=0, tree_work=0)

    def job() -> tuple[int | float, BoolArray]:
        if not problem.supply.size:
            return 0, np.zeros(problem.supply.shape, bool)
        if pinned:
            check_pins(problem)
        if whole:
            return cut_integers(problem, largest, side, stats)
        return cut_floats(problem, side, stats)

    value, source_side = watch(job, problem.supply.size, progress)
    method = "grid-trees+general" if "general_work" in stats else "grid-trees"
    return GridResult(value, source_side, method, dict(stats))
