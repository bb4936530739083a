"""A disk cache for kernels that is never stale, and that processes can share.

Numba's own cache watches only the file that defines a kernel, so it misses a change to a kernel
called from there; it ignores the bounds-check switch; and two processes that write its index at
once can pair a signature with the wrong code. Here an entry is one file, named by all that the
machine code depends on.
"""

import contextlib
import functools
import os
import pickle
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from nbflow._base.sources import short_digest, source_stamp

_FORMAT = 2  # of an entry; this module is no part of the stamp


class _Entries:
    """The compiled versions of one kernel, a file each."""

    def __init__(self, folder: str, name: str, module: str) -> None:
        self._folder, self._name, self._module = Path(folder), name, module

    def _prefix(self) -> str:
        if (stamp := source_stamp(self._module)) is None:
            raise FileNotFoundError(f"the source that {self._module} was loaded from is gone")
        return f"{self._name}.{stamp}."

    def _path(self, key: object) -> Path:
        checked = getattr(numba.config, "BOUNDSCHECK", None)
        setting = _FORMAT, key, numba.__version__, np.__version__, checked
        return self._folder / f"{self._prefix()}{short_digest(repr(setting).encode())}.nbc"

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
