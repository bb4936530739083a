"""Find a text table's header, and with it the delimiter.

The header is the first line that names the ends and the capacity; else the first that names two of
them and has no number; else one. (For vertices: their id, capacity, supply, demand, x and y.)
A line is cut at commas, semicolons, tabs or bars, whichever passes the test with the most cells.
It is cut at blanks, as a title could be too, only if no line so cut names two columns, or as many.
Where no line names any column, the header is the first that has two cells.
"""

import csv
from collections.abc import Iterator
from typing import NamedTuple

from nbflow.inputs.tables.column_names import HeaderTest, places
from nbflow.io.text.source import Source

HEADER_LINES, HEADER_BYTES = 100, 2**16  # the header lies within both


class Header(NamedTuple):
    names: list[str]
    delimiter: str  # " " for any run of blanks
    line: int
    lines: int  # how many come before the first row
    is_named: bool = False  # whether it passed a test


def first_lines(source: Source) -> list[str]:
    text = source.head[:HEADER_BYTES].decode(errors="replace")
    return [line + "\n" for line in text.split("\n")[:-1]]


def cut_lines(lines: list[str], delimiter: str) -> Iterator[tuple[list[str], int]]:
    """The cells of each row, and how many lines have been taken by its end."""
    text = (" ".join(line.split()) for line in lines) if delimiter == " " else lines
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
    return (([cell.strip() for cell in cells], reader.line_num) for cells in reader)


def _readings(lines: list[str], delimiters: str) -> list[Header]:
    """Each line under each delimiter, and of one line's readings the widest first."""
    found = []
    for i, line in enumerate(lines):
        for delimiter in delimiters:
            if delimiter != " " and (delimiter not in line or line.lower().startswith("sep=")):
                continue
            names, taken = next(cut_lines([line] if delimiter == " " else lines[i:], delimiter))
            if names[:1] in (["#"], ["%"], ["~"]) and delimiter == " ":  # as numpy.savetxt has it
                del names[0]
            # pandas and R write a single name over row names and one column.
            lone = names[:1] == [""] and any(names[1:2]) or len(names) == 1 and line[0] == '"'
            if sum(map(bool, names)) > 1 or lone:
                found.append(Header(names, delimiter, i + 1, i + taken))
    return sorted(found, key=lambda header: (header.line, -len(header.names)))


def find_header(source: Source, tests: list[HeaderTest]) -> Header:
    """`tests` ask whether a line names three columns, two, and one."""
    lines = first_lines(source)[:HEADER_LINES]
    parted, spaced = _readings(lines, ",;\t|"), _readings(lines, " ")
    for some in tests[:2], tests[2:]:
        for readings in parted, spaced:
            for test in some:
                if header := next((each for each in readings if test(each.names)), None):
                    return header._replace(is_named=True)
    if header := next((each for each in parted + spaced if sum(map(bool, each.names)) > 1), None):
        return header
    message = f"no table found: expected column names within the first {HEADER_LINES} lines"
    raise source.error(message, 1)


def stand_in_header(source: Source) -> Header:
    """Positions, for a table that has no header. A comma beside another delimiter is data."""
    lines = first_lines(source)[:HEADER_LINES]
    first = next((i for i, line in enumerate(lines) if line.strip()[:1] not in "#%~"), 0)
    rows = [
        header
        for header in _readings(lines, ",;\t| ")
        if header.line == first + 1 and sum(map(bool, header.names)) > 1
    ]
    if not rows:
        raise source.error("expected a row with at least two columns", first + 1)
    row = min(rows, key=lambda header: "\t;|, ".index(header.delimiter))
    while not row.names[-1] or (row.names[-1], row.delimiter) == (";", " "):
        row.names.pop()
    return row._replace(names=places(row.names), lines=first)
