"""A file as a stream of UTF-8 lines, however it was packed, encoded and ended.

Text comes a block at a time, so memory follows what a file holds and never what it claims.
"""

import codecs
import contextlib
import gzip
import io
import os
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, TypeVar, cast

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._errors import warn_caller
from nbflow.inputs.tables.sheet import quoted as quoted

FILE_LIMIT = 2**35  # bytes, unpacked
LINE_LIMIT = 2**24  # bytes in a line, or in a row that spans lines
GZIP_GRACE = 2**25  # bytes that any gzip file may unpack to; past them, GZIP_RATIO holds
GZIP_RATIO = 100
BLOCK = 2**20
SMALL = 2**18  # up to this many bytes, interpreting a kernel is quicker than loading it

FilePath = str | os.PathLike[str]
F = TypeVar("F", bound=Callable[..., object])

_MARKS = (  # UTF-32 first: its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FOREIGN = (
    (b"PK\x03\x04", "a zip archive or a workbook, not text"),
    (b"\xd0\xcf\x11\xe0", "an old workbook; save it as .xlsx or as CSV"),
    (b"BZh91AY", "packed with bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ\0", "packed with xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "packed with Zstandard; unpack it, or use gzip"),
    (b"II*\0", "a TIFF image, which can only be read as a grid"),
    (b"MM\0*", "a TIFF image, which can only be read as a grid"),
)


class _Counted:
    """A binary stream that counts what is read, and that shows its first bytes even on a pipe."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.taken = file, 0
        self.magic = self._held = file.read(2)

    def read(self, size: int) -> bytes:
        held, self._held = self._held[:size], self._held[size:]
        data = held + self._file.read(size - len(held))
        self.taken += len(data)
        return data


class Source:
    """An open input file. Use `start` and `read` for bytes, or `head` and `blocks` for text."""

    def __init__(self, file: IO[bytes], name: str, encoding: str | None) -> None:
        self.name = name
        self.line = 1  # the number of the first line that `blocks` yields
        self.ends_in_mid_line = False  # known once `blocks` has yielded that line, on its own
        self.gzip_grace = GZIP_GRACE
        in_memory = isinstance(file, io.BytesIO)
        self._size = 0 if in_memory else os.fstat(file.fileno()).st_size
        self._check_size(self._size)
        self._packed = _Counted(file)
        self._stream: Any = self._packed
        if self._packed.magic == b"\x1f\x8b":
            self._stream = gzip.GzipFile(fileobj=cast(IO[bytes], self._packed), mode="rb")
        self._unpacked = 0
        self.start = self.read(BLOCK)
        self.is_small = len(self.start) < min(SMALL, BLOCK)
        self._blocks = self._whole_lines(encoding)
        self._head: bytes | None = None

    def error(self, message: str, line: int | np.integer[Any] | None = None) -> ValueError:
        place = self.name if line is None else f"{self.name}, line {line}"
        return ValueError(f"{place}: {message}")

    def warn(self, message: str, line: int | None = None) -> None:
        """For what could change the answer, and is guessed or left unused."""
        warn_caller(str(self.error(message, line)))

    def runner(self, kernel: F) -> F:
        """The kernel, or for a small file its Python source, which waits for no compiler."""
        if not self.is_small:
            return kernel
        function = getattr(kernel, "py_func", kernel)
        return cast(F, lambda *arguments: function(*map(_unboxed, arguments)))

    def read(self, size: int) -> bytes:
        """The next `size` unpacked bytes, or fewer at the end."""
        checkpoint("reading", min(self._packed.taken / self._size, 1.0) if self._size else None)
        try:
            data: bytes = self._stream.read(size)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise self.error(f"the gzip data is damaged or cut short ({error})") from None
        self._unpacked += len(data)
        self._check_size(self._unpacked)
        if self._unpacked > max(self.gzip_grace, GZIP_RATIO * self._packed.taken):
            raise self.error(
                f"unpacks to more than {GZIP_RATIO} times its size, which is the limit; "
                "if you trust it, unpack it first"
            )
        return data

    def extend_grace(self, size: int) -> None:
        """Allow `size` more unpacked bytes, as the last ones held data. It cannot be saved up."""
        self.gzip_grace = min(self.gzip_grace + size, self._unpacked + GZIP_GRACE)

    def whole(self) -> bytes:
        """All of the unpacked bytes, for a format that a library reads."""
        return b"".join([self.start, *iter(lambda: self.read(BLOCK), b"")])

    @property
    def head(self) -> bytes:
        """The first block of lines."""
        if self._head is None:
            self._head = next(self._blocks, b"")
        return self._head

    def skip_lines(self, count: int) -> None:
        """Drop lines from the front of `head`."""
        self._head = self.head.split(b"\n", count)[-1]
        self.line += count

    def blocks(self) -> Iterator[bytes]:
        """`head` and all that follows, as runs of whole lines, each ending in a line feed."""
        if self.head:
            yield self.head
        yield from self._blocks

    def _check_size(self, size: int) -> None:
        if size > FILE_LIMIT:
            raise self.error(f"is larger than the limit of {FILE_LIMIT >> 30} GiB")

    def _whole_lines(self, encoding: str | None) -> Iterator[bytes]:
        for magic, what in _FOREIGN:
            if self.start.startswith(magic):
                raise self.error(f"is {what}")
        encoding = _marked_encoding(self.start) or encoding or _wide_encoding(self.start)
        # UTF-8 passes unchecked: a stray byte matters only in a label, and is caught there.
        decoder = None if encoding == "utf-8" else codecs.getincrementaldecoder(encoding)()
        line, rest, after_return = 1, b"", False
        data = self.start.removeprefix(codecs.BOM_UTF8)
        while True:
            try:
                text = decoder.decode(data, final=not data).encode() if decoder else data
            except UnicodeError as error:
                if isinstance(error, UnicodeDecodeError):
                    line += _count_lines(data[: error.start])
                raise self.error(f"is not {encoding} text; try another --encoding", line) from None
            if text:
                skip = after_return and text.startswith(b"\n")
                after_return, text = text.endswith(b"\r"), text[skip:]
            if b"\r" in text:
                text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if (nul := text.find(b"\0")) >= 0:
                line += _count_lines(text[:nul])
                raise self.error("holds a NUL byte, so it is not text, or is damaged", line)
            if end := text.rfind(b"\n") + 1:
                yield rest + memoryview(text)[:end]
                line, rest = line + _count_lines(text), b""
            rest += text[end:]
            if len(rest) > LINE_LIMIT:
                raise self.error(f"is longer than the limit of {LINE_LIMIT >> 20} MiB", line)
            if not data:
                break
            data = self.read(BLOCK)
        if rest:
            self.ends_in_mid_line = True
            yield rest + b"\n"


def _unboxed(argument: Any) -> Any:
    """Arrays as memory views, whose items are Python's own numbers: quick, and never wrapping."""
    if isinstance(argument, tuple):
        return tuple(map(_unboxed, argument))
    return argument.data if isinstance(argument, np.ndarray) else argument


def _count_lines(text: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


def _marked_encoding(start: bytes) -> str | None:
    return next((name for mark, name in _MARKS if start.startswith(mark)), None)


def _wide_encoding(start: bytes) -> str:
    """UTF-16 without a mark shows as a zero in every other byte; anything else is UTF-8."""
    even, odd = start[0:8:2], start[1:8:2]
    if all(even) and odd == bytes(4):
        return "utf-16-le"
    return "utf-16-be" if all(odd) and even == bytes(4) else "utf-8"


@contextlib.contextmanager
def open_source(path: FilePath, encoding: str | None = None) -> Iterator[Source]:
    if encoding is not None:
        try:
            "a".encode(encoding)  # fails too for codecs that do not make text
        except (LookupError, UnicodeError):
            raise ValueError(f"unknown encoding {encoding!r}") from None
        encoding = codecs.lookup(encoding).name
    with open(os.fspath(path), "rb") as file:
        yield Source(file, os.fsdecode(path), encoding)
