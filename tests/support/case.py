"""A test network as plain arrays, which owes nothing to the library."""

from typing import NamedTuple

import numpy as np

INF = np.iinfo(np.int64).max


class Case(NamedTuple):
    tail: np.ndarray
    head: np.ndarray
    capacity: np.ndarray
    vertex_capacity: np.ndarray
    sources: np.ndarray
    sinks: np.ndarray
    xy: np.ndarray
