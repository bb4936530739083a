"""A stamp of the source that this process runs, which need not be the source now on disk.

The package's files are read before any other of its modules is loaded, and each is read again when
a kernel first depends on it, by when it has been loaded. If the two agree, that is the code that
runs. If not, the package was replaced meanwhile, and there is no stamp.
"""

import contextlib
import functools
import hashlib
import re
import zipfile
from collections.abc import Iterator
from importlib import resources
from typing import Any

_PACKAGE = __name__.partition(".")[0]
_IMPORT = re.compile(rb"^from (nbflow[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_UNREADABLE = OSError, KeyError, zipfile.BadZipFile

# No machine code depends on these, so a change to them recompiles nothing.
_DRIVERS = {f"{_PACKAGE}._base.{name}" for name in ("cache", "extras", "interrupts", "sources")}


def _read_all(folder: Any, route: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], bytes]]:
    with contextlib.suppress(*_UNREADABLE):
        for item in folder.iterdir():
            if item.name.endswith(".py"):
                yield (*route, item.name), item.read_bytes()
            elif item.name != "__pycache__" and item.is_dir():
                yield from _read_all(item, (*route, item.name))


# For each module, the names that lead to its file, and what that held.
_AT_START = {
    ".".join((_PACKAGE, *route)).removesuffix(".py").removesuffix(".__init__"): (route, text)
    for route, text in _read_all(resources.files(_PACKAGE), ())
}


@functools.cache
def _source(module: str) -> bytes | None:
    """None if it is not known: taken for empty, a source could never go stale."""
    with contextlib.suppress(*_UNREADABLE):
        route, text = _AT_START[module]
        file = resources.files(_PACKAGE)
        for name in route:
            file = file / name
        if file.read_bytes() == text:
            return text
    return None


@functools.cache
def _imports(module: str) -> list[str]:
    """A package counts too, since its `__init__` may pass on another module's kernel."""
    found = []
    for parent, names in _IMPORT.findall(_source(module) or b""):
        inner = [(parent + b"." + name).decode() for name in re.findall(rb"\w+", names)]
        found += [parent.decode(), *filter(_AT_START.__contains__, inner)]
    return found


@functools.cache
def source_stamp(module: str) -> str | None:
    """A digest of a module's source and of every nbflow module that it imports, at any depth."""
    seen, stack = {module}, [module]
    while stack:
        fresh = set(_imports(stack.pop())) - seen - _DRIVERS
        seen |= fresh
        stack += fresh
    texts = [text for name in sorted(seen) if (text := _source(name)) is not None]
    return short_digest(b"\0".join(texts)) if len(texts) == len(seen) else None


def short_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
