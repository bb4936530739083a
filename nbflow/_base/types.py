"""Constants and array aliases that every layer shares."""

from collections import Counter
from typing import Literal

import numpy as np
from numpy.typing import NDArray

INF = 2**63 - 1  # the capacity that means "unbounded"
VALUE_LIMIT = 2**60  # every smaller flow value is exact
SIZE_LIMIT = 2**28  # vertices, and arcs: the darts of a split graph then fit in 32 bits

IntArray = NDArray[np.int64]
IdArray = NDArray[np.int32]
ByteArray = NDArray[np.uint8]
BoolArray = NDArray[np.bool_]
FloatArray = NDArray[np.float64]

Side = Literal["source", "sink"]
Stats = Counter[str]  # operation counts, which each routine adds to
