"""How to read a table: the options that `read` and `Network.from_table` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from nbflow.inputs.tables.dialects import DIALECTS

ColumnName = str | int | None  # a name, or a position from 1


@dataclass(frozen=True)
class TableOptions:
    decimal: str | None = None
    undirected: bool = False
    dialect: str | None = None
    from_column: ColumnName = None
    to_column: ColumnName = None
    capacity_column: ColumnName = None
    reverse_capacity_column: ColumnName = None
    lanes_column: ColumnName = None
    derating_column: ColumnName = None
    directed_column: ColumnName = None
    two_way_column: ColumnName = None
    active_column: ColumnName = None
    closed_column: ColumnName = None
    ignore_columns: str | Sequence[str] | None = None
    arc_capacity: float | None = None
    missing_capacity: float | None = None
    label_match: str | None = None
    id_column: ColumnName = None
    vertex_capacity_column: ColumnName = None
    supply_column: ColumnName = None
    demand_column: ColumnName = None
    x_column: ColumnName = None
    y_column: ColumnName = None

    def __post_init__(self) -> None:
        self.check_among("decimal", ".", ",")
        self.check_among("label_match", "exact", "loose")
        self.check_among("dialect", *DIALECTS)
        for name in "arc_capacity", "missing_capacity":
            value = getattr(self, name)
            if value is not None and (not isinstance(value, Real) or not float(value) >= 0):
                raise ValueError(f"{flag(name)} must be a number from 0 up, not {value!r}")
        for one, other in _RIVALS:
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise ValueError(f"give {flag(one)} or {flag(other)}, not both")

    def check_among(self, name: str, *choices: object) -> None:
        if (value := getattr(self, name)) is not None and value not in choices:
            listed = ", ".join(map(repr, choices))
            raise ValueError(f"{name} must be one of {listed}, not {value!r}")

    @property
    def ignored(self) -> list[str]:
        """The names of the columns that no rule may see. A string is a list with commas."""
        given = self.ignore_columns or ()
        items = [given] if isinstance(given, str) else map(str, given)
        return [name.strip() for item in items for name in (item, *item.split(","))]


VERTEX_COLUMN_OPTIONS = frozenset(
    f"{name}_column" for name in ("id", "vertex_capacity", "supply", "demand", "x", "y")
)
_RIVALS = (
    ("arc_capacity", "capacity_column"),
    ("directed_column", "two_way_column"),
    ("active_column", "closed_column"),
)


def flag(option: str) -> str:
    return "--no-header" if option == "header" else "--" + option.replace("_", "-")
