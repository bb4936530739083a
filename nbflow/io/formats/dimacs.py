"""Read DIMACS maximum-flow files: `p max n m`, then `n v s`, `n v t` and `a tail head capacity`."""

import numpy as np

from nbflow._base.types import ByteArray
from nbflow.io.arc_list import NumberedArcs, parse_count
from nbflow.io.options import Options
from nbflow.io.text.fields import Rows, first_true, split_rows
from nbflow.io.text.numerals import vertex_numbers
from nbflow.io.text.source import Source, quoted

_LOWER_CASE = 32


def read_dimacs(source: Source, options: Options) -> NumberedArcs:
    arcs = None
    role: dict[int, int] = {}  # of each terminal: the letter s or t
    for rows in split_rows(source):
        if (comment := np.isin(rows.initials(), list(b"cC#%"))).any():
            rows = rows.select(~comment)
        if arcs is None:
            if not len(rows.first):
                continue
            arcs = _problem(rows, options)
            rows = rows.select(slice(1, None))
        kind = _letters(rows, 0)
        is_arc, is_terminal = kind == ord("a"), kind == ord("n")
        fitting = is_arc & (rows.width == 4) | is_terminal & (rows.width == 3)
        if (row := first_true(~fitting)) is not None:
            raise _unexpected(rows, row, "'a TAIL HEAD CAPACITY', 'n VERTEX s' or 'n VERTEX t'")
        if is_terminal.any():
            _mark_terminals(rows.select(is_terminal), arcs.n, role)
            rows = rows.select(is_arc)
        arcs.add_rows(rows, (1, 2, 3))
    if arcs is None:
        raise source.error("has no line 'p max VERTICES ARCS'")
    arcs.check_complete()
    arcs.sources, arcs.sinks = ([v for v in role if role[v] == letter] for letter in b"st")
    return arcs


def _letters(rows: Rows, position: int) -> ByteArray:
    """Each row's field at this position in lower case, or 0 unless it is one character."""
    column = rows.column(position)
    letter = np.frombuffer(rows.text, np.uint8).take(column.start) | _LOWER_CASE
    return letter * (column.end - column.start == 1)


def _problem(rows: Rows, options: Options) -> NumberedArcs:
    words, line = rows.words(0), rows.line_number(0)
    if len(words) != 4 or [word.lower() for word in words[:2]] != ["p", "max"]:
        raise _unexpected(rows, 0, "'p max VERTICES ARCS'")
    n = parse_count(rows.source, words[2], "the number of vertices", line)
    m = parse_count(rows.source, words[3], "the number of arcs", line)
    return NumberedArcs(rows.source, options, n, m, line)


def _mark_terminals(rows: Rows, n: int, role: dict[int, int]) -> None:
    vertices, letters = vertex_numbers(rows.column(1), n), _letters(rows, 2)
    for row, (vertex, letter) in enumerate(zip(vertices.tolist(), letters.tolist(), strict=True)):
        if letter not in b"st":
            raise _unexpected(rows, row, "'n VERTEX s' or 'n VERTEX t'")
        if role.setdefault(vertex, letter) != letter:
            raise rows.error(f"vertex {vertex + 1} is both a source and a sink", row)


def _unexpected(rows: Rows, row: int, expected: str) -> ValueError:
    return rows.error(f"expected {expected}, found {quoted(' '.join(rows.words(row)))}", row)
