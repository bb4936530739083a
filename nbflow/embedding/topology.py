"""The part of a network that capacities do not touch, with its embedding built on first need."""

import threading
from typing import Any

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import FloatArray, IdArray, IntArray
from nbflow._errors import NotPlanarError
from nbflow.embedding.edges import Edges, merge_arcs
from nbflow.embedding.orders import Order, order_by_angle, order_by_arcs, order_by_successor
from nbflow.embedding.packed import Embedding, pack
from nbflow.embedding.planarity import planar_rotation
from nbflow.embedding.unpacked import attach_leaves


class Topology:
    """Checked arcs, and optionally coordinates and a plane order of half-arcs. Thread-safe."""

    def __init__(
        self,
        n: int,
        tail: IdArray,
        head: IdArray,
        xy: FloatArray | None = None,
        rotation: Order | None = None,
    ) -> None:
        self.n, self.tail, self.head, self.xy, self.rotation = n, tail, head, xy, rotation
        self.drawn = False  # whether the embedding is the user's, once it is built
        self.tree: IdArray | None = None  # a spanning forest, once a query has needed one
        self.skeleton: Any = None  # its dead ends and chains, likewise
        self.crosses: bool | None = None  # whether a sample of its drawing does, likewise
        self._lock = threading.Lock()
        self._built: tuple[Embedding | None] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        # Only the input is stored, so that a pickle outlives any change to the embedding's layout.
        rotation = None if self.rotation is None else tuple(self.rotation)
        return _restore, (self.n, self.tail, self.head, self.xy, rotation)

    def embedding(self) -> Embedding | None:
        """The embedding, or None if the graph is not planar."""
        if self._built is None:
            with self._lock:
                if self._built is None:
                    self._built = (self._embed(),)
        return self._built[0]

    def _embed(self) -> Embedding | None:
        checkpoint("embedding")
        edges = merge_arcs(self.n, self.tail, self.head)
        if self.n >= 3 and edges.tail.size // 2 > 3 * self.n - 6:
            return None
        checkpoint("embedding")
        embedding = None
        if self.rotation is not None:
            embedding = pack(edges, order_by_arcs(edges, self.rotation))
        elif self.xy is not None:
            embedding = pack(edges, order_by_angle(edges, self.xy))
        self.drawn = embedding is not None
        if embedding is None:
            checkpoint("planarity test")
            if (succ := planar_rotation(self.n, edges.tail)) is not None:
                embedding = pack(edges, order_by_successor(self.n, edges.tail, succ))
        return embedding

    def check_rotation(self) -> None:
        """Raise unless `rotation` is plane as given, with every parallel arc in its place."""
        assert self.rotation is not None
        start, half = self.rotation
        proper = self.tail != self.head
        tail = np.column_stack((self.tail[proper], self.head[proper])).ravel()
        dart = (2 * (np.cumsum(proper) - 1)[half >> 1] + (half & 1)).astype(np.int32)
        if pack(Edges(tail, tail, self.tail), Order(start, dart)) is None:
            raise NotPlanarError(
                "rotation is not planar: its faces do not satisfy Euler's formula (arcs between "
                "the same two vertices must appear in opposite orders at their two ends)"
            )


def _restore(
    n: int, tail: IdArray, head: IdArray, xy: FloatArray | None, rotation: tuple[Any, Any] | None
) -> Topology:
    """Pickles name this function and its arguments: keep both."""

    def own(array: Any) -> Any:
        return None if array is None else np.require(array, requirements=["C", "A", "W"])

    order = None if rotation is None else Order(*map(own, rotation))
    return Topology(n, own(tail), own(head), own(xy), order)


class LeafTopology(Topology):
    """Another topology, with a new vertex that feeds each of `fed` or drains each of `drained`.

    The new vertices and arcs come last, in that order.
    """

    def __init__(
        self, base: Topology, fed: IntArray, drained: IntArray, terminals: IntArray
    ) -> None:
        self._base, self._inward, self._terminals = base, fed.size, terminals
        self._anchors = np.concatenate((fed, drained))
        leaves = base.n + np.arange(self._anchors.size)
        super().__init__(
            base.n + leaves.size,
            np.concatenate((base.tail, leaves[: fed.size], drained), dtype=np.int32),
            np.concatenate((base.head, fed, leaves[fed.size :]), dtype=np.int32),
            None if base.xy is None else np.concatenate((base.xy, base.xy[self._anchors])),
        )

    def _embed(self) -> Embedding | None:
        if (embedding := self._base.embedding()) is None:
            return None
        self.drawn = self._base.drawn
        edges, succ = attach_leaves(embedding, self._anchors, self._inward, self._terminals)
        return pack(edges, order_by_successor(self.n, edges.tail, succ))
