"""The methods that a user can name: what each needs, and what runs."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from nbflow._base.types import INF, IntArray
from nbflow._errors import NotPlanarError
from nbflow.solve import published, routes
from nbflow.solve.answer import Answer, Request, through_leaves
from nbflow.solve.instance import Instance


class Method(NamedTuple):
    solve: Callable[[Instance, Request], Answer]  # for integers
    needs: tuple[Callable[[Instance, str], None], ...] = ()  # raise if not met; see no bounds
    counts: tuple[str, ...] = ()  # keys that `stats` has even where they stay 0


def _plain(solve: Callable[[Instance, Request], Answer]) -> Callable[[Instance, Request], Answer]:
    return partial(through_leaves, solve)


def _planar(instance: Instance, method: str) -> None:
    if instance.topology.embedding() is None:
        raise NotPlanarError(f"method={method!r} needs a planar network, and this one is not")


def _arcs_only(instance: Instance, method: str) -> None:
    bounded = instance.vertex_capacity < (np.inf if instance.capacity.dtype.kind == "f" else INF)
    bounded[instance.sources] = bounded[instance.sinks] = False
    if bounded.any():
        raise ValueError(
            f"method={method!r} takes arc capacities only, "
            f"but vertex_capacity[{bounded.argmax()}] is finite"
        )


def _one_pair(instance: Instance, method: str) -> None:
    if max(instance.sources.size, instance.sinks.size) > 1:
        raise ValueError(
            f"method={method!r} takes one source and one sink, "
            f"got {instance.sources.size} and {instance.sinks.size}"
        )


_PLANAR_COUNTS = "borradaile_klein_calls", "miller_naor_calls", "msms_pieces"
_PAPER_COUNTS = (
    *"probes steps pulses pushes relabels violators apices msms_calls".split(),
    *_PLANAR_COUNTS,
)
_PAPER = Method(_plain(published.by_paper), (_planar,), _PAPER_COUNTS)

METHODS = {
    "auto": Method(routes.by_best_route),
    "general": Method(routes.by_general_engine),
    "paper": _PAPER,
    "batch": _PAPER,
    "fifo": _PAPER,
    "wang": _PAPER,
    "msms": Method(_plain(published.by_msms), (_arcs_only, _planar), _PLANAR_COUNTS),
    "borradaile-klein": Method(
        _plain(published.by_borradaile_klein), (_arcs_only, _one_pair, _planar), _PLANAR_COUNTS
    ),
    "miller-naor": Method(_plain(published.by_miller_naor), (_arcs_only, _planar), _PLANAR_COUNTS),
}


def apex_method(apices: IntArray, policy: str) -> Method:
    return Method(
        _plain(partial(published.by_apices, apices=apices, policy=policy)), (), _PAPER_COUNTS
    )
