"""The lanes of the soak: how many cases each gets, and the routes that it must reach."""

import traceback
import zlib
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from tests.soak import judge, large, small
from tests.soak.trials import Needs


class Lane(NamedTuple):
    name: str
    count: int  # in a full soak
    batch: int
    run: Callable  # (numbers, seed, echo) -> a report for each fault
    must: list
    is_large: bool = False


def _run_cases(name, case, numbers, seed, echo):
    faults = []
    for number in numbers:
        again = f"python -m tests.soak --seed {seed} --lanes {name} --case {number}"
        if echo:
            print(again, flush=True)
        try:
            case(np.random.default_rng([seed, zlib.crc32(name.encode()), number]), number)
        except KeyboardInterrupt:
            raise
        except BaseException:  # which a failed `pytest.raises` is
            faults.append(f"{again}\n\n{traceback.format_exc(-4)}")
    return faults


def _small(name, count, case, must, batch=200):
    return Lane(name, count, batch, partial(_run_cases, name, case), must)


def _large(name, count, case, must):
    return Lane(f"large-{name}", count, 4, partial(_run_cases, f"large-{name}", case), must, True)


def _trials(name, count, group, must=None):
    must = must or [f"network: {m}{', textbook' * group.textbook}" for m in group.methods]
    return Lane(name, count, 24 if group.textbook else 240, partial(judge.run_batch, group), must)


def _named(prefix, *routes):
    return [f"{prefix}: {route}" for route in routes]


_ENGINES = _named("network", "general, pseudoflow", "general, pseudoflow, then push-relabel")
_ENGINES += ["network: general, push-relabel"]
_REDUCED = _named("reduction", "dead ends", "chains", "terminal in a chain", "served on the spot")
_REPAIRED = _named("network", "planar+general", "planar+borradaile-klein+general")
_LAPS = _named("network", "planar", "planar+borradaile-klein", "floats")
_LAPS += _named("step", "detours", "lap from both ends", "second thread")
_TREES = "grid-trees", "grid-trees+general"
_RASTERS = [*_named("raster", "walls", "grid-trees", "floats"), "step: second thread"]
_IMAGES = [*_named("image", *_TREES, "floats"), "step: grid in halves", "step: second thread"]
_EDITS = _named("edit", "repaired", "solved again")
_MARGINS = ["analysis: sensitivity", "step: second thread"]

_PAPER = "paper", "batch", "fifo", "wang"
_ON_ARCS = {
    "apex": judge.Group(("apex-batch", "apex-fifo"), Needs(vertex_capacities=False, apices=True)),
    "msms": judge.Group(("msms",), Needs(vertex_capacities=False)),
    "borradaile-klein": judge.Group(
        ("borradaile-klein",), Needs(vertex_capacities=False, one_pair=True)
    ),
    "miller-naor": judge.Group(("miller-naor",), Needs(vertex_capacities=False, one_face=True)),
}

LANES = [
    _trials(
        "laps",
        100_000,
        judge.LAPS,
        [*_LAPS, *_REPAIRED, *_named("step", "dual widened to 64 bits", "flyover found")],
    ),
    _trials("general", 350_000, judge.GENERAL, [*_ENGINES, "network: general, huge excess"]),
    _small("stringy", 270_000, small.stringy, [*_ENGINES, *_REDUCED, "network: floats"]),
    _small("dense", 200_000, small.dense, _ENGINES),
    _small("hubs", 10_000, small.hubs, _ENGINES),
    _small("edits", 4000, small.edits, _EDITS, 20),
    _small("sensitivity", 3000, small.sensitivities, _MARGINS),
    _small("min-cuts", 2000, small.all_cuts, ["analysis: min_cuts"]),
    _small("pairwise", 1000, small.pairs, ["analysis: pairwise_cuts"]),
    _small("rasters", 25_000, small.raster, [*_RASTERS, "step: raster rescaled"]),
    _small("many-areas", 8000, small.many_areas, _named("many areas", *_TREES)),
    _small("images", 25_000, small.image, _IMAGES),
    _trials("paper", 2400, judge.Group(_PAPER, Needs(saddles=0.7))),
    *(_trials(name, 4800, group) for name, group in _ON_ARCS.items()),
    # As published, a saddle costs the square of the capacities' bits: minutes, for wide ones.
    _trials("textbook-saddles", 48, judge.Group(_PAPER, Needs(saddles=1, few_bits=True), True)),
    _trials("textbook-paper", 48, judge.Group(_PAPER, Needs(), True)),
    *(_trials(f"textbook-{name}", 960, g._replace(textbook=True)) for name, g in _ON_ARCS.items()),
    _large("families", 700, large.family, [*_ENGINES, "network: planar", *_LAPS[2:]]),
    _large("saddles", 60, large.saddles, _REPAIRED),
    _large("roads", 400, large.roads, [*_ENGINES, *_REDUCED, "step: flyover found"]),
    _large("extremes", 120, large.extreme, _ENGINES[:1]),
    _large("edits", 80, large.edits, _EDITS[:1]),
    _large("sensitivity", 60, large.sensitivities, _MARGINS),
    _large("rasters", 380, large.raster, _RASTERS),
    _large("images", 200, large.image, _IMAGES),
    _large("core", 8, large.past_the_cache, _ENGINES[2:]),
]
BY_NAME = {lane.name: lane for lane in LANES}
