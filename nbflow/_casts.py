"""Casts and bit counts for kernels, typed so that mypy sees plain integers."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.cpython.unsafe import numbers

_IntFunction = Callable[[Any], int]

signed = cast(_IntFunction, np.int64)  # one type for every id, so that a callee compiles once
unsigned = cast(_IntFunction, np.uint32)  # an index that needs no fix-up for negative values
leading_zeros = cast(_IntFunction, numbers.leading_zeros)
trailing_zeros = cast(_IntFunction, numbers.trailing_zeros)
