"""The page on tables lists what the code knows."""

import dataclasses
import re
from pathlib import Path

from nbflow.inputs.tables.column_names import END_NAMES, RARE_END_NAMES, XY_NAMES
from nbflow.inputs.tables.dialects import DIALECTS
from nbflow.inputs.tables.table_options import TableOptions, flag

PAGE = (Path(__file__).parents[3] / "docs" / "tables.md").read_text(encoding="utf-8")


def test_each_dialect_has_a_row_with_its_columns():
    section = PAGE.partition("## Dialects")[2].partition("\n## ")[0]
    rows = dict(re.findall(r"^\| `(\w[\w-]*)` \|(.*)", section, re.M))
    assert [*rows, "plain"] == list(DIALECTS)
    for name, row in rows.items():
        words = set(re.findall(r"\w+", row.lower().replace("_", "")))
        assert {column for sign in DIALECTS[name].signs for column in sign.split()} - words <= {
            "snomopt",
            "pnomopt",
        }


def test_each_option_and_usual_name_is_there():
    assert [f.name for f in dataclasses.fields(TableOptions) if flag(f.name) not in PAGE] == []
    pairs = map("/".join, END_NAMES + RARE_END_NAMES + XY_NAMES)
    assert [pair for pair in pairs if pair not in PAGE.replace("_", "")] == []
