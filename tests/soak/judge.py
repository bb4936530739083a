"""Runs methods on trials, and holds each answer against the oracle's and against `verify`."""

import math
import random
import traceback
from collections import Counter
from contextlib import nullcontext
from typing import NamedTuple

import nbflow
from tests.soak.trials import Needs, trials
from tests.soak.truth import solve_exactly
from tests.support import routes

_SIZES = [4, 5, 6, 8, 9, 10, 12, 16] * 500 + [30] * 100 + [50] * 50 + [120] * 10 + [500]


class Group(NamedTuple):
    """Methods that share their trials, and the oracle's work."""

    methods: tuple
    needs: Needs
    networks: int  # in a full soak
    textbook: bool = False

    @property
    def sizes(self):
        if not self.textbook:
            return _SIZES
        return [9, 12, 16] if self.needs.saddles else [4, 6, 9, 12]


NAMED_COUNT = 10_000
_PAPER = "paper", "batch", "fifo", "wang"
_ON_ARCS = [
    Group(("apex-batch", "apex-fifo"), Needs(vertex_capacities=False, apices=True), NAMED_COUNT),
    Group(("msms",), Needs(vertex_capacities=False), NAMED_COUNT),
    Group(("borradaile-klein",), Needs(vertex_capacities=False, one_pair=True), NAMED_COUNT),
    Group(("miller-naor",), Needs(vertex_capacities=False, one_face=True), NAMED_COUNT),
]
GROUPS = [
    Group(("auto", "general"), Needs(planar=False, saddles=0.2), 1_000_000),
    Group(_PAPER, Needs(saddles=0.7), NAMED_COUNT),
    *_ON_ARCS,
    # As published, a saddle costs the square of the capacities' bits: minutes, for wide ones.
    Group(_PAPER, Needs(saddles=1, few_bits=True), 400, textbook=True),
    Group(_PAPER, Needs(), 250, textbook=True),
    *(group._replace(networks=1200, textbook=True) for group in _ON_ARCS),
]

# Left alone, `auto` would send all networks this small to the general engine.
_ROUTES = {
    "auto": ["planar_path"] * 11 + ["both_ends"] * 5 + ["fallbacks"] * 3 + [""],
    "general": [""],
}


class Call(NamedTuple):
    function: str
    arguments: dict
    route: str  # a function of `routes`, or empty

    def run(self, net):
        with getattr(routes, self.route)() if self.route else nullcontext():
            return getattr(nbflow, self.function)(net, **self.arguments)

    def __str__(self):
        ends = self.arguments["sources"], self.arguments["sinks"]
        return (
            f"{self.route and f'with routes.{self.route}(): '}"
            f"result = nbflow.{self.function}(net, {_spell(self.arguments)})\n"
            f"nbflow.verify(net, {ends[0]}, {ends[1]}, result)"
        )


def _spell(arguments):
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _choose_call(rng, method, textbook, trial, query):
    options = query | {"textbook": True} if textbook else query
    route = rng.choice(_ROUTES.get(method, ["", "", "fallbacks"]))
    if method.startswith("apex-"):
        options = options | {"apices": trial.apices, "policy": method.removeprefix("apex-")}
        return Call("apex_max_flow", options, route)
    options = options | {"method": method}
    options["side"] = rng.choice([None, None, None, "source", "sink"])
    return Call(rng.choice(["max_flow", "min_cut"]), options, route)


def judge(call, net, result, truth):
    """Raise unless `result`, an answer or an error, is right. Returns the kinds of case it was."""
    exact = isinstance(truth.value, int)
    if truth.value == math.inf or (exact and truth.value >= 2**60):
        expected = OverflowError if exact else nbflow.UnboundedFlowError
        if isinstance(result, expected):
            return ["refused"]
        raise AssertionError(f"expected {expected.__name__}, got {result!r}")
    if isinstance(result, Exception):
        raise result
    if exact:
        right = type(result.value) is int and result.value == truth.value
    else:
        right = type(result.value) is float and math.isclose(result.value, truth.value)
    if not right:
        wanted = truth.value if exact else float(truth.value)
        raise AssertionError(f"the value is {wanted}, not {result.value!r}")
    if call.function != "min_cut" and result.flow is None:
        raise AssertionError("no flow came back")
    nbflow.verify(net, call.arguments["sources"], call.arguments["sinks"], result)
    if exact and (side := call.arguments.get("side")):
        cut = truth.nearest_cut(side)
        if cut != (result.source_side.tolist(), result.cut_vertices.tolist()):
            raise AssertionError(f"the nearest cut has source_side and cut_vertices {cut}")
    kinds = ["exact" if exact else "float"] if result.value else ["zero"]
    kinds += ["saddles"] * bool(result.stats.get("violators"))
    return kinds + ["laps"] * result.method.startswith("planar")


class _Subject:
    """One trial's network, and the calls made on it so far."""

    def __init__(self, trial):
        self.trial, self.net, self.made = trial, None, []

    def attempt(self, call, echo):
        self.made.append(call)
        if echo:
            print(self.reproducer(), end="\n\n", flush=True)
        try:
            if self.net is None:
                self.net = nbflow.Network(**self.trial.network)
            return call.run(self.net)
        except Exception as error:
            return error

    def reproducer(self):
        lines = [
            "from math import inf, nan",
            "import nbflow",
            "from tests.support import routes",
            f"net = nbflow.Network({_spell(self.trial.network)})",
        ]
        return "\n".join([*lines, *map(str, self.made)])


def run_batch(group, numbers, seed, methods, echo=False):
    """Counts by (method, kind), and a report for each fault.

    A batch depends only on its group, numbers and seed, whichever methods are picked. Each stage
    runs on the whole batch before the next, which keeps its code in the processor's caches.
    """
    rng = random.Random(f"{seed} {group} {numbers[0]}")
    subjects = [_Subject(trial) for trial in trials(rng, numbers, group.needs, group.sizes)]
    queries = [(subject, query) for subject in subjects for query in subject.trial.queries]
    truths = [solve_exactly(subject.trial.network, query) for subject, query in queries]
    counts, faults = Counter(), []
    for method in group.methods:
        calls = [(s, _choose_call(rng, method, group.textbook, s.trial, q)) for s, q in queries]
        if method not in methods:
            continue
        counts[method, "networks"] = len(subjects)
        results = [subject.attempt(call, echo) for subject, call in calls]
        for (subject, call), result, truth in zip(calls, results, truths, strict=True):
            try:
                counts.update((method, kind) for kind in judge(call, subject.net, result, truth))
            except Exception:
                faults.append(f"{subject.reproducer()}\n\n{traceback.format_exc(-4)}")
    return counts, faults
