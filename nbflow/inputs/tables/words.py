"""The words in which tables say yes or no, which way a link runs, and whether it is in use."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow.inputs.tables.quantities import is_missing, parse_number
from nbflow.inputs.tables.sheet import Batch


class Way(IntEnum):
    UNKNOWN = 0
    FORWARD = 1
    BOTH = 2
    BACKWARD = 3


class Use(IntEnum):
    UNKNOWN = 0
    OPEN = 1
    CLOSED = 2


def _meanings(*lists: tuple[Any, str]) -> dict[str, Any]:
    return {word: meaning for meaning, words in lists for word in words.split()}


# Spreadsheets save a truth value in their user's language.
_TRUTH = _meanings(
    (True, "true t yes y wahr vrai verdadero verdadeiro vero waar"),
    (False, "false f no n falsch faux falso onwaar"),
)
WAY_WORDS: dict[str, Way] = _meanings(
    (Way.FORWARD, "directed oneway forward ft"),
    (Way.BOTH, "undirected mutual twoway both bothways bidirectional"),
    (Way.BACKWARD, "reverse backward tf"),
)
_USE_WORDS = _meanings(
    (Use.OPEN, "active on open inservice enabled operational operating existing"),
    (Use.CLOSED, "inactive off closed out outofservice disabled offline outage blocked shut"),
    (Use.CLOSED, "planned proposed underconstruction decommissioned retired abandoned removed"),
)


def as_word(cell: object) -> str:
    """A cell in lower case and with no breaks; empty if it is missing."""
    text = "" if cell is None else str(cell).strip().lower()
    if is_missing(text):
        return ""
    return text[:1] + text[1:].replace(" ", "").replace("-", "").replace("_", "")


def truth_of(word: str) -> bool | None:
    number = parse_number(word.replace(",", "."))
    return _TRUTH.get(word) if number not in (0, 1) else bool(number)


def way_of(word: str, yes: Way = Way.FORWARD, blank: Way = Way.UNKNOWN) -> Way:
    """`yes` is what a true value means. As in OpenStreetMap, -1 runs backward."""
    if (truth := truth_of(word)) is not None:
        return yes if truth else Way.BOTH if yes == Way.FORWARD else Way.FORWARD
    if yes == Way.FORWARD and parse_number(word) == -1:
        return Way.BACKWARD
    return WAY_WORDS.get(word, Way.UNKNOWN) if word else blank


def use_of(word: str, yes: Use = Use.OPEN, blank: Use = Use.UNKNOWN) -> Use:
    """`yes` is what a true value means."""
    if (truth := truth_of(word)) is not None:
        return Use.OPEN if truth == (yes == Use.OPEN) else Use.CLOSED
    return _USE_WORDS.get(word, Use.UNKNOWN) if word else blank


def judged(batch: Batch, position: int, meaning: Callable[[str], int]) -> NDArray[np.int8]:
    """Per row, the meaning of its word in this column."""
    cells, which = batch.distinct(position)
    return np.array([meaning(as_word(cell)) for cell in cells.tolist()], np.int8)[which]
