"""Columns that are left unused, but whose names and cells suggest that they bear on the answer."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nbflow._base.types import BoolArray, IdArray
from nbflow.inputs.tables.column_names import Columns
from nbflow.inputs.tables.quantities import first_true, parse_number
from nbflow.inputs.tables.sheet import Batch, quoted
from nbflow.inputs.tables.words import WAY_WORDS, Use, Way, judged, truth_of, use_of, way_of


class Suspect(NamedTuple):
    topic: str
    names: str  # a pattern for the column's plain name
    matters: Callable[[str], bool]  # given a cell as a word
    advice: str


def _number_but(*harmless: float) -> Callable[[str], bool]:
    return lambda word: parse_number(word.replace(",", ".")) not in (None, *harmless)


def _not_forward(word: str) -> bool:
    return WAY_WORDS.get(word, Way.FORWARD) != Way.FORWARD


def _is_closed(word: str) -> bool:
    return use_of(word) == Use.CLOSED and word not in ("f", "n")  # those may be codes of any kind


_TOTAL = re.compile(r"(grand )?totals?:?|sum(me)?:?|gesamt(ergebnis)?:?", re.I)
_BACK = "(reverse|reversed|rev|backward|backwards|back|bwd|return|opposite|ba|tf|ji|21)"
_USE = (
    "(is)?(active|enabled|inservice|operational|available|open|online|inuse)|(br|line|link)?status"
)
_DISUSE = "(is)?(closed|inactive|disabled|outofservice|outage|blocked|deleted|underconstruction)"

ARC_SUSPECTS = (
    Suspect(
        "direction",
        "(is)?(oneway|directed|unidirectional)",
        lambda word: way_of(word) != Way.FORWARD,
        "each row runs one way; if it says which do, give --directed-column",
    ),
    Suspect(
        "direction",
        "(is)?(twoway|bidirectional|bidir|undirected|bothways|bothdirections|reversible)",
        lambda word: way_of(word, Way.BOTH) in (Way.BOTH, Way.BACKWARD),
        "each row runs one way; if it says which run both ways, give --two-way-column",
    ),
    Suspect(
        "direction",
        "(flow|travel|traffic)?dir(ection|ectionality|flag)?",
        lambda word: _not_forward(word) or word in ("0", "0.0", "-1", "-1.0", "2", "b", "<>"),
        "each row runs one way; if it says which do, give --directed-column",
    ),
    Suspect(
        "direction",
        "(edge|link)?(type|kind)",
        _not_forward,
        "each row runs one way; if it says which do, give --directed-column",
    ),
    Suspect(
        "reverse",
        f"{_BACK}(CAPACITY|capacity|cap)|(CAPACITY|capacity|cap){_BACK}",
        _number_but(0, -1),
        "if it is the capacity against the row's direction, give --reverse-capacity-column",
    ),
    Suspect(
        "lanes",
        "(n|num|no|nb|numberof|noof)?(lanes|circuits|parallel|tracks)|lanecount",
        _number_but(1),
        "if the capacity is for each one of them, give --lanes-column",
    ),
    Suspect(
        "derating",
        "derat(e|ing)(factor)?|[sp]maxpu|(capacity|rating|reduction)factor|availability|df",
        _number_but(1),
        "if it multiplies the capacity, give --derating-column",
    ),
    Suspect("use", _USE, _is_closed, "if it says which rows are in use, give --active-column"),
    Suspect(
        "use",
        _DISUSE,
        lambda word: use_of(word, Use.CLOSED) == Use.CLOSED,
        "if it says which rows are out of use, give --closed-column",
    ),
    Suspect(
        "extension",
        "[sp]nomextendable",
        lambda word: bool(truth_of(word)),
        "the capacity is the one before extension; name the optimised one with --capacity-column",
    ),
    Suspect("model", "efficiency", _number_but(1), "a maximum flow has no losses"),
    Suspect("model", "bus[2-9]", bool, "an arc has only two ends"),
    Suspect(
        "model",
        "lower(bound)?|min(imum)?(flow|capacity|cap)",
        _number_but(0),
        "an arc's flow has no lower bound",
    ),
)
VERTEX_SUSPECTS = (
    Suspect("use", _USE, _is_closed, "to close a vertex, give it the capacity 0"),
    Suspect(
        "use",
        _DISUSE,
        lambda word: use_of(word, Use.CLOSED) == Use.CLOSED,
        "to close a vertex, give it the capacity 0",
    ),
)


def unmirrored(tail: IdArray, head: IdArray) -> BoolArray:
    """The links left over when each is paired with one that runs the other way. No loop is."""
    ahead, back = (a.astype(np.int64) << 32 | b for a, b in ((tail, head), (head, tail)))
    order = np.argsort(ahead, kind="stable")
    ahead, back = ahead[order], np.sort(back)
    rank = np.arange(len(ahead)) - np.searchsorted(ahead, ahead)
    left = np.empty(len(ahead), bool)
    left[order] = rank >= np.searchsorted(back, ahead, "right") - np.searchsorted(back, ahead)
    return left


def all_mirrored(tail: IdArray, head: IdArray) -> bool:
    """Whether there are links, loops aside, and `unmirrored` would leave none."""
    if tail.sum(dtype=np.int64) != head.sum(dtype=np.int64) or (tail == head).all():
        return False
    ahead, back = (a.astype(np.int64) << 32 | b for a, b in ((tail, head), (head, tail)))
    ahead.sort()
    back.sort()
    return np.array_equal(ahead, back)


class Lookout:
    """Watches the unused columns as the rows go by, and notes each one that matters, once."""

    def __init__(
        self, columns: Columns, suspects: list[Suspect], harmless: tuple[str, ...] = ()
    ) -> None:
        self._columns = columns
        capacity = columns.plain.get(columns.chosen.get("capacity_column", -1), "cost")
        self._watched: dict[int, Suspect] = {}
        for suspect in suspects:
            pattern = re.compile(suspect.names.replace("CAPACITY", re.escape(capacity)))
            for i, name in columns.unused().items():
                if name not in harmless and pattern.fullmatch(name):
                    self._watched.setdefault(i, suspect)
        self._found: dict[int, tuple[str, int]] = {}  # the first cell that matters, and its line
        self._two_way: dict[int, list[BoolArray]] = {}
        self._total: tuple[str, int] | None = None  # a word for a total in the latest row

    def watch(self, batch: Batch) -> None:
        last = (
            batch.cell(i, len(batch) - 1) for i in (0, self._columns.chosen.get("id_column", 0))
        )
        word = next(filter(_TOTAL.fullmatch, last), None)
        self._total = None if word is None else (word, batch.lines()[-1])
        for i, suspect in self._watched.items():
            if i in self._found and suspect.topic != "direction":
                continue
            matters = judged(batch, i, suspect.matters).astype(bool)
            if suspect.topic == "direction":
                self._two_way.setdefault(i, []).append(matters)
            if i not in self._found and (row := first_true(matters)) is not None:
                self._found[i] = batch.cell(i, row), batch.lines()[row]

    def excuse_mirrored(self, tail: IdArray, head: IdArray) -> None:
        """A column of directions is idle if each two-way link has a row for each direction."""
        for i, parts in self._two_way.items():
            two_way = np.concatenate(parts)
            if not unmirrored(tail[two_way], head[two_way]).any():
                self._found.pop(i, None)

    def report(self) -> None:
        if self._total is not None:
            message = (
                f"{quoted(self._total[0])} is read as any other row; if it is a sum, delete it"
            )
            self._columns.sheet.note(message, self._total[1])
        for i, (cell, line) in self._found.items():
            self._columns.sheet.note(
                f"{self._columns.title(i)} has {quoted(cell)} and is not used: "
                f"{self._watched[i].advice} (--ignore-columns passes over it)",
                line,
            )
