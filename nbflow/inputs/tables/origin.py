"""What a network remembers of the table, graph or mesh that it was made from."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from nbflow._base.types import IntArray


@dataclass(frozen=True, eq=False)
class Origin:
    """Arc i is link i, and the last `len(two_way)` arcs are the reverses of those links.

    Stored networks name this class, so it stays here, and a new field needs a default.
    """

    two_way: IntArray | range = range(0)
    closed: IntArray | range = range(0)  # links that the table marks as out of use
    index: Any = None  # per link: the index of a DataFrame
    keys: Sequence[Hashable] | None = None  # per link: its key in a multigraph
    by_label: bool = False  # whether terminals are labels unless the call says otherwise
