"""Labels as text: tidied, and checked for missing values and for one name spelled in two ways.

Many labels are handled at once, as one string with a zero byte between each and the next.
"""

import re
import secrets
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nbflow._base.jit import kernel
from nbflow._base.types import INF, ByteArray, IdArray, IntArray
from nbflow.inputs.tables.quantities import EITHER_MARK, MISSING_WORDS
from nbflow.inputs.tables.sheet import Sheet, quoted

Whereabouts = Callable[[int], tuple[Sheet, int]]  # the sheet and line where a label first appears

INTEGER = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)

COMPILED_FROM = 2**18  # bytes; below this, interpreting the kernel is quicker than loading it
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_PADDING = re.compile(r"(?<![^\0])\s+|(?<!\s)\s+(?![^\0])")
_SPACES = re.compile(r"\s+")
_IDLE_END = re.compile(r"\.0*(?![^\0])")
_EXPONENT = re.compile(r"(?<![^\0])\d(\.\d{1,18})?e\+[01]\d(?![^\0])", re.ASCII)
_ROUNDED = re.compile(r"(?<![^\0])\d[.,]\d{1,5}E\+[1-9]\d(?![^\0])", re.ASCII)
_ACCENTS = re.compile("[\u0300-\u036f\xad\u200c-\u200f]")
_APOSTROPHES, _DASHES = (
    re.compile("[\u2018\u2019\u02bc\u201c\u201d]"),
    re.compile("[\u2010-\u2015\u2212]"),
)

_NO_LABELS = MISSING_WORDS | set(
    "#ref! #value! #name? #div/0! #num! #null! - -- . ? unknown tbd".split()
)
_ABSENT = {spell(word) for word in _NO_LABELS for spell in (str.lower, str.upper, str.title)}
_ABSENT |= {"NaN", "NaT"}
_PROBES = "\0".join(_NO_LABELS)
_NEVER_NAMES = ("NULL", "NaN", "NaT")  # nor is any word with a character that is no letter
_CODE = re.compile("[A-Z]{2}")

_IS_BREAK = np.isin(np.arange(256), list(b" -_.,'`"))
_ZERO, _NINE, _A, _Z, _POINT, _COMMA, _PLUS, _APOSTROPHE, _HIGH = b"09az.,+'\x80"


def tidy(text: str) -> str:
    """Without the differences that nobody can see: accents composed, no blanks at the ends."""
    if text.isascii():
        return text
    return _PADDING.sub("", _INVISIBLE.sub("", unicodedata.normalize("NFC", text)))


def loosen(text: str) -> str:
    """Without the differences that are most often slips: case, width, spacing, 12.0 for 12."""
    text = text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()
    if not text.isascii() or "\t" in text or "\n" in text or " " in text and "  " in text:
        text = _SPACES.sub(" ", text)
    if "+" in text:
        text = _EXPONENT.sub(lambda match: repr(float(match[0])), text)
    return _IDLE_END.sub("", text) if "." in text else text


@kernel
def _blur(text: bytes, seed: int, out: ByteArray, key: IntArray) -> int:
    """Copy the labels, each ended by a zero byte, without what `blur` drops; hash each one."""
    i = size = label = last = 0
    value = seed
    while i < len(text):
        c = text[i]
        i += 1
        if c == 0:
            key[label] = value
            label += 1
            value = seed
        elif c == _ZERO:
            if not (_ZERO <= last <= _NINE or last == _POINT) and _ZERO <= text[i] <= _NINE:
                continue
        elif _IS_BREAK[c] or c == _PLUS:
            j = i
            if _A <= last <= _Z or last >= _HIGH:  # a break between words
                while _IS_BREAK[text[j]]:
                    j += 1
                if c != _PLUS and text[j] != 0:
                    i = j
                    continue
            elif c == _COMMA and _ZERO <= last <= _NINE:  # thousands
                while _ZERO <= text[j] <= _NINE:
                    j += 1
                if j == i + 3:
                    continue
            elif last == 0 and (c == _PLUS or c == _APOSTROPHE) and _ZERO <= text[i] <= _NINE:
                continue
        if c:
            value = (value ^ c) * seed & INF
        out[size] = last = c
        size += 1
    return size


def blur(loose: str) -> tuple[bytes, IntArray]:
    """Also without those that may be slips: accents, leading zeros, breaks between words.

    Returns the labels, each ended by a zero byte, and a hash of each.
    """
    if not loose.isascii():
        loose = _ACCENTS.sub("", unicodedata.normalize("NFD", loose))
        loose = _DASHES.sub("-", _APOSTROPHES.sub("'", loose))
    text = loose.encode(errors="surrogatepass") + b"\0"
    out, key = np.empty(len(text), np.uint8), np.empty(text.count(b"\0"), np.int64)
    seed = secrets.randbits(63) | 1
    if len(text) >= COMPILED_FROM:
        size = _blur(text, seed, out, key)
    else:
        interpreted: Any = getattr(_blur, "py_func", _blur)
        size = interpreted(text, seed, out.data, key.data)
    return out[:size].tobytes(), key


class Spelled(NamedTuple):
    names: list[str]  # per vertex, tidied
    first: Sequence[int]  # per vertex, the first of its labels
    vertex: IdArray | None  # per label, unless each is a vertex
    integers: IntArray | None  # per vertex, if all are whole numbers


def settle_spelling(
    spelled: str,
    match: str | None,
    listed: IdArray,
    where: Whereabouts,
    *,
    may_repeat: bool = False,
) -> Spelled:
    """Which of these labels are one vertex. `listed` are those of a table of vertices."""
    text = tidy(spelled)
    names = text.split("\0")
    if text != spelled and "" in names:
        sheet, line = where(names.index(""))
        raise sheet.error("a vertex is missing: its cell is blank", line)
    loose = text if match == "exact" else loosen(text)
    all_whole = INTEGER.fullmatch(loose[:20].partition("\0")[0]) is not None and all(
        map(INTEGER.fullmatch, loose.split("\0"))
    )
    keys = names if may_repeat or text != spelled else None  # equal for labels of one vertex
    if match != "exact":
        # The words for what is missing are hashed along, which spares a search of every label.
        blurred, hashes = blur(f"{loose}\0{loosen(_PROBES)}")
        hashes, probes = np.sort(hashes[: len(names)]), hashes[len(names) :]
        if (hashes.take(np.searchsorted(hashes, probes), mode="clip") == probes).any():
            _check_absent(names, listed, where)
        _note_rounded(text, where)
        keys = None
        if (hashes[1:] == hashes[:-1]).any():
            keys = blurred.decode(errors="surrogatepass").split("\0")[: len(names)]
            if match is None:
                _check_alike(names, loose.split("\0"), keys, all_whole, where)
                keys = loose.split("\0") if all_whole else names
    first: Sequence[int] = range(len(names))
    vertex = None
    if keys is not None:
        rank: dict[str, int] = {}
        vertex = np.array([rank.setdefault(key, len(rank)) for key in keys], np.int32)
        first = np.unique(vertex, return_index=True)[1].tolist()
        names = [names[label] for label in first]
        all_whole = all_whole or match == "loose" and all(map(INTEGER.fullmatch, rank))
    integers = None
    if all_whole:
        integers = np.array(list(map(int, loose.split("\0") if keys is None else rank)))
    return Spelled(names, first, vertex, integers)


def _note_rounded(text: str, where: Whereabouts) -> None:
    if "+" in text and (rounded := _ROUNDED.search(text)):
        sheet, line = where(text.count("\0", 0, rounded.start()))
        sheet.note(
            f"a spreadsheet may have rounded several ids to {quoted(rounded[0])}; save them as "
            "text, or give --label-match exact",
            line,
        )


def _check_alike(
    names: list[str], loose: list[str], blurred: list[str], all_whole: bool, where: Whereabouts
) -> None:
    """Refuse the first pair that is most likely one name, or note the first that may be."""
    advice = "give --label-match loose if they are one vertex, or --label-match exact if two"
    levels = [(loose, names), (blurred, loose)]
    # Among whole numbers 2.0 is 2, but 2.000 may be two thousand.
    is_plain = all_whole and not any(map(EITHER_MARK.fullmatch, names))
    for keys, spellings in levels[is_plain:]:
        first: dict[str, int] = {}
        for label, key in enumerate(keys):
            if spellings[earlier := first.setdefault(key, label)] != spellings[label]:
                (sheet, line), (other, other_line) = where(label), where(earlier)
                pair = (
                    f"{quoted(names[label])} looks like {quoted(names[earlier])} "
                    f"({other.place(other_line)})"
                )
                if keys is loose:
                    raise sheet.error(f"{pair}; {advice}", line)
                sheet.note(f"{pair}, but is taken for another vertex; {advice}", line)
                return


def _check_absent(names: list[str], listed: IdArray, where: Whereabouts) -> None:
    """A word for a missing value is refused, unless it can be a name: NA is Namibia too."""
    if not (found := _ABSENT.intersection(names)):
        return
    others = [name for name in names if name not in found]
    numbered = bool(others) and all(name.lstrip("-")[:1].isdigit() for name in others)
    for label in sorted(map(names.index, found)):
        word, (sheet, line) = names[label], where(label)
        advice = "if it is a name, give --label-match exact"
        if numbered or not word.isalpha() or word in _NEVER_NAMES:
            raise sheet.error(f"a vertex is missing: its cell has {quoted(word)}; {advice}", line)
        is_code = word == "NA" and all(map(_CODE.fullmatch, others))
        if not is_code and label not in listed:
            sheet.note(
                f"{quoted(word)} is taken for the name of a vertex; if it stands for a missing "
                f"one, remove its rows, and {advice}",
                line,
            )


def in_order(integers: IntArray) -> tuple[Sequence[int], IdArray]:
    """Distinct integer labels ascending, so that ids 0 to n - 1 stay; and the place of each."""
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
