"""What the solvers return."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import BoolArray, IntArray


def _derived() -> Any:
    """Marks a field that is to follow from the others, as in a pickle of format 1."""
    return None


@dataclass(eq=False, repr=False)
class CutResult:
    """A minimum cut, as `min_cut` returns it.

    Attributes
    ----------
    value : int or float
        The cost of the cut, which is the value of a maximum flow.
    cut_arcs, cut_vertices : ndarray of int
        The ids in the cut, ascending.
    cut_sources, cut_sinks : ndarray of int
        The terminals whose supply or demand is part of the cut, ascending. Those bounds and the
        capacities of the cut's arcs and vertices sum to `value`.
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
    cut_sources: IntArray = field(default_factory=_derived, kw_only=True)
    cut_sinks: IntArray = field(default_factory=_derived, kw_only=True)

    def __post_init__(self) -> None:
        if self.cut_sources is None:
            fed = self.sources[: 0 if self.supply is None else None]
            self.cut_sources = np.setdiff1d(fed[~self.source_side[fed]], self.cut_vertices)
        if self.cut_sinks is None:
            drained = self.sinks[: 0 if self.demand is None else None]
            self.cut_sinks = np.unique(drained[self.source_side[drained]])

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(dict.fromkeys(self.__dataclass_fields__) | state)
        self.__post_init__()

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(value={self.value!r}, cut of {self.cut_arcs.size} arcs "
            f"and {self.cut_vertices.size} vertices, method={self.method!r})"
        )


@dataclass(eq=False, repr=False)
class FlowResult(CutResult):
    """A maximum flow and the cut that proves it, as `max_flow` returns them.

    It has every attribute of `CutResult`, and four more.

    Attributes
    ----------
    flow : ndarray
        Per arc, in input order.
    vertex_flow : ndarray
        What passes through each vertex; for a terminal, with what it sends or receives.
    sent, received : ndarray
        Per vertex, what it puts in as a source and takes out as a sink. Each sums to `value`.

    Examples
    --------
    >>> import nbflow
    >>> result = nbflow.max_flow(nbflow.Network([0, 1], [1, 2], [5, 4]), 0, 2)
    >>> result.flow.tolist(), result.vertex_flow.tolist()
    ([4, 4], [4, 4, 4])
    """

    flow: NDArray[Any]
    vertex_flow: NDArray[Any]
    sent: NDArray[Any] = field(default_factory=_derived, kw_only=True)
    received: NDArray[Any] = field(default_factory=_derived, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sent is None:
            self._deduce("sent", self.sources, self.supply, self.cut_sources)
        if self.received is None:
            self._deduce("received", self.sinks, self.demand, self.cut_sinks)

    def _deduce(self, name: str, ends: IntArray, bounds: Any, binding: IntArray) -> None:
        """Set the terminals' shares if they follow without the arcs; else leave them missing."""
        shares = np.zeros_like(self.vertex_flow)
        shares[ends] = self.vertex_flow[ends]
        if bounds is not None:
            totals = np.zeros(shares.size, object)
            np.add.at(totals, ends, bounds.astype(object))
            shares = np.minimum(shares, totals).astype(shares.dtype)  # the most that each can have
            free = np.setdiff1d(np.flatnonzero(shares), binding)
            surplus = sum(shares.tolist()) - self.value
            if free.size == 1:
                shares[free] = max(shares[free[0]] - surplus, 0)
            elif surplus > (1e-10 * self.value if shares.dtype.kind == "f" else 0):
                delattr(self, name)
                return
        setattr(self, name, shares)

    def _recall_shares(self, net: Any) -> None:
        """Fill in the shares that `_deduce` left missing."""
        for name, ends, arcs_end in (
            ("sent", self.sources, "head"),
            ("received", self.sinks, "tail"),
        ):
            if name not in vars(self):
                on_arcs, shares = np.zeros_like(self.vertex_flow), np.zeros_like(self.vertex_flow)
                np.add.at(on_arcs, getattr(net, arcs_end), self.flow)
                shares[ends] = np.maximum(self.vertex_flow - on_arcs, 0)[ends]
                setattr(self, name, shares)

    if not TYPE_CHECKING:  # mypy would take every misspelt attribute for one of these

        def __getattr__(self, name: str) -> Any:
            if name in ("sent", "received"):
                raise AttributeError(
                    f"this result was stored without `{name}`, and with these bounds only the "
                    "network can tell it: pass both to verify or to_tables, which fill it in"
                )
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")


@dataclass(eq=False, repr=False)
class Sensitivity(FlowResult):
    """A maximum flow, and what each arc and vertex means to its value; see `sensitivity`."""

    arc_loss: NDArray[Any]
    vertex_loss: NDArray[Any]
    arc_gain: NDArray[Any]
    vertex_gain: NDArray[Any]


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
    if isinstance(result, FlowResult):
        result._recall_shares(net)
    return result
