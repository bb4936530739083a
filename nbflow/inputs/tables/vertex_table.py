"""Read a table of vertices: their capacities, supplies, demands and coordinates."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.types import SIZE_LIMIT, FloatArray, IdArray, IntArray
from nbflow.inputs.tables.arc_rows import refuse_negative
from nbflow.inputs.tables.column_names import Columns
from nbflow.inputs.tables.quantities import (
    Numbers,
    alike_numbers,
    as_reals,
    either,
    first_true,
    is_unbounded,
    join_numbers,
    one_number,
    totals,
)
from nbflow.inputs.tables.sheet import Batch, Register, Sheet, quoted
from nbflow.inputs.tables.suspects import VERTEX_SUSPECTS, Lookout
from nbflow.inputs.tables.vertex_columns import AMOUNTS

NO_VERTEX = -1  # the id of a row that names none of a file's numbered vertices


class VertexRows(NamedTuple):
    sheet: Sheet
    line: IntArray
    vertex: IdArray
    amounts: dict[str, Numbers]  # by part: capacity, supply, demand
    xy: FloatArray | None = None  # NaN where a cell is empty

    def check_distinct(self, labels: Sequence[Any]) -> None:
        rows = np.arange(len(self.vertex))
        first = np.full(len(labels), len(rows))
        np.minimum.at(first, self.vertex, rows)
        if (row := first_true(first[self.vertex] != rows)) is not None:
            label, earlier = labels[self.vertex[row]], self.line[first[self.vertex[row]]]
            where = self.sheet.row_name(earlier)
            message = f"vertex {quoted(str(label))} is already listed on {where}"
            raise self.sheet.error(message, self.line[row])

    def binds(self) -> np.ndarray:
        """Per row, whether it says anything that could change the answer."""
        binds = np.zeros(len(self.vertex), bool)
        for part, values in self.amounts.items():
            binds |= ~is_unbounded(values) if part == "capacity" else values != 0
        return binds

    def check_spelling(self, labels: Sequence[Any], has_arc: np.ndarray) -> None:
        """Refuse an amount that meets no arc while a vertex with arcs has no row: a typo."""
        has_row = np.zeros(len(labels), bool)
        has_row[self.vertex] = True
        idle = ~has_arc[self.vertex]
        if not idle.all():
            idle &= self.binds()
        unlisted = first_true(has_arc & ~has_row)
        if unlisted is not None and (row := first_true(idle)) is not None:
            raise self.sheet.error(
                f"no arc touches vertex {quoted(str(labels[self.vertex[row]]))}, while others, "
                f"such as {quoted(str(labels[unlisted]))}, have arcs and are not listed; check "
                "its spelling and --id-column, or give --label-match loose",
                self.line[row],
            )


def batch_of_vertices(
    sheet: Sheet, batch: Batch, register: Register, label: int, parts: dict[str, int]
) -> VertexRows:
    """A missing capacity is no limit, and a missing supply or demand is none."""
    vertex, amounts = register.ids(sheet, batch, label), {}
    for part, position in parts.items():
        values, missing = batch.numbers(position, part)
        if part == "capacity":
            refuse_negative(batch, position, values, part)
            if missing is not None:
                values = either(missing, one_number(math.inf), values)
        amounts[part] = join_numbers([values])
    rows = VertexRows(sheet, batch.lines(), vertex, amounts)
    if (row := first_true((vertex == NO_VERTEX) & rows.binds())) is not None:
        raise batch.error(f"the network has no vertex {quoted(batch.cell(label, row))}", row)
    return rows


def read_vertex_table(columns: Columns, register: Register) -> VertexRows | None:
    """None if it has no rows."""
    sheet, at = columns.sheet, columns.chosen
    parts = {part: at[option] for part, option in AMOUNTS.items() if option in at}
    axes = [at[option] for option in ("x_column", "y_column") if option in at]
    lookout = Lookout(columns, list(VERTEX_SUSPECTS))
    pieces, points, count = [], [], 0
    number = next(iter([*parts.values(), *axes]), None)
    for batch in sheet.batches(set(at.values()), {at["id_column"]}, number):
        if (count := count + len(batch)) > SIZE_LIMIT:
            raise sheet.error(f"has more vertices than the limit of {SIZE_LIMIT:,}")
        pieces.append(batch_of_vertices(sheet, batch, register, at["id_column"], parts))
        points.append(np.array([_coordinates(batch, position) for position in axes]).T)
        lookout.watch(batch)
    if not count:
        return None
    lookout.report()
    vertex = np.concatenate([piece.vertex for piece in pieces])
    if not (keep := vertex != NO_VERTEX).any():
        raise sheet.error("names none of the network's vertices; check --id-column")
    return VertexRows(
        sheet,
        np.concatenate([piece.line for piece in pieces])[keep],
        vertex[keep],
        {part: join_numbers([piece.amounts[part] for piece in pieces])[keep] for part in parts},
        np.concatenate(points)[keep] if axes else None,
    )


def _coordinates(batch: Batch, position: int) -> FloatArray:
    values, missing = batch.numbers(position, "coordinate")
    return as_reals(values) if missing is None else np.where(missing, np.nan, as_reals(values))


class PerVertex(NamedTuple):
    """None where no table says anything."""

    capacity: Numbers | None
    xy: FloatArray | None
    supply: Numbers | None
    demand: Numbers | None


def per_vertex(tables: list[VertexRows], labels: Sequence[Any]) -> PerVertex:
    """The least capacity given, the sum of the amounts, and coordinates if all have them.

    A negative supply is a demand, and a negative demand a supply.
    """
    n, capacity, xy = len(labels), None, None
    signed: list[tuple[IdArray, Numbers]] = []  # supplies above 0, and demands below
    for table in tables:
        table.check_distinct(labels)
        for part, values in table.amounts.items():
            if part == "capacity":
                capacity = one_number(math.inf).repeat(n) if capacity is None else capacity
                capacity, values = alike_numbers(capacity, values)
                capacity[table.vertex] = np.minimum(capacity[table.vertex], values)
            else:
                signed.append((table.vertex, values if part == "supply" else -values))
        if table.xy is not None and len(table.xy) == n and np.isfinite(table.xy).all():
            xy = np.empty((n, 2))
            xy[table.vertex] = table.xy
    bounds: list[Numbers | None] = [None, None]
    for i, sign in enumerate((1, -1) if signed else ()):
        amounts = join_numbers([np.maximum(sign * values, 0) for _, values in signed])
        if amounts.any():
            bounds[i] = totals(np.concatenate([vertex for vertex, _ in signed]), amounts, n)
    return PerVertex(capacity, xy, *bounds)
