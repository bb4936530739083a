"""Turn sources and sinks as a user names them, by label, into vertex ids."""

import csv
from collections.abc import Iterable
from typing import Any

import numpy as np

from nbflow._base.types import IntArray
from nbflow.io.text.label_text import LabelIndex
from nbflow.io.text.source import quoted


def labelled_terminals(given: Any, index: LabelIndex, what: str, file: str) -> IntArray:
    """`given` is a label or several; a string that is no label is a list with commas."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    found = []
    for item in given if several else [given]:
        if isinstance(item, bool | np.bool_):
            raise ValueError(f"{what} must be labels, not a boolean mask")
        names = [item]
        if isinstance(item, str) and "," in item and index.find(item) is None:
            names = split_list(item)
        for name in names:
            if (vertex := index.find(name)) is None:
                raise ValueError(f"{what}: {file} has no vertex {quoted(str(name))}")
            found.append(vertex)
    return np.array(list(dict.fromkeys(found)), np.int64)


def split_list(text: str) -> list[str]:
    try:
        return [name for name in next(csv.reader([text], skipinitialspace=True)) if name.strip()]
    except csv.Error:
        return [text]
