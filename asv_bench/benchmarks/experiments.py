"""The experiments behind the scaling claims. asv tracks them, and the dashboard draws them."""

from collections.abc import Callable
from functools import partial
from math import isqrt, log, log2
from typing import Any

from .families import Case, make
from .lines import SECONDS, Bound, Claim, Experiment, Line, Quantity
from .machinery import measure_relieve, measure_taking
from .measure import Point, measure
from .scales import SCALE
from .stress import (
    alternating,
    arcs_only,
    carousel,
    false_detours,
    junctions,
    magnified,
    one_pair,
    seesaw,
)

FIXED_K, FIXED_TOP = 6, 10**4  # while the other one varies
MOVES = Quantity("moves", "moves", lambda point: point.stats["pulses"] or point.stats["pushes"])
STEPS = Quantity("steps", "steps", lambda point: point.stats["steps"])
WORST_PROBE = Quantity("worst_probe", "steps", lambda point: point.stats["longest_probe"])

N_LOG = Bound("n log n", lambda n: n * log2(n))
N_LOG_3 = Bound("n log³ n", lambda n: n * log2(n) ** 3)
N_LOG_5 = Bound("n log⁵ n", lambda n: n * log2(n) ** 5)
K_2, K_3 = Bound("k²", lambda k: k**2), Bound("k³", lambda k: k**3)
K_4 = Bound("k⁴", lambda k: k**4)

# What a push runs once no shortcut is left, and the counters that prove it.
_PUSHES = {
    "batch": ("pulses of msms", ("msms_pieces", "pulses", "fr_dijkstra_runs")),
    "fifo": (
        "pushes by Borradaile-Klein and Miller-Naor",
        ("borradaile_klein_calls + miller_naor_calls", "pushes"),
    ),
    "wang": ("pushes by msms", ("msms_pieces", "pushes", "fr_dijkstra_runs")),
}
_PATHS = "augmenting paths and exact labels"
_MSMS = "separators, dense distances, FR-Dijkstra", ("msms_pieces", "dense_pops")


def _solving(case_at: Callable[[int], Case], **options: Any) -> Callable[[int], Point]:
    return lambda x: measure(case_at(x), **options)


def _tuned(method: str, function: str, *families: str) -> dict[str, Line]:
    work = ("laps", ("laps",)) if method == "auto" else ("the general engine", ("general_work",))
    return {
        f"{method} {function}, {family}": Line(
            _solving(partial(make, family), function=function, method=method), *work
        )
        for family in families
    }


def _textbook(case_at: Callable[[int], Case]) -> dict[str, Line]:
    lines = {}
    for method in "batch", "fifo":
        work, counters = _PUSHES[method]
        solving = _solving(case_at, method=method, textbook=True)
        lines[f"{method} textbook"] = Line(solving, f"the loop, {work}", (*counters, "steps"))
    return lines


def _loop(case_at: Callable[..., Case]) -> dict[str, Line]:
    """The textbook on three rows, and its search and steps with quicker pushes on 48."""
    published = {"bracket": False, "jumps": False, "long_steps": False}
    return _textbook(partial(case_at, side=3)) | {
        "batch, steps of 1/k": Line(
            lambda x: measure_taking(case_at(x, side=48), published, method="batch"),
            f"the loop, pulses by {_PATHS}",
            ("steps", "pulses"),
        )
    }


def _steps(top: int) -> tuple[Bound]:
    return (Bound("k ln kC", lambda k: k * log(k * top), absolute=True),)


def _circulations(size_at: Callable[[int], tuple[int, int]], *methods: str) -> dict[str, Line]:
    def point(method: str, x: int) -> Point:
        k, side = size_at(x)
        return measure_relieve(k, FIXED_TOP, side, method, textbook=True, widened=True)

    return {f"{name} textbook": Line(partial(point, name), *_PUSHES[name]) for name in methods}


def _first_step(method: str, k: int) -> Point:
    side = SCALE.many_terminals[-1]
    return measure_relieve(k, FIXED_TOP, side, method, textbook=False, widened=False)


def _apices(case_at: Callable[[int], Case]) -> dict[str, Line]:
    def point(policy: str, textbook: bool, k: int) -> Point:
        options = {"apices": range(k), "policy": policy, "textbook": textbook}
        return measure(case_at(k), function="apex_max_flow", **options)

    lines = {}
    for policy, moves in ("batch", "pulses"), ("fifo", "pushes"):
        lines[policy] = Line(partial(point, policy, False), _PATHS, (moves, "push_paths"))
        lines[f"{policy} textbook"] = Line(
            partial(point, policy, True), "msms, on small pieces", (moves, "msms_pieces")
        )
    return lines


CIRCULATION_AGAINST_N = Experiment(
    "CirculationAgainstN",
    "n",
    "circulation_sizes",
    f"junctions, k = {FIXED_K}; one call of relieve, which finds a circulation",
    _circulations(lambda n: (FIXED_K, isqrt(n)), "batch", "fifo"),
    (Claim("One circulation takes near-linear time", SECONDS, (N_LOG_3, N_LOG)),),
)
TEXTBOOK_AGAINST_N = Experiment(
    "TextbookAgainstN",
    "n",
    "textbook_sizes",
    "junctions, k = 4, C = 40 √n; the whole solve",
    _textbook(lambda n: junctions(4, 40 * isqrt(n), isqrt(n))),
    (Claim("The whole textbook solve takes near-linear time", SECONDS, (N_LOG_5, N_LOG_3)),),
    patience=2,
)
PAPER_AGAINST_N = Experiment(
    "PaperAgainstN",
    "n",
    "named_sizes",
    "saddle-grid, and scatter-grid with k = n / 50 and capacities times 10⁶; the whole solve",
    {
        "paper, scatter-grid": Line(
            _solving(partial(magnified, "scatter-grid"), method="paper"),
            "msms on the ring graph, then a step or two",
            _MSMS[1],
        ),
        "paper, saddle-grid": Line(
            _solving(partial(make, "saddle-grid"), method="paper"),
            "laps, then one step; no msms",
            ("steps", "laps"),
        ),
    },
    (Claim("With its shortcuts the paper costs a few planar flows", SECONDS, (N_LOG_3, N_LOG)),),
)
PLANAR_AGAINST_N = Experiment(
    "PlanarAgainstN",
    "n",
    "named_sizes",
    "grids with arc capacities only; the rim of alternating has 32 stretches of terminals",
    {
        "borradaile-klein, two-grid": Line(
            _solving(partial(one_pair, "two-grid"), method="borradaile-klein"),
            "pivots on link-cut trees",
            ("pivots", "borradaile_klein_calls"),
        ),
        "miller-naor, alternating": Line(
            _solving(alternating, method="miller-naor"),
            "Hassin searches, on five levels of halving",
            ("dijkstra_runs", "miller_naor_calls"),
        ),
        "msms, scatter-grid": Line(
            _solving(partial(arcs_only, "scatter-grid"), method="msms"), *_MSMS
        ),
        "msms, leaves of 100 edges": Line(
            lambda n: measure_taking(
                arcs_only("scatter-grid", n), {"leaf_edges": 100}, method="msms"
            ),
            *_MSMS,
        ),
    },
    (Claim("The planar flows take near-linear time", SECONDS, (N_LOG, N_LOG, N_LOG_3, N_LOG_3)),),
)
RELIEVE_AGAINST_K = Experiment(
    "RelieveAgainstK",
    "k",
    "many_terminals",
    "junctions, as wide as the largest k; a solve's first call of relieve, which ends at a cut",
    {
        method: Line(
            partial(_first_step, method), f"{_PATHS}; few planar flows", (moves, "violators")
        )
        for method, moves in [("batch", "pulses"), ("fifo", "pushes"), ("wang", "pushes")]
    },
    (Claim("All violators at once beat Wang's one at a time", SECONDS, (K_2, K_3, K_4)),),
)
CIRCULATION_AGAINST_K = Experiment(
    "CirculationAgainstK",
    "k",
    "terminals",
    "junctions, 18 × 18; one call of relieve, which finds a circulation",
    _circulations(lambda k: (k, 18), "batch", "fifo", "wang"),
    (Claim("One circulation costs k², k³ or k⁴ planar flows", SECONDS, (K_2, K_3, K_4)),),
)
LOOP_AGAINST_K = Experiment(
    "LoopAgainstK",
    "k",
    "terminals",
    f"junctions, C = {FIXED_TOP:,}; 3 rows for the textbook, and else 48 × 48",
    _loop(partial(junctions, top=FIXED_TOP)),
    (Claim("The worst probe takes O(k log kC) steps: against k", WORST_PROBE, _steps(FIXED_TOP)),),
)
LOOP_AGAINST_C = Experiment(
    "LoopAgainstC",
    "C",
    "top_capacities",
    f"junctions, k = {FIXED_K}; 3 rows for the textbook, and else 48 × 48",
    _loop(partial(junctions, FIXED_K)),
    (
        Claim(
            "The worst probe takes O(k log kC) steps: against C",
            WORST_PROBE,
            (Bound("k ln kC", lambda top: FIXED_K * log(FIXED_K * top), absolute=True),),
        ),
        Claim(
            "A solve takes O(k log kC log nC) steps",
            STEPS,
            (Bound("k ln kC log C", lambda top: FIXED_K * log(FIXED_K * top) * log2(top), True),),
        ),
    ),
)
DETOURS_AGAINST_K = Experiment(
    "DetoursAgainstK",
    "k",
    "many_terminals",
    "false_detours, C = 10⁹; the whole solve, with the shortcuts",
    {
        method: Line(
            _solving(partial(false_detours, top=10**9), method=method),
            f"the loop, {_PATHS}",
            ("steps",),
        )
        for method in ("batch", "fifo")
    },
    (Claim("Even with long steps a probe can take k/2 of them", WORST_PROBE, _steps(10**9)),),
)
SEESAW_AGAINST_K = Experiment(
    "SeesawAgainstK",
    "k",
    "apices",
    "apex_max_flow on seesaw, with k apices; a move is a pulse of batch, or a push of fifo",
    _apices(seesaw),
    (Claim("O(k²) pulses do the work of O(k³) pushes", MOVES, (K_2, K_2, K_3, K_3)),),
)
CAROUSEL_AGAINST_K = Experiment(
    "CarouselAgainstK",
    "k",
    "apices",
    "apex_max_flow on carousel, with k apices; a move is a pulse of batch, or a push of fifo",
    _apices(carousel),
    (Claim("The bound of k² pulses is reached", MOVES, (K_2, K_2, K_3, K_3)),),
)
TUNED_AGAINST_N = Experiment(
    "TunedAgainstN",
    "n",
    "tuned_sizes",
    "families of the race; the general engine has no such bound",
    _tuned("auto", "min_cut", "across-grid", "two-grid", "spiral-left", "nested-grid")
    | _tuned("auto", "max_flow", "across-grid", "two-grid")
    | _tuned("general", "min_cut", "two-grid"),
    (Claim("The default solver takes near-linear time", SECONDS, (N_LOG,)),),
)

PAPER = [
    CIRCULATION_AGAINST_N,
    TEXTBOOK_AGAINST_N,
    PAPER_AGAINST_N,
    PLANAR_AGAINST_N,
    RELIEVE_AGAINST_K,
    CIRCULATION_AGAINST_K,
    LOOP_AGAINST_K,
    LOOP_AGAINST_C,
    DETOURS_AGAINST_K,
    SEESAW_AGAINST_K,
    CAROUSEL_AGAINST_K,
]
EXPERIMENTS = [*PAPER, TUNED_AGAINST_N]
