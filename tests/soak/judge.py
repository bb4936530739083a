"""Runs methods on trials. Each answer must pass `verify`, and a share must equal the oracle's."""

import math
import random
import traceback
from typing import NamedTuple

import nbflow
from tests.soak.switches import SWITCHES
from tests.soak.trials import Needs, trials
from tests.soak.truth import solve_exactly
from tests.soak.witness import note, seen

_SIZES = [4, 5, 6, 8, 9, 10, 12, 16] * 500 + [30] * 100 + [50] * 50 + [120] * 10 + [500]


class Group(NamedTuple):
    """Methods that share their trials, and the oracle's work."""

    methods: tuple
    needs: Needs
    textbook: bool = False
    switches: tuple = ("usual", "usual", "fallbacks")
    oracle: float = 1  # the share of questions that it sees, besides those that are refused

    @property
    def sizes(self):
        if not self.textbook:
            return _SIZES
        return [9, 12, 16] if self.needs.saddles else [4, 6, 9, 12]


# Left alone, `auto` would send all networks this small to the general engine.
LAPS = Group(
    ("auto",),
    Needs(planar=False, saddles=0.3),
    switches=(
        *["planar path"] * 20,
        *["both ends"] * 10,
        *["fallbacks"] * 5,
        *["by shape"] * 4,
        "both ends, two threads",
    ),
    oracle=0.3,
)
GENERAL = Group(
    ("auto",),
    Needs(planar=False, saddles=0.05),
    switches=(*["usual"] * 4, "takeover", "late takeover", "push-relabel", "slices"),
    oracle=0.15,
)


class Call(NamedTuple):
    function: str
    arguments: dict
    switch: str

    def run(self, net):
        with SWITCHES[self.switch]():
            return getattr(nbflow, self.function)(net, **self.arguments)

    def __str__(self):
        ends = self.arguments["sources"], self.arguments["sinks"]
        return (
            f"with SWITCHES[{self.switch!r}](): "
            f"result = nbflow.{self.function}(net, {_spell(self.arguments)})\n"
            f"nbflow.verify(net, {ends[0]}, {ends[1]}, result)"
        )


def _spell(arguments):
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _choose_call(rng, method, group, trial, query, has_truth):
    """Without the oracle's answer, only a flow is a proof."""
    options = query | {"textbook": True} if group.textbook else query
    switch = rng.choice(group.switches)
    if method.startswith("apex-"):
        options = options | {"apices": trial.apices, "policy": method.removeprefix("apex-")}
        return Call("apex_max_flow", options, switch)
    options = options | {"method": method}
    options["side"] = rng.choice([None, None, None, "source", "sink"])
    return Call("min_cut" if has_truth and rng.random() < 0.6 else "max_flow", options, switch)


def _certify(call, net, result):
    if call.function != "min_cut" and result.flow is None:
        raise AssertionError("no flow came back")
    if isinstance(result.value, int) and result.value >= 2**60:
        raise AssertionError(f"expected OverflowError, got {result!r}")
    nbflow.verify(net, call.arguments["sources"], call.arguments["sinks"], result)


def judge(call, net, result, truth):
    """Raise unless `result`, an answer or an error, is right."""
    exact = isinstance(truth.value, int)
    if truth.value == math.inf or (exact and truth.value >= 2**60):
        expected = OverflowError if exact else nbflow.UnboundedFlowError
        if isinstance(result, expected):
            return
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
    _certify(call, net, result)
    if exact and (side := call.arguments.get("side")):
        cut = truth.nearest_cut(side)
        if cut != (result.source_side.tolist(), result.cut_vertices.tolist()):
            raise AssertionError(f"the nearest cut has source_side and cut_vertices {cut}")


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
            "from tests.soak.switches import SWITCHES",
            f"net = nbflow.Network({_spell(self.trial.network)})",
        ]
        return "\n".join([*lines, *map(str, self.made)])


def run_batch(group, numbers, seed, echo=False):
    """A report for each fault.

    Each stage runs on the whole batch before the next, which keeps its code in the processor's
    caches.
    """
    rng, faults = random.Random(f"{seed} {group} {numbers[0]}"), []
    subjects = [_Subject(trial) for trial in trials(rng, numbers, group.needs, group.sizes)]
    queries = [(subject, query) for subject in subjects for query in subject.trial.queries]
    truths = [
        solve_exactly(subject.trial.network, query) if rng.random() < group.oracle else None
        for subject, query in queries
    ]
    for method in group.methods:
        calls = [
            (subject, query, _choose_call(rng, method, group, subject.trial, query, truth), truth)
            for (subject, query), truth in zip(queries, truths, strict=True)
        ]
        results = [subject.attempt(call, echo) for subject, _, call, _ in calls]
        for (subject, query, call, truth), result in zip(calls, results, strict=True):
            try:
                if truth or isinstance(result, Exception):
                    truth = truth or solve_exactly(subject.trial.network, query)
                    judge(call, subject.net, result, truth)
                    seen["check: oracle"] += 1
                else:
                    _certify(call, subject.net, result)
                note(result, textbook=group.textbook)
            except Exception:
                faults.append(f"{subject.reproducer()}\n\n{traceback.format_exc(-4)}")
    return faults
