"""What the solvers return."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from nbflow._base.types import BoolArray, IntArray


@dataclass(eq=False, repr=False)
class CutResult:
    """A minimum cut, as `min_cut` returns it.

    Attributes
    ----------
    value : int or float
        The cost of the cut, which is the value of a maximum flow.
    cut_arcs, cut_vertices : ndarray of int
        The ids in the cut, ascending. Their capacities, and the bounds that bind, sum to `value`.
    source_side : ndarray of bool
        The vertices on the sources' side, without the cut vertices.
    method : str
        What ran.
    stats : dict
        Its operation counts.
    sources, sinks : ndarray of int
        The terminals, as ids in the order given.
    supply, demand : ndarray or None
        The bounds given, one for each entry of `sources` and of `sinks`.

    Examples
    --------
    >>> import nbflow
    >>> cut = nbflow.min_cut(nbflow.Network([0, 1], [1, 2], [5, 4]), 0, 2)
    >>> cut.value, cut.cut_arcs.tolist(), cut.source_side.tolist()
    (4, [1], [True, True, False])
    """

    value: int | float
    cut_arcs: IntArray
    cut_vertices: IntArray
    source_side: BoolArray
    method: str
    stats: dict[str, int]
    sources: IntArray
    sinks: IntArray
    supply: NDArray[Any] | None
    demand: NDArray[Any] | None

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(value={self.value!r}, cut of {self.cut_arcs.size} arcs "
            f"and {self.cut_vertices.size} vertices, method={self.method!r})"
        )


@dataclass(eq=False, repr=False)
class FlowResult(CutResult):
    """A maximum flow and the cut that proves it, as `max_flow` returns them.

    It has every attribute of `CutResult`, and two more.

    Attributes
    ----------
    flow : ndarray
        Per arc, in input order.
    vertex_flow : ndarray
        What passes through each vertex; for a terminal, what it sends or receives.

    Examples
    --------
    >>> import nbflow
    >>> result = nbflow.max_flow(nbflow.Network([0, 1], [1, 2], [5, 4]), 0, 2)
    >>> result.flow.tolist(), result.vertex_flow.tolist()
    ([4, 4], [4, 4, 4])
    """

    flow: NDArray[Any]
    vertex_flow: NDArray[Any]


def check_result(net: Any, result: object) -> CutResult:
    """Refuse what cannot be a result for this network."""
    if not isinstance(result, CutResult):
        raise TypeError(f"result must come from max_flow or min_cut, got {type(result).__name__}")
    m = net.capacity.size
    if (
        result.source_side.size != net.n
        or result.cut_arcs.max(initial=-1) >= m
        or (isinstance(result, FlowResult) and result.flow.size != m)
    ):
        raise ValueError(f"the result is of another network than this {net!r}")
    return result
