"""Sensitivities and live flows, checked by solving each changed network again."""

import math

import numpy as np
import pytest

from nbflow import INF, LiveFlow, UnboundedFlowError, min_cut, sensitivity, verify
from tests.support.stringy import MODEST, Question, stringy_question


def as_floats(question, rng):
    """Tenths, which tie but do not add up exactly, or amounts of any magnitude."""
    net, spread = question.net, rng.choice([0, 0, 12])

    def blurred(amounts):
        scale = 0.1 * 10 ** rng.uniform(-spread, spread, len(amounts))
        return np.where(amounts == INF, np.inf, amounts * scale)

    floats = net.with_capacities(blurred(net.capacity), blurred(net.vertex_capacity))
    bounds = {name: blurred(part) for name, part in question.bounds.items()}
    return question._replace(net=floats, bounds=bounds)


def any_question(seed, largest=14):
    question = stringy_question(seed, largest, MODEST)
    return as_floats(question, np.random.default_rng(seed)) if seed % 5 == 4 else question


def value_of(question):
    net, sources, sinks, bounds = question
    try:
        return min_cut(net, sources, sinks, **bounds).value
    except UnboundedFlowError:
        return math.inf


def assert_close(found, expected, scale):
    found = math.inf if found == INF else found
    slack = 1e-9 * scale if isinstance(scale, float) else 0
    assert found == expected or abs(found - expected) <= slack < math.inf, (found, expected)


def check_sensitivity(question, solve=value_of, sample=None):
    """Every entry, or `sample` of each array's. Returns the result, or None if there is none."""
    net, sources, sinks, bounds = question
    if (value := solve(question)) == math.inf:
        with pytest.raises(UnboundedFlowError):
            sensitivity(net, sources, sinks, **bounds)
        return None
    found = sensitivity(net, sources, sinks, **bounds)
    verify(net, sources, sinks, found)
    assert_close(found.value, value, found.value)
    for name, kind in ("capacity", "arc"), ("vertex_capacity", "vertex"):
        for margin, amount, sign in ("loss", 0, -1), ("gain", INF, 1):
            entries = getattr(found, f"{kind}_{margin}")
            order = np.random.default_rng(0).permutation(entries.size)
            carrying = getattr(found, "flow" if kind == "arc" else "vertex_flow")[order] > 0
            if sample is not None:
                order = np.r_[order[entries[order] > 0][:sample], order[carrying][:sample]]
            for i in order:
                changed = getattr(net, name).copy()
                changed[i] = amount
                after = solve(question._replace(net=net.with_capacities(**{name: changed})))
                assert_close(entries[i].item(), sign * (after - value), max(found.value, after))
    return found


def check_edits(question, rng, count, palette=None):
    """Random edits, each against a fresh solve. Returns how many changed the value."""
    net, sources, sinks, bounds = question
    if (value := value_of(question)) == math.inf:
        return 0
    live, changes = LiveFlow(net, sources, sinks, **bounds), 0
    kinds = ["capacity"] * 2 * (net.capacity.size > 0) + ["vertex_capacity", *bounds]
    if palette is None:
        palette = [0, 0, INF, *net.capacity[:50].tolist(), *net.vertex_capacity[:3].tolist()]
    carrying = np.flatnonzero(live.result().flow)
    for step in range(count):
        kind, (net, _, _, bounds) = kinds[rng.integers(len(kinds))], question
        ends = {"supply": sources, "demand": sinks}.get(kind)
        amounts = (getattr(net, kind) if ends is None else bounds[kind]).tolist()
        pool = len(amounts) if ends is None else ends
        if kind == "capacity" and carrying.size and step % 2:
            pool = carrying
        ids = rng.choice(pool, rng.choice([1, 1, 1, 3]))
        values = [palette[i] for i in rng.integers(len(palette), size=ids.size)]
        for i, amount in zip(ids, values, strict=True):
            for rank, place in enumerate([i] if ends is None else np.flatnonzero(ends == i)):
                amounts[place] = 0 if rank else amount
        if ends is None:
            edited = question._replace(net=net.with_capacities(**{kind: amounts}))
        else:
            edited = Question(net, sources, sinks, bounds | {kind: np.array(amounts, object)})
        try:
            after = min_cut(*edited[:3], **edited.bounds).value
        except (UnboundedFlowError, OverflowError) as error:
            with pytest.raises(type(error)):
                getattr(live, f"set_{kind}")(ids, values)
        else:
            getattr(live, f"set_{kind}")(ids, values)
            question, changes, value = edited, changes + (after != value), after
        assert_close(live.value, value, live.value)
        if step % 7 == 6 or step == count - 1:
            assert np.array_equal(live.network.capacity == 0, question.net.capacity == 0)
            verify(question.net, sources, sinks, live.result(), **question.bounds)
            verify(live.network, sources, sinks, live.result())
    return changes
