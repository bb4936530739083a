"""Give each distinct label of a table a number, in order of first appearance."""

import secrets
from typing import NamedTuple

import numpy as np

from nbflow._base.intrinsics import prefetch
from nbflow._base.jit import kernel
from nbflow._base.types import INF, SIZE_LIMIT, ByteArray, IdArray, IntArray
from nbflow.io.text.fields import Column, first_true
from nbflow.io.text.source import Source

LABEL_LIMIT = 1000  # bytes; normalising a run of accents takes quadratic time

_ZERO = ord("0")
_ID_BITS = SIZE_LIMIT.bit_length()
_AHEAD = 12  # fields between a prefetch and its use
_DIRECT = 2**24  # integer labels below this need no hashing
_IDS, _SLOTS, _BYTES = range(3)


class _Table(NamedTuple):
    direct: IdArray  # per small integer: its id + 1, or 0
    # Open addressing, at most half full. A slot is two entries: a key, and then 0 if it is empty,
    # else (offset in the pool << _ID_BITS) + id + 1.
    slots: IntArray
    pool: ByteArray  # the labels in order of id, each ended by a zero byte
    used: IntArray  # how many ids, slots and bytes of the pool


@kernel
def _keys(text: bytearray, start: IdArray, end: IdArray, seed: int, key: IntArray) -> None:
    """A label that is a number as Python prints it has that as its key; others, a hash below 0."""
    for field in range(len(start)):
        first, stop = max(start[field], 0), end[field] + 0  # no index can now count from the end
        i = first
        value = 0
        if stop - i <= 18 and (text[i] != _ZERO or stop - i == 1):
            while i < stop and _ZERO <= text[i] <= _ZERO + 9:
                value = 10 * value + (text[i] - _ZERO)
                i += 1
        if i < stop:
            value, i = seed, first
            while i < stop:  # seven bytes at a time; none is zero, so no two chunks are the same
                chunk = 0
                for j in range(i, min(i + 7, stop)):
                    chunk = chunk << 8 | text[j]
                value = (value ^ chunk) * seed & INF
                value ^= value >> 29
                i += 7
            value = ~value
        key[field] = value


@kernel
def _intern(
    text: bytearray,
    start: IdArray,
    end: IdArray,
    key: IntArray,
    home: IntArray,
    ahead: int,
    table: _Table,
    ids: IdArray,
) -> None:
    """Look up each field, directly or from its home slot on, and add it if it is new."""
    direct, slots, pool, used = table
    size, mask = len(start), len(slots) - 1
    for field in range(size):
        if ahead and field + 2 * ahead < size:
            near, far = field + ahead, field + 2 * ahead
            if 0 <= key[far] < len(direct):
                prefetch(direct, key[far])
            else:
                prefetch(slots, home[far])
            if key[near] < 0:  # skip the slots of other keys now, to fetch the right text
                slot = home[near]
                while slots[slot + 1] and slots[slot] != key[near]:
                    slot = (slot + 2) & mask
                home[near] = slot
                prefetch(pool, slots[slot + 1] >> _ID_BITS)
                prefetch(pool, (slots[slot + 1] >> _ID_BITS) + end[near] - start[near])
        a, length = max(start[field], 0), end[field] - start[field]
        is_direct, slot = 0 <= key[field] < len(direct), home[field]
        while not is_direct and slots[slot + 1]:
            if slots[slot] == key[field]:
                if key[field] >= 0:
                    break
                at, i = slots[slot + 1] >> _ID_BITS, 0
                while i < length and pool[at + i] == text[a + i]:
                    i += 1
                if i == length and pool[at + i] == 0:
                    break
            slot = (slot + 2) & mask
        found = direct[key[field]] if is_direct else slots[slot + 1] & ((1 << _ID_BITS) - 1)
        if not found:
            at = used[_BYTES]
            for i in range(length):
                pool[at + i] = text[a + i]
            pool[at + length] = 0
            used[_BYTES] += length + 1
            used[_IDS] += 1
            found = used[_IDS]
            if is_direct:
                direct[key[field]] = found
            else:
                used[_SLOTS] += 1
                slots[slot], slots[slot + 1] = key[field], (at << _ID_BITS) + found
        ids[field] = found - 1


@kernel
def _rehash(old: IntArray, home: IntArray, slots: IntArray) -> None:
    """Copy the full slots of `old`, whose homes in `slots` are given."""
    for i in range(len(home)):
        if old[2 * i + 1]:
            slot = home[i]
            while slots[slot + 1]:
                slot = (slot + 2) & (len(slots) - 1)
            slots[slot], slots[slot + 1] = old[2 * i], old[2 * i + 1]


def distinct_fields(column: Column) -> tuple[IntArray, IntArray]:
    """One field of each different text, and which of those each field is. Hashes stand for them."""
    key = np.empty(len(column.start), np.int64)
    seed = secrets.randbits(63) | 1
    column.source.runner(_keys)(column.text, column.start, column.end, seed, key)
    key[column.start == column.end] = INF
    _, first, which = np.unique(key, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[which]


class Interner:
    """A table of labels, compared byte for byte, sized for the file that they mostly come from."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._seed = secrets.randbits(63) | 1  # no file can aim at it; the ids do not depend on it
        direct = np.zeros(0 if source.is_small else _DIRECT, np.int32)
        self._table = _Table(
            direct, np.zeros(2, np.int64), np.empty(0, np.uint8), np.zeros(3, np.int64)
        )
        self._keys = [np.empty(0, np.int64)]
        self._lines = [np.empty(0, np.int64)]

    def __len__(self) -> int:
        return int(self._table.used[_IDS])

    def ids(self, column: Column) -> IdArray:
        """The id of each field."""
        if (i := first_true(column.start == column.end)) is not None:
            raise column.error("a vertex is missing: its cell is empty", i)
        if (i := first_true(column.end - column.start > LABEL_LIMIT)) is not None:
            raise column.error(f"a label is longer than the limit of {LABEL_LIMIT:,} bytes", i)
        size, known, run = len(column.start), len(self), column.source.runner
        key, ids = np.empty(size, np.int64), np.empty(size, np.int32)
        fields = column.text, column.start, column.end
        run(_keys)(*fields, self._seed, key)
        hashed = np.count_nonzero(key.view(np.uint64) >= len(self._table.direct))
        self._reserve(column, int(hashed))
        home = self._homes(key) if hashed else np.zeros(size, np.int64)
        ahead = 0 if column.source.is_small else _AHEAD  # only compiled code can prefetch
        run(_intern)(*fields, key, home, ahead, self._table, ids)
        if len(self) > SIZE_LIMIT:
            raise column.source.error(f"has more vertices than the limit of {SIZE_LIMIT:,}")
        if len(self) > known:
            late = np.flatnonzero(ids >= known)
            new = late[np.diff(np.maximum.accumulate(ids[late]), prepend=-1) > 0]
            self._keys.append(key[new])
            self._lines.append(column.line[new].astype(np.int64) + column.first_line)
        return ids

    def integers(self) -> IntArray | None:
        """The labels by id, if all are integers from 0 up."""
        keys = np.concatenate(self._keys)
        return keys if (keys >= 0).all() else None

    def text(self) -> bytes:
        """The labels by id, with a zero byte between each and the next."""
        return self._table.pool[: max(self._table.used[_BYTES] - 1, 0)].tobytes()

    def line(self, label: int) -> int:
        """Where a label first appears."""
        return int(np.concatenate(self._lines)[label])

    def _homes(self, key: IntArray) -> IntArray:
        """Slots from the top bits of a hash, so that growing the table keeps their order."""
        mixed = key.view(np.uint64) * np.uint64(self._seed)
        mixed ^= mixed >> np.uint64(32)
        mixed *= np.uint64(self._seed)
        mixed >>= np.uint64(65 - len(self._table.slots).bit_length())
        return mixed.view(np.int64) & ~1

    def _reserve(self, column: Column, hashed: int) -> None:
        """Make room for every field to be new."""
        _, slots, pool, used = self._table
        if (size := int(used[_BYTES]) + len(column.text)) > len(pool):
            self._table = self._table._replace(pool=np.empty(2 * size, np.uint8))
            self._table.pool[: used[_BYTES]] = pool[: used[_BYTES]]
        if (entries := 4 * (int(used[_SLOTS]) + hashed)) > len(slots):
            self._table = self._table._replace(slots=np.zeros(1 << entries.bit_length(), np.int64))
            column.source.runner(_rehash)(slots, self._homes(slots[::2]), self._table.slots)
