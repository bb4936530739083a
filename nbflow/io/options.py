"""How to read a file: the options that `read` and the command line share."""

from dataclasses import dataclass, fields
from numbers import Real

from nbflow.io.text.source import FilePath

_CHOICES = {
    "decimal": (None, ".", ","),
    "label_match": (None, "exact", "loose"),
    "connectivity": (4, 8),
}
_VERTEX_TABLE = {"id_column", "vertex_capacity_column", "x_column", "y_column"}

# What a row of the table of formats lists as the options that it takes.
ARC_LIST_OPTIONS = frozenset({"undirected", "vertices", *_VERTEX_TABLE})
TABLE_OPTIONS = ARC_LIST_OPTIONS | {
    "from_column",
    "to_column",
    "capacity_column",
    "arc_capacity",
    "header",
    "label_match",
}

GRID_OPTIONS = frozenset({"connectivity"})


@dataclass(frozen=True)
class Options:
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    undirected: bool = False
    header: bool = True
    from_column: str | int | None = None
    to_column: str | int | None = None
    capacity_column: str | int | None = None
    arc_capacity: float | None = None
    label_match: str | None = None
    vertices: FilePath | None = None
    id_column: str | int | None = None
    vertex_capacity_column: str | int | None = None
    x_column: str | int | None = None
    y_column: str | int | None = None
    connectivity: int = 4

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                listed = ", ".join(repr(choice) for choice in choices if choice is not None)
                raise ValueError(f"{name} must be one of {listed}, not {value!r}")
        if (capacity := self.arc_capacity) is not None:
            if not isinstance(capacity, Real) or not capacity >= 0:
                raise ValueError(f"--arc-capacity must be a number from 0 up, not {capacity!r}")
            if self.capacity_column is not None:
                raise ValueError("give --arc-capacity or --capacity-column, not both")
        if self.vertices is None and (stray := self._given() & _VERTEX_TABLE):
            raise ValueError(f"{flag(min(stray))} needs --vertices")

    def unused_by(self, taken: frozenset[str]) -> str | None:
        """The flag of an option that was given and is not among those taken, if any."""
        unused = self._given() - {"format", "encoding", "decimal"} - taken
        return flag(min(unused)) if unused else None

    def _given(self) -> set[str]:
        return {field.name for field in fields(self) if getattr(self, field.name) != field.default}


def flag(option: str) -> str:
    return "--no-header" if option == "header" else "--" + option.replace("_", "-")
