"""Turn the rows of a table of arcs into links: their ends, and what they carry each way."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nbflow._base.types import BoolArray, IdArray
from nbflow.inputs.tables.column_names import Columns
from nbflow.inputs.tables.dialects import Dialect
from nbflow.inputs.tables.quantities import Numbers, either, first_true, one_number, scaled
from nbflow.inputs.tables.sheet import Batch, Register, quoted
from nbflow.inputs.tables.table_options import TableOptions, flag
from nbflow.inputs.tables.words import Use, Way, judged, use_of, way_of

_NOTHING, _ONE, _NO_LIMIT = (one_number(value) for value in (0, 1, math.inf))


class Links(NamedTuple):
    """Per row of a batch."""

    tail: IdArray
    head: IdArray
    forward: Numbers
    backward: Numbers  # counts only where `two_way`
    two_way: BoolArray
    closed: BoolArray


def refuse_negative(batch: Batch, position: int, values: Numbers, what: str) -> None:
    if (row := first_true(values < 0)) is not None:
        raise batch.error(f"{what} {quoted(batch.cell(position, row))} is negative", row)


class LinkReader:
    def __init__(self, columns: Columns, dialect: Dialect, options: TableOptions) -> None:
        self._columns, self._dialect, self._options = columns, dialect, options
        self._at = columns.chosen
        self._noted: set[str] = set()

    def links(self, batch: Batch, register: Register) -> Links:
        closed = self._closed(batch)
        lanes = self._factor(batch, "lanes_column", "number of lanes")
        idle = closed if lanes is None else closed | (lanes == 0)  # these need no capacity
        forward = backward = self._capacity(batch, "capacity_column", idle)
        way = self._way(batch)
        two_way = way != Way.FORWARD
        if "reverse_capacity_column" in self._at:
            forward, backward, two_way = self._with_reverse(batch, forward, two_way, idle)
        elif "capacity_column" in self._at:
            refuse_negative(batch, self._at["capacity_column"], forward, "capacity")
        if lanes is not None:
            forward, backward = scaled(forward, lanes), scaled(backward, lanes)
        if (share := self._factor(batch, "derating_column", "derating")) is not None:
            rated, forward, backward = backward, scaled(forward, share), scaled(backward, share)
        if "least_share" in self._at:  # a least flow below 0 is the most that may flow back
            least = batch.numbers(self._at["least_share"], "least share")[0]
            back = scaled(backward if share is None else rated, np.maximum(-least, 0))
            backward, two_way = either(least < 0, back, backward), two_way | (least < 0)
        forward = either(closed | (way == Way.BACKWARD), _NOTHING, forward)
        backward = either(closed, _NOTHING, backward)
        at = self._at["from_column"], self._at["to_column"]
        ends = register.ids(self._columns.sheet, batch, *at)
        return Links(ends[0::2], ends[1::2], forward, backward, two_way, closed)

    def _capacity(self, batch: Batch, option: str, idle: BoolArray) -> Numbers:
        if option not in self._at:
            same = self._options.arc_capacity
            return np.broadcast_to(_NO_LIMIT if same is None else one_number(same), len(batch))
        position = self._at[option]
        values, missing = batch.numbers(position, "capacity")
        if self._dialect.zero_is_no_limit and self._is_own(position):
            values = either(values == 0, _NO_LIMIT, values)
        if missing is None or (row := first_true(missing & ~idle)) is None:
            return values
        if self._options.missing_capacity is None and option == "reverse_capacity_column":
            self._guess(batch, option, missing & ~idle, "no arc", "--missing-capacity")
            return either(missing, -_ONE, values)
        if self._options.missing_capacity is None:
            cell = batch.cell(position, row)
            fault = (
                f"capacity {quoted(cell)} is not a number" if cell else "the capacity is missing"
            )
            raise batch.error(
                f"{fault}; say what a missing value in {self._columns.title(position)} means "
                "with --missing-capacity, such as 0 or inf",
                row,
            )
        return either(missing, one_number(self._options.missing_capacity), values)

    def _is_own(self, position: int) -> bool:
        return self._columns.plain.get(position) in self._dialect.capacity

    def _with_reverse(
        self, batch: Batch, forward: Numbers, two_way: BoolArray, idle: BoolArray
    ) -> tuple[Numbers, Numbers, BoolArray]:
        """A negative capacity is no arc, unless the row is two-way for another reason."""
        backward = self._capacity(batch, "reverse_capacity_column", idle)
        if self._options.arc_capacity is not None:  # then the columns only say which arcs exist
            backward = either(backward > 0, forward, backward)
            for position in filter(self._is_own, self._columns.unused()):
                given = batch.numbers(position, "capacity")[0]
                forward = either(given < 0, given, forward)
        forward = either(two_way & (forward < 0), backward, forward)
        backward = either(two_way & (backward < 0), forward, backward)
        return np.maximum(forward, 0), np.maximum(backward, 0), two_way | (backward > 0)

    def _factor(self, batch: Batch, option: str, what: str) -> Numbers | None:
        if (position := self._at.get(option)) is None:
            return None
        values, missing = batch.numbers(position, what)
        refuse_negative(batch, position, values, what)
        if missing is None:
            return values
        if option == "lanes_column":
            rated = np.ones(len(batch), bool)
            if "capacity_column" in self._at:
                rated = batch.numbers(self._at["capacity_column"], "capacity")[0] > 0
            self._guess(batch, option, missing & rated, "one lane")
        return either(missing, _ONE, values)

    def _way(self, batch: Batch) -> NDArray[np.int8]:
        for option, yes in ("directed_column", Way.FORWARD), ("two_way_column", Way.BOTH):
            if option in self._at and not self._options.undirected:
                blank = Way.BOTH if self._dialect.lists_both_ways else Way.UNKNOWN
                way = judged(batch, self._at[option], partial(way_of, yes=yes, blank=blank))
                self._guess(batch, option, way == Way.UNKNOWN, "one way, as listed")
                return np.maximum(way, Way.FORWARD)
        both = self._options.undirected or self._dialect.two_way
        return np.full(len(batch), Way.BOTH if both else Way.FORWARD, np.int8)

    def _closed(self, batch: Batch) -> BoolArray:
        for option, yes in ("active_column", Use.OPEN), ("closed_column", Use.CLOSED):
            if option in self._at:
                is_default = yes == Use.CLOSED or self._options.active_column is None
                blank = Use.OPEN if is_default else Use.UNKNOWN
                use = judged(batch, self._at[option], partial(use_of, yes=yes, blank=blank))
                self._guess(batch, option, use == Use.UNKNOWN, "in use")
                return np.asarray(use == Use.CLOSED)
        return np.zeros(len(batch), bool)

    def _guess(
        self, batch: Batch, option: str, unclear: BoolArray, taken: str, remedy: str = ""
    ) -> None:
        if option not in self._noted and (row := first_true(unclear)) is not None:
            self._noted.add(option)
            position = self._at[option]
            cell = quoted(text) if (text := batch.cell(position, row)) else "an empty cell"
            advice = f"give {remedy}" if remedy else f"name another column with {flag(option)}"
            self._columns.sheet.note(
                f"{cell} in {self._columns.title(position)} is taken as {taken}; if that is "
                f"wrong, correct it or {advice}",
                batch.lines()[row],
            )
