"""Small cases. Each function takes a generator and the case's number, and raises on a fault."""

import itertools

import numpy as np

import nbflow
from nbflow._base.types import VALUE_LIMIT
from tests.analysis.changes import any_question, as_floats, check_edits, check_sensitivity
from tests.general import test_on_junctions as with_oracle
from tests.general.networks import hub_problem, random_problem
from tests.soak.switches import SWITCHES, in_turn, setting
from tests.soak.witness import note, seen
from tests.support import grids, rasters
from tests.support.oracle import true_value
from tests.support.stringy import MODEST, leaf_problem, refusal, stringy_question

SIDES = None, "source", "sink"
EDITS = 40  # of each live flow

_ENGINES = [
    *["usual"] * 5,
    *["takeover", "late takeover", "late takeover", "push-relabel", "push-relabel"],
    *["slices", "push-relabel, slices", "by shape"],
]
_PALETTES = [
    *[None] * 3,
    [0, 0, 1, 2, 5, 9, 60],
    [0, 1, 2**59, 2**60, 2**62, nbflow.INF],
    [0, 3, 0.1, 1e-30, 1e30, 2.5, np.inf],
]
_RASTER_OPTIONS = [{}, {"flow": False}, {"side": "source"}, {"side": "sink", "flow": False}]


def _seed(rng):
    return int(rng.integers(2**62))


def check_same_cut(cut, proven, side):
    """`proven` has passed `verify` with its flow. The cut nearest to a side is unique."""
    if isinstance(proven.value, float):
        assert abs(cut.value - proven.value) <= 1e-9 * proven.value, (cut.value, proven.value)
        return
    assert cut.value == proven.value, (cut.value, proven.value)
    if side is not None:
        assert np.array_equal(cut.source_side, proven.source_side)
        assert np.array_equal(cut.cut_vertices, proven.cut_vertices)


def _certify(question, number):
    """By the certificate. Some also go to `min_cut` by another engine, a few to the oracle."""
    net, sources, sinks, bounds = question
    side = in_turn(SIDES, number)
    with SWITCHES[in_turn(_ENGINES, number)]():
        if number % 101 == 0 and net.capacity.dtype.kind != "f":
            note(with_oracle.check(question))
            seen["check: oracle"] += 1
            return
        try:
            result = nbflow.max_flow(net, sources, sinks, side=side, **bounds)
        except (nbflow.UnboundedFlowError, OverflowError) as error:
            problem = leaf_problem(question)
            assert true_value(problem) >= VALUE_LIMIT and type(error) is refusal(problem)
            note(error)
            return
    nbflow.verify(net, sources, sinks, result, **bounds)
    assert isinstance(result.value, float) or result.value < VALUE_LIMIT
    note(result)
    if number % 4 == 0:
        with SWITCHES[in_turn(_ENGINES, number // 4)]():
            cut = nbflow.min_cut(net, sources, sinks, side=side, **bounds)
        nbflow.verify(net, sources, sinks, cut, **bounds)
        check_same_cut(cut, result, side)


def stringy(rng, number):
    largest = 200 if number % 17 == 0 else 25
    if number % 7:
        _certify(stringy_question(_seed(rng), largest), number)
    else:  # without unbounded amounts, since the oracle that judges a refusal takes integers
        _certify(as_floats(stringy_question(_seed(rng), largest, MODEST[:2]), rng), number)


def dense(rng, number):
    _certify(with_oracle.plain(random_problem(_seed(rng))), number)


def hubs(rng, number):
    problem = hub_problem(_seed(rng))
    if number % 5 == 0:
        problem = problem._replace(vertex_capacity=np.full(80, nbflow.INF))
    _certify(with_oracle.plain(problem), number)


def edits(rng, number):
    question = any_question(_seed(rng), 120 if number % 11 == 0 else 25)
    with SWITCHES[in_turn(["usual"] * 5 + ["slices", "no repairs"], number)]():
        check_edits(question, rng, EDITS, in_turn(_PALETTES, number))


def sensitivities(rng, number):
    with SWITCHES[in_turn(["usual", "slices", "slices, two threads"], number)]():
        found = check_sensitivity(any_question(_seed(rng), 30), sample=3)
    seen["analysis: sensitivity" if found else "analysis: refused"] += 1


def all_cuts(rng, number):
    """Each is a minimum cut, none comes twice, and the two nearest cuts are among them."""
    net, sources, sinks, bounds = stringy_question(_seed(rng), 14, [[1], [1, 1, 2]])
    flow = nbflow.max_flow(net, sources, sinks, **bounds)
    nbflow.verify(net, sources, sinks, flow)

    def parts(cut):
        lists = cut.cut_arcs, cut.cut_vertices, cut.cut_sources, cut.cut_sinks
        return tuple(tuple(part.tolist()) for part in lists)

    cuts = list(itertools.islice(nbflow.min_cuts(net, sources, sinks, **bounds), 12))
    for cut in cuts:
        nbflow.verify(net, sources, sinks, cut)
        assert cut.value == flow.value
    listed = set(map(parts, cuts))
    assert len(listed) == len(cuts)
    for side in SIDES[1 : 3 if len(cuts) < 12 else 2]:
        assert parts(nbflow.min_cut(net, sources, sinks, side=side, **bounds)) in listed
    seen["analysis: min_cuts"] += 1


def pairs(rng, number):
    net = stringy_question(_seed(rng), 25, MODEST[:2]).net
    if symmetric := number % 2:
        ends = np.r_[net.tail, net.head], np.r_[net.head, net.tail]
        net = nbflow.Network(*ends, np.tile(net.capacity, 2), net.vertex_capacity)
    groups = np.array_split(rng.permutation(net.n)[: rng.integers(4, 9)], min(4, net.n))
    values = nbflow.pairwise_cuts(net, groups, by="id")
    node, limit = np.arange(net.n), net.vertex_capacity.copy()
    for group in groups:  # each is one vertex, which cannot be cut
        node[group], limit[group] = group[0], nbflow.INF
    merged = nbflow.Network(node[net.tail], node[net.head], net.capacity, limit)
    for i, j in itertools.permutations(range(len(groups)), 2):
        if i < j or not symmetric:
            flow = nbflow.max_flow(merged, groups[i][0], groups[j][0])
            nbflow.verify(merged, groups[i][0], groups[j][0], flow)
            assert values[i, j] == flow.value and (not symmetric or values[j, i] == flow.value)
    seen["analysis: pairwise_cuts"] += 1


def certify_raster(case, **options):
    """By its certificate if it comes with a flow, and else against the general engine."""
    if options.get("flow", True) and "side" not in options:
        try:
            result = nbflow.raster_cut(*case[:3], connectivity=case.connectivity, **options)
        except (nbflow.UnboundedFlowError, OverflowError):
            pass
        else:
            nbflow.verify(*case[:3], result)
            return note(result, "raster")
    return note(rasters.check_raster_cut(case, **options), "raster")


def raster(rng, number):
    route = in_turn(["default"] * 6 + list(rasters.RASTER_ROUTES), number)
    threads = SWITCHES["two threads" if number % 23 == 0 else "usual"]
    with setting(*rasters.RASTER_ROUTES[route]), threads():
        case = rasters.random_raster(_seed(rng), 48 if number % 19 == 0 else 16)
        certify_raster(case, **in_turn([{}] * 9 + _RASTER_OPTIONS, number))


def many_areas(rng, number):
    with grids.TREE_ROUTES[in_turn(grids.TREE_ROUTES, number // 3)]():
        stats = grids.check_areas(grids.random_areas(rng, 10), in_turn(SIDES, number))
    seen["many areas: grid-trees" + "+general" * ("general_work" in stats)] += 1


def image(rng, number):
    with grids.TREE_ROUTES[in_turn(grids.TREE_ROUTES, number // 3)]():
        weights = grids.random_image(rng, 400 if number % 19 == 0 else 60)
        note(grids.check_image(*weights, in_turn(SIDES, number)), "image")
