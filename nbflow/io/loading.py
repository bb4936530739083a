"""A network as a format's reader hands it over, and the way there from sheets."""

from collections.abc import Sequence
from typing import NamedTuple

from nbflow._errors import warn_caller
from nbflow.inputs.tables.assembly import VertexSheet, assemble
from nbflow.inputs.tables.object_labels import ObjectRegister
from nbflow.inputs.tables.quantities import Numbers
from nbflow.inputs.tables.sheet import Register, Sheet
from nbflow.inputs.tables.table_options import TableOptions
from nbflow.io.text.label_text import TextRegister
from nbflow.io.text.text_sheet import TextSheet
from nbflow.network import Network


class Loaded(NamedTuple):
    network: Network
    reading: str  # how it was read, in a line
    supply: Numbers | None = None  # per vertex
    demand: Numbers | None = None
    sources: Sequence[int] = ()  # ids, if the file names them
    sinks: Sequence[int] = ()
    zones: int = 0  # the vertices with lower ids have capacity 0 only to keep through flow out


def load_sheets(
    arcs: Sheet, vertices: list[VertexSheet], options: TableOptions, format: str = ""
) -> Loaded:
    sheets = [arcs, *(listed.sheet for listed in vertices)]
    register: Register = ObjectRegister(as_text=True)
    if isinstance(arcs, TextSheet) and all(isinstance(sheet, TextSheet) for sheet in sheets):
        register = TextRegister(arcs.source)
    found = assemble(arcs, vertices, options, register)
    warn_of_notes(sheets)
    reading = f"{format}, {found.reading}" if format else found.reading
    return Loaded(
        Network._from_tables(found), reading, found.vertices.supply, found.vertices.demand
    )


def warn_of_notes(sheets: list[Sheet]) -> None:
    for sheet in sheets:
        for note in sheet.notes:
            warn_caller(note)
