"""Write a file whole or not at all."""

import contextlib
import gzip
import os
import secrets
import shutil
from collections.abc import Iterator
from typing import IO, cast

from nbflow.io.text.source import FilePath


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[IO[bytes]]:
    """A stream, gzipped if the name says so, that replaces the file only if all goes well."""
    name = os.fsdecode(path)
    try:
        with _replacement(name) as file:
            if name.lower().endswith(".gz"):
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    yield cast(IO[bytes], packed)
            else:
                yield file
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, name) from None  # not the temporary name


@contextlib.contextmanager
def _replacement(name: str) -> Iterator[IO[bytes]]:
    if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device stays one
        with open(name, "wb") as file:
            yield file
        return
    target = os.path.realpath(name)  # a link stays one too
    temporary = os.path.join(os.path.dirname(target), f".nbflow-{secrets.token_hex(8)}.tmp")
    try:
        with open(temporary, "xb") as file:
            if os.path.exists(target):
                open(target, "ab").close()  # fails if the file is write-protected
                shutil.copymode(target, temporary)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
