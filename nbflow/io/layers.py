"""Pick the tables of arcs and of vertices from a file that holds several: sheets, or layers."""

import re
from typing import Protocol

from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.column_names import (
    VERTEX_CAPACITY_NAMES,
    arc_header_tests,
    plain_name,
    vertex_header_tests,
)
from nbflow.inputs.tables.sheet import Sheet, quoted
from nbflow.inputs.tables.table_options import VERTEX_COLUMN_OPTIONS, flag
from nbflow.io.loading import Loaded, load_sheets
from nbflow.io.options import Options
from nbflow.io.text.source import Source

_VERTEX_TITLE = re.compile(r"nodes?|vertex|vertices|bus(es)?|junctions?", re.I)
_AMOUNTS = {*VERTEX_CAPACITY_NAMES, "supply", "demand"}


class Book(Protocol):
    source: Source
    headers: dict[str, list[list[str]]]  # per table that is not empty, rows that may be its header

    def arcs(self, title: str) -> Sheet: ...

    def vertices(self, title: str) -> Sheet: ...


def load_book(book: Book, format: str, options: Options, vertices: list[VertexSheet]) -> Loaded:
    """Without --vertices, a table whose title says that it holds the vertices is taken too."""
    title = _choose(book, options.layer, _arc_titles(book, options), "layer")
    arcs, others = book.arcs(title), [t for t in _vertex_titles(book, options) if t != title]
    told = f"{format} {quoted(title)}"
    if not vertices and options.vertex_layer != "":
        titled = [other for other in others if _VERTEX_TITLE.fullmatch(other.strip())]
        asked = any(getattr(options, name) is not None for name in VERTEX_COLUMN_OPTIONS)
        if options.vertex_layer is not None or asked or len(titled) == 1:
            chosen = _choose(book, options.vertex_layer, titled or others, "vertex_layer")
            is_asked = asked or options.vertex_layer is not None
            vertices = [VertexSheet(book.vertices(chosen), options, is_asked)]
            told += f" and {quoted(chosen)}"
        else:
            for other in others:
                if any(_AMOUNTS.intersection(map(plain_name, row)) for row in book.headers[other]):
                    arcs.note(
                        f"{quoted(other)} is not read; to add it, name it with --vertex-layer"
                    )
    return load_sheets(arcs, vertices, options, told)


def book_vertices(book: Book, options: Options) -> Sheet:
    titles = _vertex_titles(book, options)
    titled = [title for title in titles if _VERTEX_TITLE.fullmatch(title.strip())]
    return book.vertices(_choose(book, options.vertex_layer, titled or titles, "vertex_layer"))


def _arc_titles(book: Book, options: Options) -> list[str]:
    tests = arc_header_tests(options)[:2]
    return [t for t, rows in book.headers.items() if any(f(row) for f in tests for row in rows)]


def _vertex_titles(book: Book, options: Options) -> list[str]:
    tests, arcs = vertex_header_tests(options), _arc_titles(book, options)
    others = {title: rows for title, rows in book.headers.items() if title not in arcs}
    return [t for t, rows in others.items() if any(f(row) for f in tests for row in rows)]


def _choose(book: Book, asked: str | None, fitting: list[str], option: str) -> str:
    """The table asked for, or else the only one that fits, or else the only one."""
    titles = list(book.headers)
    if not titles:
        raise book.source.error("holds no table")
    if asked is None:
        found = fitting or titles
    else:
        found = [t for t in titles if t == asked]
        found = found or [t for t in titles if t.casefold() == str(asked).casefold()]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(map(quoted, (found or titles)[:24]))
    fault = "has several tables" if found else f"has no table {quoted(str(asked))}"
    raise book.source.error(f"{fault}; choose one of {listed} with {flag(option)}")
