"""The arcs of a file that numbers its vertices, gathered block by block."""

from collections.abc import Sequence

import numpy as np

from nbflow._base.types import INF, SIZE_LIMIT, IdArray
from nbflow.inputs.tables.quantities import Numbers, join_numbers, one_number
from nbflow.io.options import Options
from nbflow.io.text.fields import Column, Rows, first_true
from nbflow.io.text.numerals import NumberReader, vertex_numbers
from nbflow.io.text.source import Source, quoted

ISOLATED_LIMIT = 2**22  # vertices that a header may declare beyond those its arcs could touch


class NumberedArcs:
    """The arcs of a file that declares its size and numbers its vertices from 1."""

    def __init__(self, source: Source, options: Options, n: int, m: int, line: int) -> None:
        self._source, self.n, self._m, self._line = source, n, m, line
        self._reader = NumberReader("capacity", options.decimal)
        self._same = None if options.arc_capacity is None else one_number(options.arc_capacity)
        self._tails: list[Numbers] = []
        self._heads: list[Numbers] = []
        self._capacities: list[Numbers] = []
        self._beyond: ValueError | None = None  # about the first number above n
        self.count = 0
        self.undirected = options.undirected
        self.has_gaps = False  # whether the n vertices may have any numbers
        self.sources: list[int] = []
        self.sinks: list[int] = []
        self.first_through = 1  # the vertices with lower numbers carry no through flow
        most = SIZE_LIMIT // (2 if options.undirected else 1)
        for count, limit, what in (n, SIZE_LIMIT, "vertices"), (m, most, "arcs"):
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
        self.count += len(rows.first)
        self._tails.append(self._vertices(rows.column(positions[0])))
        self._heads.append(self._vertices(rows.column(positions[1])))
        if self._same is None:
            self._capacities.append(self._reader.capacities(rows.column(positions[2])))
        else:
            self._capacities.append(self._same.repeat(len(rows.first)))

    def _vertices(self, column: Column) -> Numbers:
        """Their numbers less one."""
        try:
            return vertex_numbers(column, self.n)
        except ValueError as error:
            numbers = NumberReader("vertex").numbers(column) if self.has_gaps else np.empty(0)
            if numbers.dtype.kind != "i" or not ((numbers >= 0) & (numbers < INF)).all():
                raise
            self._beyond = self._beyond or error
            return numbers - 1

    def arrays(self) -> tuple[IdArray, IdArray, Numbers, Sequence[int]]:
        """Tails, heads, capacities and labels. The reverse arcs, if any, follow all others."""
        tails, heads, copies = self._tails, self._heads, 2 if self.undirected else 1
        if self.undirected:
            tails, heads = tails + heads, heads + tails
        tail, head = (np.concatenate([np.empty(0, np.int32), *ends]) for ends in (tails, heads))
        labels: Sequence[int] = range(1, self.n + 1)
        if self._beyond is not None:
            numbers, ids = np.unique(np.concatenate([tail, head]), return_inverse=True)
            if len(numbers) > self.n:
                raise self._beyond
            labels, (tail, head) = tuple((numbers + 1).tolist()), np.split(ids.astype(np.int32), 2)
        return tail, head, join_numbers(self._capacities * copies), labels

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
