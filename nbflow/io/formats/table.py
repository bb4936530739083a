"""Text tables of arcs and of vertices, with any delimiter and any labels."""

import re

from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.column_names import arc_header_tests, places, vertex_header_tests
from nbflow.inputs.tables.quantities import is_number, parse_number
from nbflow.inputs.tables.sheet import SAMPLE
from nbflow.inputs.tables.table_options import VERTEX_COLUMN_OPTIONS
from nbflow.io.loading import Loaded, load_sheets
from nbflow.io.options import Options
from nbflow.io.text.header import Header, find_header, stand_in_header
from nbflow.io.text.source import Source
from nbflow.io.text.text_sheet import TextSheet

_SAYS_UNDIRECTED = re.compile(r"\s*(%\s*sym\b|[#%]\s*undirected\b)", re.I)  # as KONECT and SNAP do


def read_table(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    sheet = text_arcs(source, options)
    loaded = load_sheets(sheet, vertices, options)
    if not sheet.has_header and sheet.count > 3:
        n, m = sheet.shape.sample[0][:2] if sheet.shape.sample else ("", "")
        if m == str(sheet.count - 1) and n in (str(loaded.network.n - k) for k in (0, 1, 2)):
            message = "is read as an arc, but looks like the numbers of vertices and arcs"
            source.warn(f"{message}; if so, put a # before it", sheet.header_line)
    return loaded


def text_arcs(source: Source, options: Options) -> TextSheet:
    tests = arc_header_tests(options)
    header = find_header(source, tests) if options.header else stand_in_header(source)
    sheet = TextSheet(source, header, options.decimal)
    if not options.header and options.from_column is None and _is_matrix(sheet):
        raise sheet.error(
            "looks like a square matrix, not a list of arcs: pass a matrix to Network.from_scipy, "
            "or name the columns with --from-column, --to-column and --capacity-column"
        )
    for number, line in enumerate(sheet.preamble, 1):
        if _SAYS_UNDIRECTED.match(line) and not options.undirected and options.dialect is None:
            sheet.note(
                "says that the graph is undirected; to read it so, give --undirected", number
            )
            break
    return sheet


def _is_matrix(sheet: TextSheet) -> bool:
    rows, size = sheet.shape.sample, len(sheet.names)
    if size < 3 or len(rows) != min(size, SAMPLE) or any(len(row) < size for row in rows):
        return False
    return all(parse_number(row[i]) == 0 for i, row in enumerate(rows))


def text_vertices(source: Source, options: Options) -> TextSheet:
    """A first line of numbers is a row, if the columns are given by position or are TNTP's."""
    header = find_header(source, vertex_header_tests(options))
    if header.is_named:
        return TextSheet(source, header, options.decimal)
    asked = [
        str(at) for name in VERTEX_COLUMN_OPTIONS if (at := getattr(options, name)) is not None
    ]
    names = [name for name in (name.rstrip(";") for name in header.names) if name]
    if options.format == "tntp" and header.delimiter in "\t " and all(map(is_number, names)):
        names = ["node", "x", "y"] if len(names) == 3 and not asked else places(names)
        return TextSheet(source, Header(names, " ", header.line, header.line - 1), options.decimal)
    if asked and set(asked) <= set(places(header.names)):
        if any(is_number(header.names[int(at) - 1].rstrip(";")) for at in asked):
            if header.names == [str(i) for i in range(len(header.names))]:  # pandas's, or a row
                raise source.error("this may be data or a header; name the columns", header.line)
            header = stand_in_header(source)
    return TextSheet(source, header, options.decimal)
