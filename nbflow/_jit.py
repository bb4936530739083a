"""The options that every kernel is compiled with."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from nbflow._cache import KernelCache

F = TypeVar("F", bound=Callable[..., object])


def _compile_lazily(function: F, **options: Any) -> F:
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves it as Python
        with contextlib.suppress(RuntimeError):  # no writable folder: compile in each process
            dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """Compile on first call, release the GIL, and cache on disk."""
    return _compile_lazily(function)


def bare_kernel(function: F) -> F:
    """A `kernel` without reference counts, which cost two atomic operations per array per call.

    It cannot allocate or return an array, nor call a kernel that does. It may take slices.
    """
    return _compile_lazily(function, _nrt=False)


def inline_kernel(function: F) -> F:
    """A `bare_kernel` for inner loops, where passing its arrays would cost more than its work."""
    return _compile_lazily(function, _nrt=False, forceinline=True)
