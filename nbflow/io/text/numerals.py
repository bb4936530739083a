"""Numbers as files spell them: whole ones stay exact, and the rest are rounded correctly."""

import numpy as np
from numpy.typing import NDArray

from nbflow._base.jit import kernel
from nbflow._base.types import INF, BoolArray, ByteArray, FloatArray, IdArray, IntArray
from nbflow.inputs.tables.quantities import (
    EITHER_MARK,
    LONGEST_NUMBER,
    Numbers,
    as_reals,
    first_true,
    from_scalars,
    is_missing,
    parse_number,
)
from nbflow.inputs.tables.quantities import join_numbers as join_numbers
from nbflow.inputs.tables.sheet import quoted
from nbflow.io.text.fields import Column

_WHOLE, _REAL, _LONG, _ODD = range(4)  # a long one has a fraction that the kernel cannot round
_ZERO, _PLUS, _MINUS, _E, _I, _N, _F = b"0+-einf"
_LOWER_CASE = 32
_POWERS = tuple(float(10**k) for k in range(23))  # each is exact


@kernel
def _parse(
    text: bytearray,
    start: IdArray,
    end: IdArray,
    mark: int,
    whole: IntArray,
    real: FloatArray,
    form: ByteArray,
) -> None:
    """Give each field its form and, if that is whole or real, its value.

    The number read so far is `digits * 10**(zeros + scale)`, where `digits` does not end in zero.
    A real is one exact float divided by another, so it is rounded correctly.
    """
    for field in range(len(start)):
        i, stop = max(start[field], 0), end[field] + 0  # no index can now count from the end
        form[field] = _ODD
        if i == stop or stop - i > LONGEST_NUMBER:
            continue
        if (
            stop - i == 3
            and text[i] | _LOWER_CASE == _I
            and text[i + 1] == _N
            and text[i + 2] == _F
        ):
            whole[field], form[field] = INF, _WHOLE
            continue
        sign = -1 if text[i] == _MINUS else 1
        if sign < 0 or text[i] == _PLUS:
            i += 1
        digits, j = 0, i
        while j < min(stop, i + 18) and _ZERO <= text[j] <= _ZERO + 9:
            digits = 10 * digits + (text[j] - _ZERO)
            j += 1
        if i < j == stop:
            whole[field], form[field] = sign * digits, _WHOLE
            continue

        digits = zeros = scale = count = 0
        marked = too_long = False
        while i < stop:
            digit = text[i] - _ZERO
            if 0 <= digit <= 9:
                count += 1
                zeros += 1
                scale -= marked
                if digit:
                    while zeros and digits < 10**17:
                        digits *= 10
                        zeros -= 1
                    too_long |= zeros > 0
                    digits, zeros = digits + digit, 0
            elif text[i] == mark and not marked:
                marked = True
            else:
                break
            i += 1
        if i + 1 < stop and text[i] | _LOWER_CASE == _E:
            direction = -1 if text[i + 1] == _MINUS else 1
            j = i + 2 if direction < 0 or text[i + 1] == _PLUS else i + 1
            exponent = 0
            while j < stop and _ZERO <= text[j] <= _ZERO + 9 and exponent < 100:
                exponent = 10 * exponent + (text[j] - _ZERO)
                i = j = j + 1
            scale += direction * exponent
        if i < stop or count == 0:
            continue

        scale += zeros
        if scale >= 0 or digits == 0:
            while scale > 0 and digits < 10**17:
                digits *= 10
                scale -= 1
            if scale <= 0 and not too_long:
                whole[field], form[field] = sign * digits, _WHOLE
        elif digits < 2**53 and -scale < len(_POWERS):
            real[field], form[field] = sign * digits / _POWERS[-scale], _REAL
        else:
            form[field] = _LONG


class NumberReader:
    """Reads one column of a file, block by block.

    Unless `decimal` gives the mark, the first number that can be read in only one way settles it.
    While there are only numbers like 1.234, the mark is theirs if it is among `likely`.
    """

    def __init__(self, what: str, decimal: str | None = None, likely: str = ".") -> None:
        self._what, self._mark, self._likely = what, decimal, likely
        self._told = decimal is not None

    def numbers(self, column: Column, blank: float | None = None) -> Numbers:
        """The value of each field, which is `blank` for a missing one if that is allowed."""
        return self._read(column, blank)[0]

    def with_gaps(self, column: Column) -> tuple[Numbers, BoolArray | None]:
        """The values, with 0 for those that are missing, and which those are, if any."""
        values, gaps = self._read(column, 0)
        if values.dtype.kind == "f" and (bad := first_true(np.isnan(values))) is not None:
            raise column.error(f"{self._what} {quoted(column.field(bad))} is not a number", bad)
        return values, gaps

    def _read(self, column: Column, blank: float | None) -> tuple[Numbers, BoolArray | None]:
        size = len(column.start)
        whole, real, form = np.zeros(size, np.int64), np.empty(size), np.empty(size, np.uint8)
        mark = ord(self._mark) if self._mark else -1
        column.source.runner(_parse)(column.text, column.start, column.end, mark, whole, real, form)
        if not form.any():
            return whole, None
        odd = np.flatnonzero(form == _ODD)
        texts = _texts(column, odd)
        where = dict(zip(reversed(texts), reversed(odd.tolist()), strict=True))
        distinct = {text: where[text] for text in texts}  # in order, each with its first field
        if self._mark is None and self._settle_mark(column, distinct):
            return self._read(column, blank)
        values = from_scalars([self.odd_value(column, i, blank) for i in distinct.values()])
        rank = {text: k for k, text in enumerate(distinct)}
        which = [rank[text] for text in texts]
        values, gaps = values[which], None
        if any(absent := [is_missing(text.decode(errors="replace").strip()) for text in distinct]):
            gaps = np.zeros(size, bool)
            gaps[odd] = np.array(absent)[which]
        if values.dtype.kind != "f" and np.count_nonzero(form) == len(odd):
            whole = whole.astype(values.dtype, copy=False)
            whole[odd] = values
            return whole, gaps
        real = np.where(form == _WHOLE, as_reals(whole), real)
        real[odd] = as_reals(values)
        long = np.flatnonzero(form == _LONG)
        if mark != ord("."):
            column = column._replace(text=column.text.replace(b",", b"."))
        real[long] = list(map(float, _texts(column, long)))
        return real, gaps

    def capacities(self, column: Column) -> Numbers:
        values = self.numbers(column)
        if (bad := first_true(~(values >= 0))) is not None:
            fault = "negative" if values[bad] < 0 else "not a number"
            raise column.error(f"{self._what} {quoted(column.field(bad))} is {fault}", bad)
        return values

    def _settle_mark(self, column: Column, fields: dict[bytes, int]) -> bool:
        doubtful: dict[str, int] = {}
        for field, i in fields.items():
            text = field.decode(errors="replace")
            if EITHER_MARK.fullmatch(text):
                doubtful.setdefault(text[-4], i)
            elif ("." in text or "," in text) and not is_missing(text):
                self._mark = "." if parse_number(text, ".") is not None else ","
                return True
        for mark, i in doubtful.items():
            if mark not in self._likely:
                raise self._ambiguous(column, i)
            self._mark = mark
        return self._mark is not None

    def odd_value(self, column: Column, i: int, blank: float | None) -> int | float:
        """The value of a field that the kernel left alone."""
        text = column.field(i).decode(errors="replace").strip()
        if blank is not None and is_missing(text):
            return blank
        if not text:
            raise column.error(f"the {self._what} is missing", i)
        if not self._told and EITHER_MARK.fullmatch(text):
            raise self._ambiguous(column, i)
        mark = self._mark or "."
        if (value := parse_number(text, mark)) is not None:
            return value
        swapped = parse_number(text, "," if mark == "." else ".") is not None
        hint = f" with the decimal mark {mark!r}" if swapped else ""
        raise column.error(f"{self._what} {quoted(text)} is not a number{hint}", i)

    def _ambiguous(self, column: Column, i: int) -> ValueError:
        return column.error(
            f"{self._what} {quoted(column.field(i))} may have a decimal mark or a thousands "
            "separator; name the file's decimal mark with --decimal . or --decimal ,",
            i,
        )


def _texts(column: Column, fields: NDArray[np.intp]) -> list[bytes]:
    text = bytes(column.text)
    spans = zip(column.start[fields].tolist(), column.end[fields].tolist(), strict=True)
    return [text[a:b] for a, b in spans]


def vertex_numbers(column: Column, n: int) -> IdArray:
    """The ids, from 0, of vertices that a file numbers from 1 to n."""
    values = NumberReader("vertex").numbers(column)
    bad = ~((values >= 1) & (values <= n))
    if values.dtype.kind == "f":
        bad |= values != np.floor(values)
    if (i := first_true(bad)) is not None:
        raise column.error(f"vertex {quoted(column.field(i))} is not one of 1 to {n}", i)
    return values.astype(np.int32) - 1
