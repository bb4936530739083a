"""As much of MATLAB as a MATPOWER case needs: matrices of numbers, and changes of unit."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.types import FloatArray, IntArray
from nbflow.inputs.tables.frames import FrameSheet
from nbflow.inputs.tables.quantities import first_true
from nbflow.inputs.tables.sheet import quoted
from nbflow.io.text.source import Source

# The columns that we read, by MATPOWER's names and positions from 1.
_COLUMNS = {
    "bus": {"BUS_I": 1, "BUS_TYPE": 2, "PD": 3},
    "gen": {"GEN_BUS": 1, "GEN_STATUS": 8, "PMAX": 9},
    "branch": {"F_BUS": 1, "T_BUS": 2, "RATE_A": 6, "RATE_B": 7, "RATE_C": 8, "BR_STATUS": 11},
    "dcline": {"BR_STATUS": 3},
}

_NUMBER = r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|[Ii]nf)"
_NAME = r"(?:\w+\.)?(bus|gen|branch|dcline)"
_IS_NUMBER = re.compile(_NUMBER, re.ASCII)
_OPERATORS = frozenset("+-*/^")
_OPENING = re.compile(rf"(?:^|;)\s*{_NAME}\s*=\s*\[")
_SCALAR = re.compile(rf"(\w+)=({_NUMBER})", re.ASCII)
_CHANGE = re.compile(rf"{_NAME}(?:\((.*?)\))?=(?!=)(.*)")
_SCALING = re.compile(rf"{_NAME}\((:,[^()]*)\)\.?([*/])([\w.+-]+)")


class _Matrix(NamedTuple):
    columns: dict[str, FloatArray]
    lines: list[int]


class PowerCase:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.matrices: dict[str, _Matrix] = {}
        self.notes: list[str] = []
        self._scalars: dict[str, float] = {}
        self._depth = 0  # of the ifs and loops around the current statement
        name, opened = None, 0
        rows: list[tuple[int, list[str]]] = []  # of the open matrix, each with its line
        for number, line in self._lines():
            while line:
                if name is None:
                    opening = _OPENING.search(line)
                    self._run(line[: opening.start()] if opening else line, number)
                    if opening is None:
                        break
                    name, opened, rows, line = opening[1], number, [], line[opening.end() :]
                inside, closing, line = line.partition("]")
                cells = (row.replace(",", " ").split() for row in inside.split(";"))
                rows += [(number, row) for row in cells if row]
                if closing:
                    if line.strip()[:1] not in ("", ";", ","):
                        raise source.error(
                            f"expected ';' after a matrix, not {quoted(line)}", number
                        )
                    self.matrices[name], name = self._parse(name, rows), None
        if name is not None:
            raise source.error(f"the matrix {name!r} is never closed", opened)

    def _lines(self) -> Iterator[tuple[int, str]]:
        """Without comments, and with continued lines joined."""
        number, hidden, held = 0, 0, []
        for block in self._source.blocks():
            checkpoint("reading")
            for line in block.decode(errors="replace").split("\n")[:-1]:
                number += 1
                hidden = max(hidden + {"%{": 1, "%}": -1}.get(line.strip(), 0), 0)
                code, more, _ = line.partition("%")[0].partition("#")[0].partition("...")
                if not hidden:
                    held.append(code)
                    if not more:
                        yield number, " ".join(held).strip()
                        held = []

    def _parse(self, name: str, rows: list[tuple[int, list[str]]]) -> _Matrix:
        wanted = _COLUMNS[name]
        width = max(len(rows[0][1]) if rows else 0, *wanted.values())
        for number, row in rows:
            if len(row) != width:
                message = f"a row of {name!r} has {len(row)} numbers, not {width}"
                raise self._source.error(message, number)
            if not _OPERATORS.isdisjoint(row):  # "1 - 2" is one cell, and would shift the others
                raise self._source.error(f"{name!r} must hold numbers, not sums", number)
        columns = {}
        for column, position in wanted.items():
            values: dict[str, float] = {}
            for number, row in rows:
                if (cell := row[position - 1]) not in values:
                    values[cell] = self._number(cell, column, number)
            columns[column] = np.array([values[row[position - 1]] for _, row in rows])
        return _Matrix(columns, [number for number, _ in rows])

    def _number(self, cell: str, column: str, line: int) -> float:
        """A number, or one divided by another."""
        top, slash, bottom = cell.partition("/")
        if _IS_NUMBER.fullmatch(top) and (not slash or _IS_NUMBER.fullmatch(bottom)):
            if 0 < (divisor := float(bottom or 1)) < np.inf:
                return float(top) / divisor
        raise self._source.error(f"{column} {quoted(cell)} is not a number", line)

    def _run(self, code: str, line: int) -> None:
        """Follow the statements that convert units; note any other that changes what we read."""
        for statement in filter(None, map(str.strip, code[:2000].split(";"))):
            word = re.split(r"\W", statement, maxsplit=1)[0]
            if word in ("if", "for", "while", "switch"):
                self._depth += 1
                statement = statement.partition(", ")[2]
            elif word in ("end", "endif", "endfor"):
                self._depth = max(self._depth - 1, 0)
            statement = re.sub(r"(?<=\w)\s+(?=\w)", ",", statement)
            statement = "".join(statement.split())
            if scalar := _SCALAR.fullmatch(statement):
                self._scalars[scalar[1]] = float("nan" if self._depth else scalar[2])
            elif self._is_lost(statement):
                message = f"{quoted(statement)} changes the case, but is not run"
                self.notes.append(f"{self._source.name}, line {line}: {message}")
            else:
                self._scalars.pop(statement.partition("=")[0], None)

    def _is_lost(self, statement: str) -> bool:
        if change := _CHANGE.fullmatch(statement):
            return not self._follow(change)
        return bool(self.matrices) and statement.startswith("mpc=")

    def _follow(self, change: re.Match[str]) -> bool:
        name, where, value = change.groups()
        wanted = {str(at): column for column, at in _COLUMNS[name].items()}
        wanted |= {column: column for column in _COLUMNS[name]}
        listed = re.search(r",\[?([\w,]+)\]?$", (where or "")[-200:])
        if listed is None or name not in self.matrices or value == "[]":
            return False
        words = listed[1].split(",")
        if not all(word.isdigit() or word.isupper() for word in words):
            return False
        if not (columns := {wanted[word] for word in words if word in wanted}):
            return True
        scaling = _SCALING.fullmatch(value)
        if self._depth or scaling is None or scaling.groups()[:2] != (name, where):
            return False
        factor = float(scaling[4]) if _IS_NUMBER.fullmatch(scaling[4]) else None
        factor = self._scalars.get(scaling[4], 0) if factor is None else factor
        if not 0 < factor < np.inf:
            return False
        with np.errstate(over="ignore"):
            for values in map(self.matrices[name].columns.__getitem__, columns):
                (np.multiply if scaling[3] == "*" else np.divide)(values, factor, out=values)
        return True

    def matrix(self, name: str) -> _Matrix:
        if name not in self.matrices:
            raise self._source.error(f"has no matrix {name!r}, as a MATPOWER case must")
        return self.matrices[name]

    def buses(self, name: str, column: str) -> IntArray:
        """The rows of `bus` that this column refers to."""
        numbers, given = self.matrix("bus").columns["BUS_I"], self.matrix(name).columns[column]
        if (row := first_true(~np.isin(given, numbers))) is not None:
            message = f"{column} {given[row]:.15g} is not in the matrix 'bus'"
            raise self._source.error(message, self.matrix(name).lines[row])
        order = np.argsort(numbers)
        return order[np.searchsorted(numbers[order], given)]

    def sheet(self, name: str, /, **columns: np.ndarray) -> FrameSheet:
        sheet = FrameSheet(self._source.name, columns)
        sheet.row_names = [f"line {number}" for number in self.matrix(name).lines]
        return sheet
