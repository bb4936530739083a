"""Casts, bit counts and prefetching for kernels, typed so that mypy sees plain integers."""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

AHEAD = 16  # how many steps early a scattered access is prefetched

_IntFunction = Callable[[Any], int]

signed = cast(_IntFunction, np.int64)  # one type for every id, so that a callee compiles once
unsigned = cast(_IntFunction, np.uint32)  # an index that needs no fix-up for negative values
leading_zeros = cast(_IntFunction, numbers.leading_zeros)
trailing_zeros = cast(_IntFunction, numbers.trailing_zeros)


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        view = context.make_array(signature.args[0])(context, builder, args[0])
        row = context.cast(builder, args[1], signature.args[1], types.intp)
        if array.ndim == 1:
            stride = context.get_constant(
                types.intp, context.get_abi_sizeof(context.get_data_type(array.dtype))
            )
        else:
            stride = cgutils.unpack_tuple(builder, view.strides)[0]
        base = builder.bitcast(view.data, cgutils.voidptr_t)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        address = builder.gep(base, [builder.mul(row, stride)])
        builder.call(function, [address, word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.none(array, index), generate


def _interpreted_prefetch(array: Any, index: Any) -> None:
    """A hint has nothing to do when kernels run as Python."""


# prefetch(array, i) starts loading array[i], or row i, into the cache. Any i is safe.
prefetch: Any = (
    _interpreted_prefetch if getattr(numba.config, "DISABLE_JIT", 0) else intrinsic(_prefetch)
)
