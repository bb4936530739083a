"""Parquet files, through pandas and PyArrow."""

import io
from typing import Any

from nbflow._base.extras import require
from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.frames import FrameSheet
from nbflow.io.blame import blaming
from nbflow.io.loading import Loaded, load_sheets
from nbflow.io.options import Options
from nbflow.io.text.source import Source


def read_parquet(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    sheet = FrameSheet(source.name, _frame(source), options.decimal)
    return load_sheets(sheet, vertices, options, "Parquet")


def parquet_vertices(source: Source, options: Options) -> FrameSheet:
    return FrameSheet(source.name, _frame(source), options.decimal, any_index=True)


def _frame(source: Source) -> Any:
    require("pyarrow", "parquet")
    pandas, data = require("pandas", "parquet"), io.BytesIO(source.whole())
    with blaming(source, "Parquet"):  # integers stay exact beside an empty cell
        return pandas.read_parquet(data, engine="pyarrow", dtype_backend="numpy_nullable")
