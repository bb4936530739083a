"""The arcs of a file, gathered block by block."""

import numpy as np

from nbflow._base.types import SIZE_LIMIT, IdArray
from nbflow.io.options import Options
from nbflow.io.text.fields import Rows, first_true
from nbflow.io.text.numerals import NumberReader, Numbers, join_numbers, vertex_numbers
from nbflow.io.text.source import Source, quoted

ISOLATED_LIMIT = 2**22  # vertices that a header may declare beyond those its arcs could touch


class Arcs:
    """Arcs as read so far. An undirected file gives all its arcs, and then all their reverses."""

    def __init__(self, source: Source, options: Options) -> None:
        self._source, self._copies = source, 2 if options.undirected else 1
        self._tails: list[IdArray] = []
        self._heads: list[IdArray] = []
        self._capacities: list[Numbers] = []
        self.count = 0
        self.limit = SIZE_LIMIT // self._copies

    def add(self, tail: IdArray, head: IdArray, capacity: Numbers) -> None:
        self.count += len(tail)
        if self.count > self.limit:
            raise self._source.error(f"has more arcs than the limit of {self.limit:,}")
        self._tails.append(tail)
        self._heads.append(head)
        self._capacities.append(capacity)

    def arrays(self) -> tuple[IdArray, IdArray, Numbers]:
        """Tails, heads and capacities."""
        tails, heads, none = self._tails, self._heads, np.empty(0, np.int32)
        if self._copies == 2:
            tails, heads = tails + heads, heads + tails
        capacity = join_numbers(self._capacities * self._copies)
        return np.concatenate([none, *tails]), np.concatenate([none, *heads]), capacity


class NumberedArcs(Arcs):
    """The arcs of a file that declares its size and numbers its vertices from 1."""

    def __init__(self, source: Source, options: Options, n: int, m: int, line: int) -> None:
        super().__init__(source, options)
        self.n, self._m, self._line = n, m, line
        self._reader = NumberReader("capacity", options.decimal)
        self.sources: list[int] = []
        self.sinks: list[int] = []
        self.closed = 0  # the vertices with lower ids carry no through flow
        for count, limit, what in (n, SIZE_LIMIT, "vertices"), (m, self.limit, "arcs"):
            if count > limit:
                raise source.error(f"declares {count:,} {what}; the limit is {limit:,}", line)
        if n > 2 * m + ISOLATED_LIMIT:
            raise source.error(
                f"declares {n:,} vertices for {m:,} arcs; the limit is {ISOLATED_LIMIT:,} "
                "more than the arcs can touch",
                line,
            )

    def add_rows(self, rows: Rows, positions: tuple[int, int, int]) -> None:
        if self.count + len(rows.first) > self._m:
            message = f"more arcs follow than the {self._m:,} declared on line {self._line}"
            raise rows.error(message, self._m - self.count)
        if (row := first_true(rows.width <= max(positions))) is not None:
            found = quoted(" ".join(rows.words(row)))
            raise rows.error(f"an arc needs two vertices and a capacity, found {found}", row)
        tail, head, capacity = map(rows.column, positions)
        self.add(
            vertex_numbers(tail, self.n),
            vertex_numbers(head, self.n),
            self._reader.capacities(capacity),
        )

    def check_complete(self) -> None:
        if self.count < self._m:
            message = f"declares {self._m:,} arcs, but the file ends after {self.count:,}"
            raise self._source.error(message, self._line)


def parse_count(source: Source, text: str, what: str, line: int) -> int:
    """A count in a header."""
    if not (text.isascii() and text.isdigit()):
        raise source.error(f"{what} must be a whole number from 0 up, not {quoted(text)}", line)
    if len(text) > 30:
        raise source.error(f"{what} is far past the limit of {SIZE_LIMIT:,}", line)
    return int(text)
