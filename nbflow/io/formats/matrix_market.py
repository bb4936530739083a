"""Matrix Market coordinate files: the entry in row i and column j is an arc from i to j."""

import dataclasses
import re

from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.io.arc_list import NumberedArcs, parse_count
from nbflow.io.loading import Loaded
from nbflow.io.numbered import load_numbered
from nbflow.io.options import Options
from nbflow.io.text.fields import split_rows
from nbflow.io.text.source import Source

MATRIX_MARKET_SIGN = re.compile(rb"\A\s*%%?MatrixMarket", re.I)

_BANNER = re.compile(
    rb"\s*%%?MatrixMarket\s+matrix\s+coordinate\s+(real|integer|pattern)\s+(general|symmetric)\s",
    re.I,
)


def read_matrix_market(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    if (banner := _BANNER.match(source.head)) is None:
        kinds = "a coordinate matrix that is real, integer or a pattern, and general or symmetric"
        raise source.error(f"expected the Matrix Market banner of {kinds}", 1)
    has_values, is_symmetric = banner[1].lower() != b"pattern", banner[2].lower() == b"symmetric"
    if not has_values and options.arc_capacity is None:
        raise source.error("a Matrix Market pattern has no capacities; give --arc-capacity", 1)
    options = dataclasses.replace(options, undirected=options.undirected or is_symmetric)
    arcs = None
    for rows in split_rows(source):
        rows = rows.select(rows.initials() != ord("%"))
        if arcs is None and len(rows.first):
            words, line = rows.words(0), rows.line_number(0)
            if len(words) != 3 or words[0] != words[1]:
                raise rows.error("expected the size of a square matrix: ROWS COLUMNS ENTRIES", 0)
            n, m = (parse_count(source, word, "a size", line) for word in words[1:])
            arcs, rows = NumberedArcs(source, options, n, m, line), rows.select(slice(1, None))
        if arcs is not None:
            if (extra := rows.width > 2 + has_values).any():
                raise rows.error("an entry has too many numbers", int(extra.argmax()))
            arcs.add_rows(rows, (0, 1, 2 if has_values else 0))
    if arcs is None:
        raise source.error("has no line with the size of its matrix")
    arcs.check_complete()
    return load_numbered("Matrix Market", arcs, vertices)
