"""`to_tables`: a result as DataFrames, with a row for each link and each vertex."""

from typing import Any, NamedTuple

import numpy as np

from nbflow._base.extras import require
from nbflow.io.network_file import NetworkFile
from nbflow.network import Network
from nbflow.results import CutResult, FlowResult, check_result


class Tables(NamedTuple):
    """A result as two pandas DataFrames."""

    arcs: Any
    vertices: Any


def to_tables(net: Network | NetworkFile, result: CutResult) -> Tables:
    """A result as two pandas DataFrames, ready to join to the tables that the network came from.

    Parameters
    ----------
    net : Network, or what `read` returned
    result
        From `max_flow`, `min_cut` or `sensitivity`. A cut gives no columns of flows.

    Returns
    -------
    arcs : DataFrame
        ``from``, ``to``, ``capacity``, ``flow`` and ``cut``. It has the index of the table given to
        `Network.from_table`, or ``(u, v, key)`` for a multigraph. A two-way link is one row. Its
        flow is negative if it runs backward, and its capacity is that of the direction that is cut
        or used.
    vertices : DataFrame
        ``capacity``, ``flow``, ``cut``, ``source_side``, ``sent`` and ``received``, indexed by
        label. For a result of `sensitivity` both tables also have ``loss`` and ``gain``: for a
        two-way link, the larger of its two arcs'.

    Examples
    --------
    >>> import nbflow
    >>> pipes = {"from": ["well", "town"], "to": ["pump", "pump"], "capacity": [5, 4]}
    >>> net = nbflow.Network.from_table(pipes, undirected=True)
    >>> arcs, vertices = nbflow.to_tables(net, nbflow.max_flow(net, "well", "town"))
    >>> arcs
       from    to  capacity  flow    cut
    0  well  pump         5     4  False
    1  town  pump         4    -4   True
    >>> vertices.received.to_dict()
    {'well': 0, 'pump': 0, 'town': 4}
    """
    net = net.network if isinstance(net, NetworkFile) else net
    if not isinstance(net, Network):
        raise TypeError(f"to_tables takes a Network and then a result, got {type(net).__name__}")
    result = check_result(net, result)
    pandas = require("pandas", "tables")
    labels = pandas.Index(net.labels or range(net.n), tupleize_cols=False)
    if labels.dtype.kind == "f":  # integers beside floats would be rounded
        labels = pandas.Index(net.labels, dtype=object)
    links = _link_columns(net, result)
    ends = [labels.take(end[: len(links["cut"])]) for end in (net.tail, net.head)]
    index = net._origin.index
    if net._origin.keys is not None:
        keys = pandas.Index(net._origin.keys, tupleize_cols=False)
        index = pandas.MultiIndex.from_arrays([*ends, keys], names=["u", "v", "key"])
    named = {"from": ends[0].array, "to": ends[1].array}
    arcs = pandas.DataFrame(named | links, index=None if index is None else index.copy())
    return Tables(arcs, pandas.DataFrame(_vertex_columns(net, result), index=labels))


def _link_columns(net: Network, result: CutResult) -> dict[str, np.ndarray]:
    two_way, closed = (np.asarray(at, np.int64) for at in (net._origin.two_way, net._origin.closed))
    m = len(net.capacity) - len(two_way)

    def both_ways(per_arc: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        back = np.zeros(m, per_arc.dtype)
        back[two_way] = per_arc[m:]
        return per_arc[:m], back

    is_cut = np.zeros(len(net.capacity), bool)
    is_cut[result.cut_arcs] = True
    (ahead, back), (cut_ahead, cut_back) = both_ways(net.capacity), both_ways(is_cut)
    backward, flows = cut_back, {}
    if isinstance(result, FlowResult):
        flows["flow"] = np.subtract(*both_ways(result.flow))
        backward = cut_back | ~cut_ahead & (flows["flow"] < 0)
    cut = cut_ahead | cut_back
    cut[closed] &= (ahead[closed] > 0) | (back[closed] > 0)  # out of use, and so no bottleneck
    columns = {"capacity": np.where(backward, back, ahead), **flows, "cut": cut}
    for name in ("loss", "gain") if hasattr(result, "arc_loss") else ():
        columns[name] = np.maximum(*both_ways(getattr(result, f"arc_{name}")))
    return columns


def _vertex_columns(net: Network, result: CutResult) -> dict[str, Any]:
    cut = np.zeros(net.n, bool)
    cut[result.cut_vertices] = True
    columns = {
        "capacity": net.vertex_capacity,
        "flow": getattr(result, "vertex_flow", None),
        "cut": cut,
        "source_side": result.source_side,
        "sent": getattr(result, "sent", None),
        "received": getattr(result, "received", None),
        "loss": getattr(result, "vertex_loss", None),
        "gain": getattr(result, "vertex_gain", None),
    }
    return {name: np.array(values) for name, values in columns.items() if values is not None}
