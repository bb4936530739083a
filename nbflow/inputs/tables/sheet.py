"""What the rules need of a table, be it text in a file or columns in memory."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from numpy.typing import NDArray

from nbflow._base.types import BoolArray, IdArray, IntArray
from nbflow.inputs.tables.quantities import Numbers

SAMPLE = 64  # the first rows, from which the kind of a column is judged


def quoted(text: str | bytes | bytearray) -> str:
    """A piece of a file, made short and printable for a message."""
    if not isinstance(text, str):
        text = text[:200].decode(errors="replace")
    return repr(text if len(text) <= 40 else text[:37] + "...")


class Sheet(ABC):
    """Named columns. A row is known by its line: a number that `row_name` can explain."""

    def __init__(self, name: str, names: list[str], header_line: int | None = None) -> None:
        self.name, self.names, self.header_line = name, names, header_line
        self.has_header = True  # if not, the names are the positions from "1" on
        self.notes: list[str] = []  # what could change the answer, and was guessed or left unused

    @abstractmethod
    def sample(self, position: int) -> list[str]:
        """The first cells of a column, as text."""

    @abstractmethod
    def batches(self, used: set[int], needed: set[int], number: int | None) -> Iterator["Batch"]:
        """All rows, once. None may lack a `needed` column, and that at `number` holds numbers."""

    def row_name(self, line: int) -> str:
        return f"line {line}"

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, {self.row_name(int(line))}"

    def error(self, message: str, line: int | None = None) -> ValueError:
        return ValueError(f"{self.place(line)}: {message}")

    def note(self, message: str, line: int | None = None) -> None:
        self.notes.append(f"{self.place(line)}: {message}")

    def header_error(self, message: str) -> ValueError:
        listed = ", ".join(quoted(name) for name in self.names[:24])
        more = ", ..." if len(self.names) > 24 else ""
        return self.error(f"{message} (the columns are {listed}{more})", self.header_line)


class Batch(Protocol):
    """Some rows of a sheet."""

    def __len__(self) -> int: ...

    def lines(self) -> IntArray: ...

    def select(self, keep: BoolArray) -> "Batch": ...

    def cell(self, position: int, row: int) -> str: ...

    def numbers(self, position: int, what: str) -> tuple[Numbers, BoolArray | None]:
        """The values, with 0 for those that are missing, and which those are, if any."""

    def distinct(self, *positions: int) -> tuple[NDArray[Any], IntArray]:
        """The different cells of these columns, and which of them each cell is, row by row."""

    def error(self, message: str, row: int) -> ValueError: ...


class Register(Protocol):
    """Gives the vertices that tables name provisional ids, and at last their labels."""

    def ids(self, sheet: Sheet, batch: Batch, *positions: int) -> IdArray:
        """Those of the cells in these columns, row by row."""

    def knows(self, cells: list[str]) -> list[bool]:
        """Which of these name a vertex that has an id."""

    def settle(self, match: str | None, listed: IdArray) -> tuple[Sequence[Any], IdArray | None]:
        """The label of each vertex, and the vertex of each id, unless that is the id itself.

        `listed` are the ids that a table of vertices gives.
        """
