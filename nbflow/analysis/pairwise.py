"""The minimum cut values between all pairs of groups."""

import contextlib
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nbflow._base.control import checkpoint
from nbflow._errors import UnboundedFlowError
from nbflow.analysis.groups import Groups, network_groups, raster_groups, unbounded_in
from nbflow.inputs.raster_input import cell_capacities
from nbflow.labels import By
from nbflow.network import Network
from nbflow.solve.watch import ProgressOption, watch


def _fill_by_tree(groups: Groups, values: NDArray[Any]) -> None:
    """Gusfield's (1990) tree of k - 1 cuts, in which a pair's value is the least on its path.

    It needs only that the cheapest cut around a set of groups is symmetric and submodular, which
    holds with vertex capacities too, as no group can be in a cut.
    """
    k = len(values)
    parent = np.zeros(k, np.int64)
    for i in range(1, k):
        checkpoint("pairs", (i - 1) / (k - 1))
        j = parent.item(i)
        with contextlib.suppress(UnboundedFlowError):  # no cut parts them, so i stays a leaf
            values[i, j], is_near = groups.separate(i, j)
            parent[is_near & (parent == j)] = i
        values[i, :i] = values[:i, i] = np.minimum(values[j, :i], values[i, j])


def _fill_by_pairs(groups: Groups, values: NDArray[Any]) -> None:
    k = len(values)
    for done, (i, j) in enumerate(permutations(range(k), 2)):
        checkpoint("pairs", done / (k * (k - 1)))
        with contextlib.suppress(UnboundedFlowError):
            values[i, j] = groups.separate(i, j)[0]


def pairwise_cuts(
    net: Network | ArrayLike,
    groups: Any,
    *,
    by: By = None,
    connectivity: int = 4,
    progress: ProgressOption = None,
) -> NDArray[Any]:
    """The value of the minimum cut from each group of vertices to each other one.

    Every group is one vertex that cannot be cut, also while it is neither source nor sink: flow
    that reaches one member can leave from any. For k groups, a raster or a network with the same
    capacity both ways takes k - 1 solves, and any other network k (k - 1).

    Parameters
    ----------
    net : Network, or array_like of shape (rows, columns)
        A network, or the costs of a raster as for `raster_cut`.
    groups : sequence or array_like
        For a network, the groups, each in any form that `max_flow` takes for its sources. For a
        raster, a grid of region numbers 1..k with 0 elsewhere, or a list of masks. No two overlap.
    by, progress
        As for `max_flow`.
    connectivity : {4, 8}, optional
        For a raster, as for `raster_cut`.

    Returns
    -------
    ndarray, shape (k, k)
        Entry (i, j) is from group i to group j: `INF`, or ``inf``, if nothing limits that flow. It
        is 0 on the diagonal and for an empty group.

    Examples
    --------
    >>> import nbflow
    >>> nbflow.pairwise_cuts([[1, 5, 1, 3, 1]], [[1, 0, 2, 0, 3]]).tolist()
    [[0, 5, 3], [5, 0, 3], [3, 3, 0]]
    >>> ring = nbflow.Network([0, 1, 2, 3], [1, 2, 3, 0], [7, 2, 9, 4])
    >>> nbflow.pairwise_cuts(ring, [0, [1, 3]]).tolist()
    [[0, 7], [4, 0]]
    """
    if isinstance(net, Network):
        if connectivity != 4:
            raise ValueError("connectivity is only for a raster")
        parts = network_groups(net, groups, by)
    elif np.ndim(net) == 0:
        hint = "; pass its .network or its .cost" if hasattr(type(net), "network") else ""
        raise TypeError(f"net must be a Network or a grid of costs, got {type(net).__name__}{hint}")
    else:
        parts = raster_groups(cell_capacities(net), groups, connectivity)
    k = np.count_nonzero(parts.present)
    values = np.full((k, k), unbounded_in(parts.dtype), parts.dtype)
    fill = _fill_by_tree if parts.is_symmetric else _fill_by_pairs
    watch(lambda: fill(parts, values), 0, progress)  # each solve moves aside if it is large
    np.fill_diagonal(values, 0)
    everyone = np.zeros((parts.present.size,) * 2, parts.dtype)
    everyone[np.ix_(parts.present, parts.present)] = values
    return everyone
