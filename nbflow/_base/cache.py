"""A disk cache for kernels that is never stale, and that processes can share.

Numba's own cache watches only the file that defines a kernel, so it misses a change to a kernel
called from there; it ignores the bounds-check switch; and two processes that write its index at
once can pair a signature with the wrong code. Here an entry is one file, named by all that the
machine code depends on.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import tempfile
from importlib import resources
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize
from numba.core.runtime import rtsys

_PACKAGE = __name__.partition(".")[0]
_IMPORT = re.compile(rb"^from (nbflow[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def _file(module: str) -> Any:
    """The source file of a module or a package; None for a name inside a module."""
    *folders, name = module.split(".")[1:] or ["."]
    folder = resources.files(_PACKAGE)
    for part in folders:
        folder = folder / part
    options = folder / f"{name}.py", folder / name / "__init__.py"
    return next((file for file in options if file.is_file()), None)


@functools.cache
def _source(module: str) -> bytes:
    """Raises OSError if there is none to read: taken for empty, it could never go stale."""
    if (file := _file(module)) is None:
        raise FileNotFoundError(f"no source file for {module}")
    return file.read_bytes()


@functools.cache
def _imports(module: str) -> list[str]:
    """A package counts too, since its `__init__` may pass on another module's kernel."""
    found = []
    for parent, names in _IMPORT.findall(_source(module)):
        inner = [(parent + b"." + name).decode() for name in re.findall(rb"\w+", names)]
        found += [parent.decode(), *filter(_file, inner)]
    return found


@functools.cache
def source_stamp(module: str) -> str:
    """A digest of a module's source and of every nbflow module that it imports, at any depth."""
    seen, stack = {module}, [module]
    while stack:
        fresh = set(_imports(stack.pop())) - seen
        seen |= fresh
        stack += fresh
    return _digest(b"\0".join(_source(name) for name in sorted(seen)))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


class _Entries:
    """The compiled versions of one kernel, a file each."""

    def __init__(self, folder: str, name: str, module: str) -> None:
        self._folder, self._name, self._module = Path(folder), name, module

    def _prefix(self) -> str:
        return f"{self._name}.{source_stamp(self._module)}."

    def _path(self, key: object) -> Path:
        config = numba.config
        setting = key, numba.__version__, np.__version__, getattr(config, "BOUNDSCHECK", None)
        return self._folder / f"{self._prefix()}{_digest(repr(setting).encode())}.nbc"

    def load(self, key: object) -> Any:
        try:  # without its sources a kernel has no path, and so is compiled in every run
            return pickle.loads(self._path(key).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def save(self, key: object, data: object) -> None:
        path = self._path(key)
        with tempfile.NamedTemporaryFile(dir=self._folder, suffix=".tmp", delete=False) as file:
            file.write(serialize.dumps(data))
        os.chmod(file.name, 0o644)
        os.replace(file.name, path)
        self.flush(keep=self._prefix())

    def flush(self, keep: str = "/") -> None:
        for path in self._folder.glob(f"{self._name}.*.nbc"):
            if not path.name.startswith(keep):
                path.unlink(missing_ok=True)


@functools.cache
def _announce(reason: str) -> None:
    """Once a process, and only to a person."""
    with contextlib.suppress(AttributeError, ValueError):  # no stderr, or a closed one
        if sys.stderr.isatty():
            print(f"nbflow: compiling {reason}", file=sys.stderr, flush=True)


class _NoCache(caching.NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        _announce("in every run, as no folder is writable; set NUMBA_CACHE_DIR to one that is")


class _KernelCache(caching.FunctionCache):
    """Numba's cache of one function, stored as `_Entries`."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        name = re.sub(r"-\d+\.py", ".py", self._impl.filename_base)  # drop the line number
        self._cache_file: Any = _Entries(self.cache_path, name, function.__module__)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import all that it can compile; loading needs only its runtime.
        rtsys.initialize(target_context)
        found = self._load_overload(sig, target_context)
        if found is None:
            _announce("for first use; later runs start at once")
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk only costs the next process a compile
            super().save_overload(sig, data)


def kernel_cache(function: Any) -> Any:
    try:
        return _KernelCache(function)
    except RuntimeError:  # Numba found no writable folder
        return _NoCache()
