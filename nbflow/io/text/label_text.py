"""The vertex labels of a table: tidied, checked for look-alikes, and found again by name."""

import contextlib
import itertools
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from nbflow._base.types import IdArray, IntArray
from nbflow.io.text.interning import Interner
from nbflow.io.text.source import Source, quoted

Names = Sequence[Any]  # all integers, ascending, or all strings

# These work on many labels at once, joined by zero bytes.
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_PADDING = re.compile(r"(?<![^\0])\s+|(?<!\s)\s+(?![^\0])")
_SPACES = re.compile(r"\s+")
_IDLE_END = re.compile(r"\.0*(?![^\0])")
_EXPONENT = re.compile(r"(?<![^\0])\d(\.\d{1,18})?e\+[01]\d(?![^\0])", re.ASCII)

_INTEGER = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)
_SCANS = 8  # searches along all labels that cost less than building an index


def _tidy(text: str) -> str:
    """Without the differences that nobody can see: accents composed, no blanks at the ends."""
    if text.isascii():
        return text
    return _PADDING.sub("", _INVISIBLE.sub("", unicodedata.normalize("NFC", text)))


def _loosen(text: str) -> str:
    """Without the differences that are most often slips: case, width, spacing, 12.0 for 12."""
    text = unicodedata.normalize("NFKC", text).casefold()
    if not text.isascii() or any(gap in text for gap in ("  ", "\t", "\n")):
        text = _SPACES.sub(" ", text)
    if "e+" in text:
        text = _EXPONENT.sub(lambda match: repr(float(match[0])), text)
    return _IDLE_END.sub("", text) if "." in text else text


def settle_labels(
    interner: Interner, source_of: Callable[[int], Source], match: str | None
) -> tuple[Names, IdArray | None]:
    """The label of each vertex, and the vertex of each interned id, unless that is the id itself.

    `source_of` gives the file in which an id first appears.
    """

    def error(message: str, label: int) -> ValueError:
        return source_of(label).error(message, interner.line(label))

    if (integers := interner.integers()) is not None:
        return _sorted(integers)
    raw = interner.text()
    try:
        spelled = raw.decode()
    except UnicodeDecodeError as fault:
        label = raw.count(b"\0", 0, fault.start)
        shown = quoted(raw.split(b"\0")[label])
        message = f"the label {shown} is not UTF-8; name its code page, as in --encoding cp1252"
        raise error(message, label) from None
    text = _tidy(spelled)
    names = text.split("\0")
    if text != spelled and "" in names:
        raise error("a vertex is missing: its cell is blank", names.index(""))
    loose = text if match == "exact" else _loosen(text)
    vertex = None
    if loose != spelled and interner.may_repeat(loose):
        keys = loose.split("\0")
        first: dict[str, int] = {}
        for label, key in enumerate(keys):
            earlier = first.setdefault(key, label)
            if match is None and names[label] != names[earlier]:
                raise error(
                    f"{quoted(names[label])} looks like {quoted(names[earlier])} "
                    f"({source_of(earlier).name}, line {interner.line(earlier)}); give "
                    "--label-match loose if they are one vertex, or --label-match exact if two",
                    label,
                )
        rank = {key: k for k, key in enumerate(first)}
        vertex = np.array([rank[key] for key in keys], np.int32)
        names = [names[label] for label in first.values()]
    numbers = map(str if match == "exact" else _loosen, names)
    integral = [int(number) for number in itertools.takewhile(_INTEGER.fullmatch, numbers)]
    if len(integral) == len(names):
        labels, order = _sorted(np.array(integral))
        return labels, order if vertex is None else order[vertex]
    return tuple(names), vertex


def _sorted(integers: IntArray) -> tuple[Names, IdArray]:
    """Integer labels keep their order, so that a table of ids 0 to n - 1 keeps its ids."""
    n, low = len(integers), int(integers.min())
    span = int(integers.max()) - low + 1
    if span == n:
        return range(low, low + n), (integers - low).astype(np.int32)
    if span <= 16 * n:  # a counting sort
        places = np.full(span, -1, np.int32)
        places[integers - low] = np.arange(n)
        order = places[places >= 0].astype(np.intp)
    else:
        order = np.argsort(integers)
    vertex = np.empty(n, np.int32)
    vertex[order] = np.arange(n)
    return tuple(integers[order].tolist()), vertex


class LabelIndex:
    """Finds a vertex by its label or by how that is spelled: 3 and "3" are the same."""

    def __init__(self, labels: Names) -> None:
        self._labels = labels
        self._searches = 0
        self._exact: dict[str, int] | None = None
        self._loose: dict[str, int | None] | None = None

    def find(self, label: object) -> int | None:
        name = _tidy(str(label).strip())
        if isinstance(self._labels, range):
            number = _loosen(name)
            known = _INTEGER.fullmatch(number) and int(number) in self._labels
            return self._labels.index(int(number)) if known else None
        self._searches += 1
        if self._searches <= _SCANS:
            numbered = bool(self._labels) and isinstance(self._labels[0], int)
            with contextlib.suppress(ValueError):
                return self._labels.index(
                    int(name) if numbered and _INTEGER.fullmatch(name) else name
                )
        if self._exact is None:
            self._exact = {str(label): vertex for vertex, label in enumerate(self._labels)}
        if name in self._exact:
            return self._exact[name]
        if self._loose is None:
            self._loose = {}
            for vertex, key in enumerate(_loosen("\0".join(self._exact)).split("\0")):
                self._loose[key] = None if key in self._loose else vertex
        return self._loose.get(_loosen(name)) if self._labels else None
