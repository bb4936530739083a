"""What the first rows of a text table show: how its cells line up with its header."""

import itertools
import re
from typing import NamedTuple

from nbflow.inputs.tables.quantities import is_number
from nbflow.inputs.tables.sheet import SAMPLE
from nbflow.io.text.header import Header, cut_lines

_COMMENT = re.compile(r"\s*((#|%|//)(\s|#|%|$)|~)")


class Shape(NamedTuple):
    names: list[str]
    delimiter: str
    terminator: bytes  # what ends each row, and counts as a blank
    sample: list[list[str]]
    guess: str | None  # what had to be guessed


def table_shape(header: Header, lines: list[str]) -> Shape:
    """`lines` are the file's first, with the header."""
    names, delimiter, terminator = header.names, header.delimiter, b""
    body = [line for line in lines[header.lines :] if not _COMMENT.match(line)]
    first = list(itertools.islice(filter(str.strip, body), SAMPLE))
    if delimiter == "\t" and _is_aligned(names, first):
        names, delimiter = [name for name in names if name not in ("", "~")], " "
    if delimiter == " ":
        body = [line for line in body if not line.lstrip().startswith("#")]
        if names[-1].endswith(";") or first and all(line.rstrip()[-1:] == ";" for line in first):
            names = [name for name in (name.rstrip(";") for name in names) if name] or names
            body, terminator = [line.replace(";", " ") for line in body], b";"
    rows = (cells for cells, _ in cut_lines(body, delimiter) if any(cells))
    sample, guess = list(itertools.islice(rows, SAMPLE)), None
    if header.lines >= header.line and _has_row_names(names, sample, delimiter):
        are_quoted = all(line.lstrip().startswith('"') for line in first)
        numbers = [row[0] for row in sample]
        if are_quoted and all(map(str.isdigit, numbers)) or len(names) == 1:
            names = ["", *names]
        elif are_quoted or any(numbers == [str(k + i) for k in range(len(sample))] for i in (0, 1)):
            names = ["", *names]
            guess = (
                "its rows have one cell more than its header, and the first is taken for a row "
                "name, as R writes it; if it is not, name every column"
            )
    return Shape(names, delimiter, terminator, sample, guess)


def _is_aligned(names: list[str], lines: list[str]) -> bool:
    """Whether tabs only line up the numbers, as in TNTP, so that an empty cell means nothing."""
    filled = [i for i, name in enumerate(names) if name not in ("", "~", ";")]
    rows = [line.replace(";", " ").split() for line in lines]
    if not all(len(row) == len(filled) and all(map(is_number, row)) for row in rows):
        return False
    cells = [[cell.strip() for cell in line.split("\t")] + [""] * len(names) for line in lines]
    return any([cut[i] for i in filled] != row for cut, row in zip(cells, rows, strict=True)) and (
        all(name or i > filled[-1] for i, name in enumerate(names)) or not names[0]
    )


def _has_row_names(names: list[str], sample: list[list[str]], delimiter: str) -> bool:
    """Whether each row may start with a name of its own that the header has no cell for."""
    if not sample or any(len(row) != len(names) + 1 for row in sample) or not all(names):
        return False
    if delimiter == "," and all(row[-1].isdigit() and row[-2].isdigit() for row in sample):
        return False  # the extra cell may come from a decimal comma
    return any(row[-1] for row in sample) and len({row[0] for row in sample}) == len(sample)
