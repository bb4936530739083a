"""What `Network.from_table` does: the rules of `read`, with messages that name keywords."""

import dataclasses
import re
from typing import Any

from nbflow._errors import warn_caller
from nbflow.inputs.tables.assembly import TableNetwork, VertexSheet, assemble
from nbflow.inputs.tables.frames import FrameSheet
from nbflow.inputs.tables.object_labels import ObjectRegister
from nbflow.inputs.tables.table_options import VERTEX_COLUMN_OPTIONS, TableOptions

_OPTIONS = {field.name for field in dataclasses.fields(TableOptions)}
_FLAG = re.compile(r"--([a-z]+(?:-[a-z]+)*)(?: (loose|exact|plain|[.,](?= or|$)))?")


def frames_network(arcs: Any, vertices: Any, given: dict[str, Any]) -> TableNetwork:
    for name in given:
        if name not in _OPTIONS:
            raise TypeError(f"from_table() got an unexpected keyword argument {name!r}")
        if name in ("supply_column", "demand_column"):
            bound = name.removesuffix("_column")
            raise TypeError(f"a Network has no {bound}; pass that column to max_flow as {bound}=")
        if vertices is None and name in VERTEX_COLUMN_OPTIONS and given[name] is not None:
            raise ValueError(f"{name} needs a table of vertices")
    try:
        options = TableOptions(**given)
        sheets = [FrameSheet("arcs", arcs, options.decimal)]
        if vertices is not None:
            sheets.append(FrameSheet("vertices", vertices, options.decimal, any_index=True))
        listed = [VertexSheet(sheet, options) for sheet in sheets[1:]]
        found = assemble(sheets[0], listed, options, ObjectRegister())
    except ValueError as error:
        raise ValueError(_as_keywords(str(error))) from None
    for note in (note for sheet in sheets for note in sheet.notes):
        warn_caller(_as_keywords(note))
    index = sheets[0].index
    if index is not None and found.rows is not None:
        index = index[found.rows]
    return found._replace(origin=dataclasses.replace(found.origin, index=index, by_label=True))


def _as_keywords(message: str) -> str:
    def keyword(match: re.Match[str]) -> str:
        if (name := match[1].replace("-", "_")) not in _OPTIONS:
            return match[0]
        value = "True" if name == "undirected" else repr(match[2]) if match[2] else ""
        return f"{name}={value}"

    return _FLAG.sub(keyword, message)
