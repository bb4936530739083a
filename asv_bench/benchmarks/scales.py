"""How large the benchmarks are. asv's processes learn the choice from the environment."""

import os
from typing import NamedTuple

VARIABLE = "NBFLOW_BENCH_SCALE"


class Scale(NamedTuple):
    n: int  # for the benchmarks that take one size
    tuned_sizes: list[int]  # n, for "auto" and "general"
    named_sizes: list[int]  # n, for the methods named after an algorithm
    circulation_sizes: list[int]  # n, for one textbook circulation
    textbook_sizes: list[int]  # n, for a whole textbook solve
    terminals: list[int]  # k, for textbook runs
    many_terminals: list[int]  # k, for runs with the shortcuts
    top_capacities: list[int]
    apices: list[int]
    patience: float  # a series stops before a point that would take more seconds than this
    repeat_below: float  # a run of fewer seconds is repeated, and the best counts


SCALES = {
    "full": Scale(
        n=10**6,
        tuned_sizes=[10**5, 316_000, 10**6, 3_160_000, 10**7],
        named_sizes=[2**12, 2**14, 2**16, 2**18],
        circulation_sizes=[4**4, 4**5, 4**6, 4**7, 4**8],
        textbook_sizes=[4**4, 4**5, 4**6, 4**7, 4**8],
        terminals=[4, 6, 8, 12, 18],
        many_terminals=[18, 34, 66, 130],
        top_capacities=[10**3, 10**5, 10**8, 10**12],
        apices=[16, 32, 64, 128],
        patience=30,
        repeat_below=1,
    ),
    "quick": Scale(
        n=20_000,
        tuned_sizes=[20_000, 60_000, 160_000],
        named_sizes=[2**11, 2**12, 2**13],
        circulation_sizes=[4**3, 4**4, 4**5],
        textbook_sizes=[36, 100, 256],
        terminals=[4, 6, 8],
        many_terminals=[18, 30, 48],
        top_capacities=[10**3, 10**4, 10**5],
        apices=[12, 18, 28],
        patience=2,
        repeat_below=0.1,
    ),
    "tiny": Scale(
        n=900,
        tuned_sizes=[10_000, 20_000],
        named_sizes=[2**11, 2**12],
        circulation_sizes=[4**3, 4**4],
        textbook_sizes=[16, 36],
        terminals=[4, 6],
        many_terminals=[18, 24],
        top_capacities=[1000, 2000],
        apices=[12, 16],
        patience=2,
        repeat_below=0,
    ),
}

SCALE = SCALES[os.environ.get(VARIABLE, "full")]
