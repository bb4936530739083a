"""How large the benchmarks are. asv's processes learn the choice from the environment."""

import os
from typing import NamedTuple

VARIABLE = "NBFLOW_BENCH_SCALE"


class Scale(NamedTuple):
    n: int  # for the benchmarks that take one size
    tuned_sizes: list[int]  # n, for "auto" and "general"
    named_sizes: list[int]  # n, for the methods named after an algorithm
    terminals: list[int]
    top_capacities: list[int]
    apices: list[int]
    patience: float  # a series stops before a point that would take more seconds than this


SCALES = {
    "full": Scale(
        n=10**6,
        tuned_sizes=[10**5, 316_000, 10**6, 3_160_000, 10**7],
        named_sizes=[2**12, 2**14, 2**16, 2**18],
        terminals=[4, 6, 10, 18, 34],
        top_capacities=[10**2, 10**4, 10**8, 10**12],
        apices=[32, 48, 64, 96, 128, 192],
        patience=120,
    ),
    "quick": Scale(
        n=20_000,
        tuned_sizes=[10_000, 40_000, 160_000],
        named_sizes=[2**10, 2**11, 2**12],
        terminals=[4, 6, 10],
        top_capacities=[10**2, 10**4, 10**8],
        apices=[16, 24, 32],
        patience=2,
    ),
    "tiny": Scale(
        n=900,
        tuned_sizes=[400, 900],
        named_sizes=[256, 400],
        terminals=[4, 6],
        top_capacities=[10, 100],
        apices=[16, 24],
        patience=2,
    ),
}

SCALE = SCALES[os.environ.get(VARIABLE, "full")]
