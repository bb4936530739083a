"""Doubts about a table as a whole, each noted in a line."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from nbflow._base.types import IdArray
from nbflow.inputs.tables.arc_columns import ENDS
from nbflow.inputs.tables.column_names import Columns
from nbflow.inputs.tables.quantities import is_number
from nbflow.inputs.tables.sheet import Register, Sheet, quoted
from nbflow.inputs.tables.table_options import TableOptions
from nbflow.inputs.tables.words import as_word

_UNIT = re.compile("(capacity|cap)?units?")
_OCCASION = re.compile(
    "scenario|case|(time)?period|snapshot|time(stamp|step)?|hour|date|season|year"
)
_STAND_INS = (-1, -99, -999, -9999, -99999)


def note_header(columns: Columns, options: TableOptions, register: Register) -> None:
    """A text table may lack the header that it is taken to have, or need one."""
    sheet, names = columns.sheet, [columns.sheet.names[columns.chosen[end]] for end in ENDS]
    if not sheet.has_header:
        spare = [i for i in columns.unused() if any(map(is_number, sheet.sample(i)))]
        asked = options.from_column, options.to_column, options.capacity_column
        if spare and asked == (None,) * 3 and len(sheet.names) > 3:
            sheet.note(
                f"has {len(sheet.names)} columns and no header, and the ends are taken from the "
                "first two; name the columns with --from-column, --to-column and --capacity-column"
            )
        return
    # Vertices are often called "source", so that name alone raises no doubt.
    like_a_row = "capacity_column" not in columns.chosen and (
        names == ["u", "v"] or any(map(is_number, sheet.names))
    )
    if sheet.header_line is not None and (like_a_row or columns.by_position(*ENDS)):
        if any(known := register.knows(names)):
            sheet.note(
                f"is taken for the header, but {quoted(names[known.index(True)])} is a vertex; "
                "if it is an arc, give --no-header",
                sheet.header_line,
            )


def note_mixtures(columns: Columns, tail: IdArray, head: IdArray) -> None:
    """Rows in different units, or one network listed again for each of several occasions."""
    for i, name in columns.unused().items():
        if _UNIT.fullmatch(name) and "capacity_column" in columns.chosen:
            units = set(map(as_word, columns.sheet.sample(i))) - {""}
            if len(units) > 1 and not any(map(is_number, units)):
                doubt = "has several units, but capacities are not converted"
            else:
                continue
        elif _OCCASION.fullmatch(name) and _all_repeated(tail, head):
            doubt = "is not used, and every link has several rows, whose capacities add up"
        else:
            continue
        columns.sheet.note(f"{columns.title(i)} {doubt} (--ignore-columns passes over it)")


def _all_repeated(tail: IdArray, head: IdArray) -> bool:
    return bool(np.unique(tail.astype(np.int64) << 32 | head, return_counts=True)[1].min() > 1)


def note_stand_in(sheet: Sheet, labels: Sequence[Any]) -> None:
    """The only negative id, in ascending integer labels, may stand for a missing one."""
    low = labels[:2]
    if len(low) == 2 and {type(label) for label in low} == {int}:
        if low[0] in _STAND_INS and low[1] >= 0:
            sheet.note(
                f"{low[0]} is taken for a vertex; if it stands for a missing one, remove its "
                "rows, and if not, give --label-match exact"
            )
