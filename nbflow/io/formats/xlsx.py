"""Excel workbooks, through openpyxl. A sheet is read as the text that Excel would save."""

import csv
import io
import itertools
import zipfile
from typing import Any

from nbflow._base.control import checkpoint
from nbflow._base.extras import require
from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.sheet import Sheet, quoted
from nbflow.io.blame import blaming
from nbflow.io.formats.table import text_arcs, text_vertices
from nbflow.io.layers import book_vertices, load_book
from nbflow.io.loading import Loaded
from nbflow.io.options import Options
from nbflow.io.text.header import HEADER_LINES
from nbflow.io.text.source import GZIP_GRACE, GZIP_RATIO, Source

_ROWS, _CELLS = 2**20, 2**27  # the most that a sheet can have, and that we take
_FORMAT = "a workbook"


def read_xlsx(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    return load_book(_Workbook(source, options), "sheet", options, vertices)


def xlsx_vertices(source: Source, options: Options) -> Sheet:
    return book_vertices(_Workbook(source, options), options)


class _Workbook:
    def __init__(self, source: Source, options: Options) -> None:
        self.source, self._options, self._data = source, options, source.whole()
        with blaming(source, _FORMAT), zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            parts = {part.filename: part.file_size for part in archive.infolist()}
        if not any(name.endswith("workbook.xml") for name in parts):
            raise source.error(
                "is a zip archive but no .xlsx workbook; unpack it, or save it as CSV"
            )
        if sum(parts.values()) > max(GZIP_GRACE, GZIP_RATIO * len(self._data)):
            raise source.error(
                f"unpacks to more than {GZIP_RATIO} times its size, which is the limit"
            )
        self._openpyxl = require("openpyxl", "xlsx")
        with blaming(source, _FORMAT):
            self._values = self._open(data_only=True)
            self.headers = {}
            for sheet in self._values.worksheets:
                rows = [list(map(self._text, row)) for row in self._rows(sheet, HEADER_LINES)]
                if any(map(any, rows)):
                    self.headers[sheet.title] = rows

    def _open(self, data_only: bool) -> Any:
        data = io.BytesIO(self._data)
        return self._openpyxl.load_workbook(data, read_only=True, data_only=data_only)

    def _rows(self, sheet: Any, most: int) -> list[tuple[Any, ...]]:
        sheet.reset_dimensions()  # some programs declare a size of one cell
        rows, cells = [], 0
        for row in itertools.islice(sheet.iter_rows(values_only=True), most):
            rows.append(row)
            cells = max(cells, len(row))
            if len(rows) > _ROWS or len(rows) * cells > _CELLS:
                raise self.source.error(f"has more than {_ROWS:,} rows or {_CELLS:,} cells")
            if len(rows) % 1024 == 0:
                checkpoint("reading")
        return rows

    def _text(self, cell: Any) -> str:
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0").replace(".", self._options.decimal or ".")
        return "" if cell is None else " ".join(str(cell).splitlines()).strip()

    def _as_text(self, title: str) -> Source:
        with blaming(self.source, _FORMAT):
            rows = self._rows(self._values[title], _ROWS + 1)
            width = max(map(len, rows), default=0)
            if any(None in row for row in rows):
                # A formula that was never calculated has no value, and must not pass for a blank.
                formulas = self._rows(self._open(data_only=False)[title], _ROWS + 1)
                rows = [tuple(map(_or_formula, *pair)) for pair in zip(rows, formulas, strict=True)]
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows([*map(self._text, row), *[""] * (width - len(row))] for row in rows)
        data = io.BytesIO(text.getvalue().encode(errors="replace"))
        return Source(data, f"{self.source.name}, sheet {quoted(title)}", "utf-8")

    def arcs(self, title: str) -> Sheet:
        return text_arcs(self._as_text(title), self._options)

    def vertices(self, title: str) -> Sheet:
        return text_vertices(self._as_text(title), self._options)


def _or_formula(value: Any, formula: Any) -> Any:
    """A formula that can give "" has no value in the file either, when it does so."""
    unknown = value is None and formula is not None and '""' not in str(formula)
    return getattr(formula, "text", formula) if unknown else value
