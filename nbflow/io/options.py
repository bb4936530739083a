"""How to read a file: the options that `read` and the command line share."""

import os
from dataclasses import dataclass, fields

from nbflow.inputs.tables.table_options import VERTEX_COLUMN_OPTIONS, TableOptions, flag
from nbflow.io.text.source import FilePath

# What a row of the table of formats lists as the options that it takes.
_VERTEX_TABLE = VERTEX_COLUMN_OPTIONS | {"vertex_layer"}
ARC_LIST_OPTIONS = _VERTEX_TABLE | {"undirected", "vertices", "ignore_columns"}
TABLE_OPTIONS = ARC_LIST_OPTIONS | {field.name for field in fields(TableOptions)}

GRID_OPTIONS = frozenset({"connectivity", "regions"})


@dataclass(frozen=True)
class Options(TableOptions):
    format: str | None = None
    encoding: str | None = None
    header: bool = True
    layer: str | None = None
    vertices: FilePath | None = None
    vertex_layer: str | None = None
    connectivity: int = 4
    regions: FilePath | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.regions, str | os.PathLike | None):
            raise TypeError(
                f"regions must name a grid file, not be a {type(self.regions).__name__}"
            )
        self.check_among("connectivity", 4, 8)

    def check_has_vertices(self) -> None:
        """For a format that holds no table of vertices itself."""
        if self.vertices is None and (stray := self._given() & _VERTEX_TABLE):
            raise ValueError(f"{flag(min(stray))} needs --vertices")

    def unused_by(self, taken: frozenset[str]) -> str | None:
        """The flag of an option that was given and is not among those taken, if any."""
        unused = self._given() - {"format", "encoding", "decimal"} - taken
        return flag(min(unused)) if unused else None

    def _given(self) -> set[str]:
        return {field.name for field in fields(self) if getattr(self, field.name) != field.default}
