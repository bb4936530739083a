"""The options that every kernel is compiled with."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from nbflow._base.cache import kernel_cache
from nbflow._base.interrupts import interruptible

F = TypeVar("F", bound=Callable[..., object])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _compile_lazily(function: F, **options: Any) -> F:
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves it as Python
        dispatcher._cache = kernel_cache(function)
        dispatcher._compile_for_args = interruptible(dispatcher._compile_for_args)
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """Compile on first call, release the GIL, and cache on disk."""
    return _compile_lazily(function)


def bare_kernel(function: F) -> F:
    """A `kernel` without reference counts, which cost two atomic operations per array per call.

    It cannot allocate or return an array, nor call a kernel that does. It may take slices.
    """
    return _compile_lazily(function, _nrt=False)


def inner_kernel(function: F) -> F:
    """A `bare_kernel` that only kernels call. With no entry from Python, it compiles quicker."""
    return register_jitable(_nrt=False, **_OPTIONS)(function)


def inline_kernel(function: F) -> F:
    """An `inner_kernel` for inner loops, where passing its arrays would cost more than its work."""
    return register_jitable(_nrt=False, forceinline=True, **_OPTIONS)(function)
