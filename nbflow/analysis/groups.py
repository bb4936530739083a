"""Groups of vertices or cells that act as one vertex each, and the minimum cut between two."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import INF, BoolArray, IntArray
from nbflow.inputs.checks import Capacities
from nbflow.labels import By
from nbflow.network import Network
from nbflow.raster import raster_cut, raster_network
from nbflow.solve.api import min_cut

_MOST_WITH_GAPS = 4096  # a larger region number, with others unused, is taken for a mistake


class Groups(NamedTuple):
    """The groups that are not empty. `separate(i, j)` counts among those."""

    present: BoolArray  # per group as given
    dtype: np.dtype[Any]
    is_symmetric: bool
    separate: Callable[[int, int], tuple[Any, BoolArray]]  # the value, and the groups on i's side


def unbounded_in(dtype: np.dtype[Any]) -> float:
    return np.inf if dtype.kind == "f" else INF


def _owners(members: list[IntArray], size: int, name: Callable[[int], str]) -> IntArray:
    """Per vertex or cell, its group, or -1."""
    owner = np.full(size, -1)
    for i, ids in enumerate(members):
        if (taken := ids[owner[ids] >= 0]).size:
            v = taken.item(0)
            raise ValueError(f"{name(v)} is in both groups[{owner[v]}] and groups[{i}]")
        owner[ids] = i
    return owner


def _listed(groups: Any) -> list[Any]:
    if isinstance(groups, str | bytes | set | frozenset) or not isinstance(groups, Iterable):
        raise TypeError(f"groups must be a sequence of groups, got {type(groups).__name__}")
    if isinstance(groups, np.ndarray) and groups.ndim == 1 and groups.dtype != object:
        return list(groups[:, None])  # slices, unlike entries, stay marked as ids
    return list(groups.values() if isinstance(groups, Mapping) else groups)


def _first_members(owner: IntArray, count: int) -> tuple[BoolArray, IntArray]:
    """Which groups have members, and one member of each of those."""
    first, members = np.full(count, -1), np.flatnonzero(owner >= 0)
    first[owner[members]] = members
    return first >= 0, first[first >= 0]


def _pair_totals(tail: IntArray, head: IntArray, capacity: Capacities, n: int) -> tuple[Any, Any]:
    """The ordered pairs of vertices that arcs join, and the capacity between them."""
    order = np.lexsort((capacity, pairs := tail * n + head))
    pairs, first = np.unique(pairs[order], return_index=True)
    if pairs.size == order.size:
        return pairs, capacity[order]
    exact = capacity if capacity.dtype.kind == "f" else capacity.astype(object)
    with np.errstate(over="ignore"):
        return pairs, np.minimum(np.add.reduceat(exact[order], first), unbounded_in(capacity.dtype))


def _is_symmetric(net: Network) -> bool:
    used = (net.capacity > 0) & (net.tail != net.head)
    tail, head, capacity = net.tail[used], net.head[used], net.capacity[used]
    totals = _pair_totals(tail, head, capacity, net.n), _pair_totals(head, tail, capacity, net.n)
    return all(map(np.array_equal, *totals))


def _merged(net: Network, owner: IntArray, count: int, is_symmetric: bool = False) -> Groups:
    """Each group becomes one of its vertices, which takes over the arcs of the others."""
    present, first = _first_members(owner, count)
    limit, members = net.vertex_capacity.copy(), np.flatnonzero(owner >= 0)
    limit[members] = unbounded_in(limit.dtype)
    if members.size == first.size:
        merged = net.with_capacities(vertex_capacity=limit)
    else:
        into = np.arange(net.n)
        into[members] = first[(np.cumsum(present) - 1)[owner[members]]]
        tail, head = into[net.tail], into[net.head]
        keep = tail != head
        merged = Network(tail[keep], head[keep], net.capacity[keep], limit)

    def separate(i: int, j: int) -> tuple[Any, BoolArray]:
        cut = min_cut(merged, first.item(i), first.item(j), by="id")
        return cut.value, cut.source_side[first]

    return Groups(present, limit.dtype, is_symmetric or _is_symmetric(merged), separate)


def network_groups(net: Network, groups: Any, by: By) -> Groups:
    members = [net._vertices(group, f"groups[{i}]", by) for i, group in enumerate(_listed(groups))]
    owner = _owners(members, net.n, lambda v: f"vertex {(net.labels or range(net.n))[v]!r}")
    return _merged(net, owner, len(members))


def _regions(groups: Any, shape: tuple[int, ...]) -> tuple[IntArray, int]:
    """Per cell its group or -1, and the number of groups, from region numbers or from masks."""
    grid = np.ma.filled(groups if isinstance(groups, np.ndarray) else np.array(_listed(groups)), 0)
    if grid.shape[1:] == shape and np.isin(grid, (0, 1)).all():
        cells = [np.flatnonzero(mask) for mask in grid]
        return _owners(cells, grid[0].size, lambda v: f"cell {divmod(v, shape[1])}"), len(grid)
    if grid.shape != shape or grid.dtype.kind not in "iuf":
        raise ValueError(
            f"groups must be region numbers of the shape {shape}, or a list of masks of that "
            f"shape; got {grid.dtype} of the shape {grid.shape}"
        )
    numbers = np.where(grid > 0, grid, 0).ravel()  # NaN and negative numbers mean no data
    used = np.unique(numbers[numbers > 0])
    if (odd := used[np.isinf(used) | (used != np.floor(used))]).size:
        raise ValueError(f"groups holds {odd[0]}, which is no region number")
    count = int(used.max(initial=0))
    if count > max(used.size, _MOST_WITH_GAPS):
        raise ValueError(f"groups must number its {used.size} regions from 1, but holds {count}")
    return numbers.astype(np.int64) - 1, count


def _are_connected(owner: IntArray, connectivity: int) -> bool:
    from scipy import ndimage

    steps = ndimage.generate_binary_structure(2, connectivity // 4)
    boxes = enumerate(ndimage.find_objects(owner + 1))
    return all(ndimage.label(owner[box] == i, steps)[1] == 1 for i, box in boxes if box)


def raster_groups(cost: Capacities, groups: Any, connectivity: int) -> Groups:
    """A connected region of cells that cannot be cut is one vertex already. Others are merged."""
    if connectivity not in (4, 8):
        raise ValueError(f"connectivity must be 4 or 8, got {connectivity!r}")
    owner, count = _regions(groups, cost.shape)
    present, first = _first_members(owner, count)
    region = owner.reshape(cost.shape)
    if first.size > 2 and not _are_connected(region, connectivity):
        net = raster_network(cost, connectivity)
        return _merged(net, np.append(owner, np.full(net.n - owner.size, -1)), count, True)
    cost = cost.copy()
    cost[region >= 0] = unbounded_in(cost.dtype)

    def separate(i: int, j: int) -> tuple[Any, BoolArray]:
        ends = region == owner[first[i]], region == owner[first[j]]
        cut = raster_cut(cost, *ends, connectivity=connectivity, flow=False)
        return cut.value, cut.source_side.ravel()[first]

    return Groups(present, cost.dtype, True, separate)
