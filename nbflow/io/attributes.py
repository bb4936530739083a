"""The edges and nodes of a NetworkX graph as sheets, with a column for each attribute."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

from nbflow.inputs.tables.column_names import CAPACITY_NAMES, Columns
from nbflow.inputs.tables.frames import FrameSheet, cell_text
from nbflow.inputs.tables.quantities import is_missing
from nbflow.io.options import Options
from nbflow.io.text.source import Source

_MOST_CELLS = 2**28


def attribute_sheet(
    source: Source, keys: dict[str, Sequence[Any]], data: list[dict[Any, Any]], options: Options
) -> FrameSheet:
    """The `keys` come first, and hide attributes of the same names."""
    names = [name for name in {name: 0 for row in data for name in row} if name not in keys]
    if len(names) * len(data) > _MOST_CELLS:
        raise source.error(f"has {len(names):,} different attributes, which is too many")
    columns = keys | {name: [row.get(name) for row in data] for name in names}
    return FrameSheet(source.name, columns, options.decimal)


def edge_options(edges: FrameSheet, options: Options) -> Options:
    """The ends are the first two columns. As in NetworkX, an edge with no capacity is unbounded."""
    options = dataclasses.replace(options, from_column=edges.names[0], to_column=edges.names[1])
    if options.missing_capacity is not None or options.arc_capacity is not None:
        return options
    notes = list(edges.notes)
    position = Columns(edges, options).find("capacity_column", CAPACITY_NAMES)
    edges.notes = notes
    if position is not None:
        if count := sum(is_missing(cell_text(cell)) for cell in edges.column(position).tolist()):
            edges.note(
                f"{edges.names[position]!a} is missing on {count:,} of the edges, which are taken "
                "as unbounded; say what it means with --missing-capacity"
            )
    return dataclasses.replace(options, missing_capacity=math.inf)
