"""`LiveFlow`: checked edits, floats, and what to do when a repair cannot go on."""

import math
from collections import Counter
from typing import Any

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import INF, VALUE_LIMIT, IntArray
from nbflow._errors import UnboundedFlowError
from nbflow.analysis.edit_targets import Listings, arc_ids
from nbflow.analysis.repair import ARC, DEMAND, SUPPLY, VERTEX, apply_edits, go_live
from nbflow.analysis.segments import build_model, shift_for_value
from nbflow.analysis.snapshot import can_settle, live_answer
from nbflow.inputs.checks import Capacities, as_floats, as_numbers, one_each
from nbflow.labels import By
from nbflow.network import Network
from nbflow.results import FlowResult
from nbflow.solve.answer import Request
from nbflow.solve.floats import as_float_answer, fixed_point, scaled_instance
from nbflow.solve.instance import Instance, instance_of
from nbflow.solve.query import Query, parse_query
from nbflow.solve.run import result_of
from nbflow.solve.unbounded import unbounded_error
from nbflow.solve.watch import watch

SLICE = 2**22  # the work between two checkpoints
PASSES = 32  # over the graph; a repair that takes more gives way to a fresh solve
_FIELDS = {ARC: "capacity", VERTEX: "vertex_capacity", SUPPLY: "supply", DEMAND: "demand"}
_FINEST = 2**50  # units: a float value of fewer is solved again at a finer scale


class LiveFlow:
    """A maximum flow that follows edits, at the cost of what each one disturbs.

    An edit that is refused, or interrupted, changes nothing. One object serves one thread.

    Parameters
    ----------
    net, sources, sinks, supply, demand, by
        As for `max_flow`. The terminals stay as given, and `by` holds for the edits too.

    Examples
    --------
    >>> import nbflow
    >>> live = nbflow.LiveFlow(nbflow.Network([0, 1, 0], [1, 2, 2], [5, 4, 2]), 0, 2)
    >>> live.set_capacity(1, 0)
    >>> live.value
    2
    """

    def __init__(
        self,
        net: Network,
        sources: Any,
        sinks: Any,
        *,
        supply: Any = None,
        demand: Any = None,
        by: By = None,
    ) -> None:
        query = parse_query(net, sources, sinks, supply, demand, by)
        self._base, self._by = net, by
        self._instance = instance_of(net, query).with_amounts(np.copy)
        self._listings = {SUPPLY: Listings(query.sources), DEMAND: Listings(query.sinks)}
        self._network: Network | None = None
        self._solve()

    def _solve(self) -> None:
        """Start afresh from the instance. Until that succeeds, the state counts as stale."""
        self._stale, instance = True, self._instance._replace(kept={})

        def job() -> Any:
            shift = shift_for_value(instance) if instance.capacity.dtype.kind == "f" else None
            model = build_model(instance if shift is None else scaled_instance(instance, shift))
            return shift, model.segments, go_live(model)

        try:
            found = watch(job, instance.capacity.size + instance.topology.n, None)
        except UnboundedFlowError:
            raise unbounded_error(self.network, self._query()) from None
        self._shift, self._segments, self._live = found
        self._value = int(self._live.state[0])
        self._loses_amounts = self._shift is not None and any(
            np.any((part > 0) & (fixed_point(part, self._shift) == 0)) for part in instance.amounts
        )
        self._stale = False

    def _query(self) -> Query:
        bounds = self._instance.supply, self._instance.demand
        supply, demand = (None if part is None else part.copy() for part in bounds)
        return Query(self._instance.sources.copy(), self._instance.sinks.copy(), supply, demand)

    def _repair(self, kind: int, ids: IntArray, amounts: Capacities) -> bool:
        """Returns whether the state is now right for the edited instance."""
        if self._stale or (amounts.dtype.kind == "f") != (self._shift is not None):
            return False
        if self._shift is not None:
            positive, amounts = amounts > 0, fixed_point(amounts, self._shift)
            self._loses_amounts |= bool((positive & (amounts == 0)).any())
        self._stale, live, done = True, self._live, 0
        for _ in range(1 + PASSES * live.graph.darts.size // SLICE):
            done = apply_edits(self._segments, live, kind, ids, amounts, done, SLICE)
            if done == ids.size:
                break
            checkpoint("repairing")
        value, unsafe = live.state.tolist()
        coarse = self._shift is not None and value < _FINEST and (value or self._loses_amounts)
        if done < ids.size or unsafe or coarse or value >= VALUE_LIMIT:
            return False
        self._value, self._stale = value, False
        return True

    def _edit(self, kind: int, ids: IntArray, amounts: Capacities | None) -> None:
        before = self._instance
        if amounts is None:
            amounts = np.full(ids.size, INF)
        places, entries = ids, amounts
        if kind >= SUPPLY:
            places, entries = self._listings[kind].edits(ids, amounts)
        if before.capacity.dtype.kind == "f":
            amounts, entries = as_floats(amounts), as_floats(entries)
        elif amounts.dtype.kind == "f":
            self._instance = before.with_amounts(as_floats)
        edited = getattr(self._instance, _FIELDS[kind])
        old, self._network = edited[places], None
        try:
            edited[places] = entries
            if not self._repair(kind, ids, amounts):
                self._solve()
        except BaseException:
            edited[places] = old
            self._instance, self._network, self._stale = before, None, True
            raise

    def set_capacity(self, arcs: Any, values: Any) -> None:
        """Give arcs new capacities.

        Parameters
        ----------
        arcs : int, array_like of int, or boolean mask
        values : scalar or array_like
            One for all, or one each. 0 closes an arc; None, `INF` and ``inf`` mean unbounded.

        Examples
        --------
        >>> import nbflow
        >>> live = nbflow.LiveFlow(nbflow.Network([0, 1], [1, 2], [5, 4]), 0, 2)
        >>> live.set_capacity([0, 1], [8, None])
        >>> live.value
        8
        """
        amounts = as_numbers("values", values)
        if amounts.size > 1 and isinstance(arcs, set | frozenset):
            raise TypeError("arcs is a set, which has no order to match the values by")
        ids = arc_ids(arcs, self._instance.capacity.size)
        self._edit(ARC, ids, one_each("values", amounts, ids.size, "arcs"))

    def set_vertex_capacity(self, vertices: Any, values: Any) -> None:
        """Give vertices new capacities. A terminal without a bound goes on ignoring its own.

        Parameters
        ----------
        vertices : one vertex or many, as `max_flow` takes terminals
        values : scalar or array_like
            As for `set_capacity`.

        Examples
        --------
        >>> import nbflow
        >>> live = nbflow.LiveFlow(nbflow.Network([0, 1], [1, 2], [5, 4]), 0, 2)
        >>> live.set_vertex_capacity(1, 3)
        >>> live.value
        3
        """
        self._edit(VERTEX, *self._vertices(vertices, values))

    def set_supply(self, vertices: Any, values: Any) -> None:
        """Give sources new supplies. The flow must have been made with `supply`.

        Parameters
        ----------
        vertices, values
            As for `set_vertex_capacity`. Each must be a source; list it with 0 to open it later.

        Examples
        --------
        >>> import nbflow
        >>> live = nbflow.LiveFlow(nbflow.Network([0, 1], [1, 2], 9), [0, 1], 2, supply=[4, 0])
        >>> live.set_supply(1, 3)
        >>> live.value
        7
        """
        self._edit_bounds(SUPPLY, "source", vertices, values)

    def set_demand(self, vertices: Any, values: Any) -> None:
        """Give sinks new demands. The flow must have been made with `demand`.

        Parameters
        ----------
        vertices, values
            As for `set_vertex_capacity`. Each must be a sink.

        Examples
        --------
        >>> import nbflow
        >>> live = nbflow.LiveFlow(nbflow.Network([0, 1], [1, 2], 9), 0, [1, 2], demand=2)
        >>> live.set_demand(2, 5)
        >>> live.value
        7
        """
        self._edit_bounds(DEMAND, "sink", vertices, values)

    def _vertices(self, vertices: Any, values: Any) -> tuple[IntArray, Capacities | None]:
        return self._base._with_amounts(vertices, "vertices", values, "values", self._by)

    def _edit_bounds(self, kind: int, role: str, vertices: Any, values: Any) -> None:
        name = _FIELDS[kind]
        if getattr(self._instance, name) is None:
            raise ValueError(
                f"this LiveFlow was made without {name}, so its {role}s ignore their capacities "
                f"and have none to set; make it with {name}=nbflow.INF"
            )
        ids, amounts = self._vertices(vertices, values)
        if (strays := self._listings[kind].missing(ids)).size:
            v, labels = int(strays[0]), self._base.labels
            raise ValueError(
                f"vertex {v if labels is None else labels[v]!r} is not a {role}; "
                f"list it among the {role}s, with a {name} of 0, when making the LiveFlow"
            )
        self._edit(kind, ids, amounts)

    @property
    def value(self) -> int | float:
        """The value of a maximum flow in the network as edited."""
        return self._value if self._shift is None else math.ldexp(self._value, -self._shift)

    @property
    def network(self) -> Network:
        """The network as edited. Later edits leave it as it is."""
        if self._network is None:
            self._network = self._base.with_capacities(*self._instance[1:3])
        return self._network

    def result(self) -> FlowResult:
        """The flow and a minimum cut as they are now, with the bounds as edited.

        Unlike `value`, it takes a pass over the network.

        Examples
        --------
        >>> import nbflow
        >>> live = nbflow.LiveFlow(nbflow.Network([0, 1], [1, 2], [5, 4]), 0, 2)
        >>> live.set_capacity(1, 6)
        >>> nbflow.verify(live.network, 0, 2, live.result())
        >>> live.result().cut_arcs.tolist()
        [0]
        """
        if self._stale or not can_settle(self._live):
            self._solve()
        shift, stats = self._shift, Counter(repair_work=int(self._live.gatherer.tally[0]["work"]))
        whole: Instance = (
            self._instance if shift is None else scaled_instance(self._instance, shift)
        )
        request = Request("live", None, True, False, stats)
        answer = live_answer(whole, self._segments, self._live, request)
        if shift is not None:
            answer = as_float_answer(self._instance, answer, shift)
        return self._base._marked(result_of(self._query(), answer, stats, True))

    def __repr__(self) -> str:
        return f"LiveFlow(value={self.value!r})"
