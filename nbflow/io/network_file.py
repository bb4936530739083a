"""What `read` returns."""

import functools
from collections.abc import Callable
from typing import Any

from nbflow._base.types import IntArray
from nbflow.inputs.tables.quantities import Numbers
from nbflow.io.grid_cells import Grid
from nbflow.io.text.label_text import Names
from nbflow.labels import as_vertex_ids
from nbflow.network import Network


class NetworkFile:
    """What `read` found in a file.

    Attributes
    ----------
    network : Network
    sources, sinks : ndarray of int
        Vertex ids, ready for `max_flow`. Empty if neither the file nor the call named any.
    supply, demand : ndarray or None
        The file's bound for each of `sources` and of `sinks`, ready for `max_flow`; None if it
        gives that side none.
    reading : str
        How a network was read, in a line: the dialect, the columns and the direction.
    labels : sequence
        The file's own name for each vertex. The cell in row r and column c of a grid is vertex
        ``r * columns + c``, and has that number as its label.
    cost : ndarray or None
        The cells of a grid, with 0 where it has no data.
    header : dict
        The header of an ESRI grid; empty for other files.

    Examples
    --------
    >>> import pathlib, nbflow
    >>> _ = pathlib.Path("one.max").write_text("p max 2 1\\nn 1 s\\nn 2 t\\na 1 2 5\\n")
    >>> file = nbflow.read("one.max")
    >>> file.network, file.sources.tolist(), file.labels[0]
    (Network(2 vertices, 1 arcs), [0], 1)
    """

    # The defaults also serve files that were pickled without them.
    supply: Numbers | None = None
    demand: Numbers | None = None
    reading = ""
    _zones = 0  # the vertices with lower ids have capacity 0 only to keep through flow out

    def __init__(
        self,
        network: Network | Callable[[], Network],
        sources: IntArray,
        sinks: IntArray,
        grid: Grid | None = None,
    ) -> None:
        self._network, self.sources, self.sinks = network, sources, sinks
        self.cost = None if grid is None else grid.values
        self.header = {} if grid is None else grid.header

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.sources, self.sinks = as_vertex_ids(self.sources), as_vertex_ids(self.sinks)

    @functools.cached_property
    def network(self) -> Network:
        # That of a grid is built late, since `raster_cut` needs only the cells.
        return self._network if isinstance(self._network, Network) else self._network()

    @property
    def labels(self) -> Names:
        return self.network.labels or range(self.network.n)

    def __repr__(self) -> str:
        if self.cost is None:
            size = f"{self.network.n} vertices, {len(self.network.tail)} arcs"
        else:
            size = "{} by {} cells".format(*self.cost.shape)
        return f"<NetworkFile: {size}, {len(self.sources)} sources, {len(self.sinks)} sinks>"
