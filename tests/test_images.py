import itertools
import pickle
import signal

import numpy as np
import pytest

from nbflow import INF, UnboundedFlowError, grid_cut
from nbflow.grid.trees import saturate
from nbflow.solve import image_cuts
from tests.support.grids import TREE_ROUTES, check_image, image_arcs, random_image

inf = np.inf


@pytest.mark.parametrize("route", [route for route in TREE_ROUTES if route != "worn-stamps"])
def test_matches_the_general_engine(route):
    rng, handed_over = np.random.default_rng(len(route)), 0
    with TREE_ROUTES[route]():
        for i in range(200):
            result = check_image(*random_image(rng), (None, "source", "sink")[i % 3])
            handed_over += getattr(result, "method", "") == "grid-trees+general"
    assert handed_over > 10 if route.endswith(("handover", "worn-ranks")) else not handed_over


def test_larger_images():
    rng = np.random.default_rng(0)
    for _ in range(20):
        check_image(*random_image(rng, 4000), "source")


def test_the_answer_does_not_depend_on_threads(monkeypatch):
    supply, demand = np.random.default_rng(0).integers(0, 6, (2, 200, 200))
    first = grid_cut([1, 1], supply, demand)
    monkeypatch.setattr("nbflow._base.threads.LONG_SWEEP", 2**60)
    second = grid_cut([1, 1], supply, demand)
    assert first.stats == second.stats and (first.source_side == second.source_side).all()


def test_matches_trying_every_cut():
    rng = np.random.default_rng(0)
    masks = np.array([(*mask, 1, 0) for mask in itertools.product((0, 1), repeat=9)], bool)
    for _ in range(50):
        edges = [tuple(rng.integers(0, 3, (2, *shape))) for shape in ((2, 3), (3, 2))]
        supply, demand = rng.integers(0, 4, (2, 3, 3))
        tail, head, capacity = image_arcs(edges, supply, demand)
        costs = (masks[:, tail] & ~masks[:, head]) @ capacity
        best = masks[costs == costs.min(), :9]
        for side, expected in ("source", best.all(axis=0)), ("sink", best.any(axis=0)):
            result = grid_cut(edges, supply, demand, side=side)
            assert result.value == costs.min()
            assert result.source_side.ravel().tolist() == expected.tolist()


def test_forward_is_paid_when_the_lower_index_is_with_the_sources():
    assert grid_cut([(2, 5)], [inf, 0], [0, inf]).value == 2
    assert grid_cut([(2, 5)], [0, inf], [inf, 0]).value == 5
    assert grid_cut([[2, 5]], [0, 0, inf], [inf, 0, 0]).value == 2  # a list is one array


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_pins_in_a_float_array_keep_integers_exact(dtype):
    pins = np.array([inf, 0, 0], dtype)
    result = grid_cut([np.array([2**59 + 3, 2**59 + 1])], pins, pins[::-1])
    assert (result.value, type(result.value)) == (2**59 + 1, int)
    assert grid_cut([3], pins, pins[::-1]).value == 3


def test_weights_beyond_64_bits():
    assert grid_cut([[10**30, 7, 2**64]], [10**40, 0, 0, 0], [0, 0, 0, inf]).value == 7
    assert grid_cut([np.array([2**64 - 1, 7], "u8")], [INF, 0, 0], [0, 0, INF]).value == 7
    with pytest.raises(OverflowError, match="2\\*\\*60"):
        grid_cut([1], np.full(64, 2**59), 2**59)
    with pytest.raises(OverflowError, match="too large for a float"):
        grid_cut([1], np.full(64, 1e308), 1e308)


def test_a_pin_holds_against_more_than_32_bits():
    supply = np.zeros(300)
    supply[0] = inf
    assert grid_cut([inf], supply, 2**24).value == 300 * 2**24


@pytest.mark.parametrize("scale", [5e-324, 1e-300, 1e-7, 1e300])
def test_floats_of_any_scale(scale):
    edges = [[1e307, 3 * scale, 2 * scale, 1e307]]
    result = grid_cut(edges, [1.7e308, 1.7e308, 0, 0, 0], [0, 0, 0, 1.7e308, inf])
    assert (result.value, result.source_side.sum()) == (2 * scale, 3)


@pytest.mark.parametrize("shape", [(0,), (3, 0), (1,), (1, 1, 1), (1, 5, 1), (2,) * 6, (2,) * 7])
def test_odd_shapes(shape):
    supply, demand = np.random.default_rng(0).integers(0, 9, (2, *shape))
    result = grid_cut([1] * len(shape), supply, demand)
    assert result.source_side.shape == shape
    assert result.value == (
        check_image([1] * len(shape), supply, demand).value if supply.size else 0
    )


@pytest.mark.parametrize(
    "form",
    [np.asfortranarray, np.ndarray.tolist, np.ma.asarray, lambda a: a.repeat(2, 1)[:, ::2]]
    + [lambda a, dtype=dtype: a.astype(dtype) for dtype in (">i4", "u8", "f2", ">f8", "g", "O")],
)
def test_any_form_of_array_is_read_and_left_alone(form):
    rng = np.random.default_rng(0)
    plain = [rng.integers(0, 9, shape) for shape in ((5, 7), (6, 6), (6, 7), (6, 7))]
    given = [form(array.copy()) for array in plain]
    assert grid_cut(given[:2], *given[2:]).value == grid_cut(plain[:2], *plain[2:]).value
    assert all(map(np.array_equal, given, plain))


def test_an_unbounded_path_is_named():
    supply, demand = np.zeros((2, 2, 3))
    supply[1, 0] = demand[1, 2] = inf
    with pytest.raises(UnboundedFlowError, match=r"\(1, 0\).*\(1, 2\)") as caught:
        grid_cut([1, (inf, 1)], supply, demand)
    assert caught.value.path.tolist() == [[1, 0], [1, 1], [1, 2]]
    assert grid_cut([1, (1, inf)], supply, demand).value == 2
    with pytest.raises(UnboundedFlowError, match=r"cell \(1, 0\) has both"):
        grid_cut([1, 1], supply, supply)


ONES = np.ones((2, 3))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"edges": 1}, TypeError, r"entry for each axis, such as \[1, 1\]"),
        ({"edges": {0: 1, 1: 1}}, TypeError, "entry for each axis"),
        ({"edges": [1]}, ValueError, "each of the 2 axes, but has 1"),
        ({"edges": [ONES, 1]}, ValueError, r"edges\[0\] has shape \(2, 3\).*\(1, 3\)"),
        ({"edges": [1, np.ones(2)]}, ValueError, r"edges\[1\] has shape \(2,\)"),
        ({"edges": [1, (1, 2, 3)]}, ValueError, "forward, backward"),
        ({"edges": [1, (1, -2)]}, ValueError, r"edges\[1\]\[1\] is negative"),
        ({"edges": [None, 1]}, TypeError, "None"),
        ({"edges": ["1", 1]}, TypeError, "real numbers"),
        ({"supply": -ONES.astype(int)}, ValueError, r"supply\[0, 0\] is negative"),
        ({"demand": ONES * np.nan}, ValueError, r"demand\[0, 0\] is NaN"),
        ({"demand": ONES * 1j}, TypeError, "real numbers"),
        ({"demand": np.ma.masked_equal(ONES, 1)}, ValueError, "masked"),
        ({"demand": ONES.T}, ValueError, r"demand has shape \(3, 2\), but supply"),
        ({"supply": 1, "demand": 1}, ValueError, "both scalars"),
        ({"supply": np.broadcast_to(1, (2**15, 2**15))}, ValueError, "limit"),
        ({"side": "left"}, ValueError, "side must be"),
        ({"progress": 3}, TypeError, "progress"),
    ],
)
def test_bad_input(options, error, message):
    with pytest.raises(error, match=message):
        grid_cut(**{"edges": [1, 1], "supply": ONES, "demand": ONES} | options)


def test_a_grid_that_does_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr("nbflow.grid.memory.memory_at_hand", lambda: 10**6)
    with pytest.raises(MemoryError, match="2,000 x 2,000 cells needs about"):
        grid_cut([1, 1], np.zeros((2000, 2000), np.uint8), 1)


@pytest.mark.parametrize("weight", [1, 0.5])
def test_a_cut_that_does_not_match_the_flow_is_never_returned(monkeypatch, weight):
    solve = image_cuts.solve_pixels
    monkeypatch.setattr(image_cuts, "solve_pixels", lambda *a: (solve(*a)[0], ~solve(*a)[1]))
    with pytest.raises(RuntimeError, match="fault"):
        grid_cut([weight], [5, 0], [0, 5])


def test_weak_pulls_are_gathered():
    supply, demand = np.random.default_rng(0).integers(0, 10, (2, 64, 64))
    assert grid_cut([500, 500], supply, demand).stats["tree_paths"] < 10


def test_a_case_of_quadratic_work_is_handed_over():
    n = 20_000  # the pulls are too far apart to be gathered, and each needs a path of its own
    pull = np.where(np.arange(n) % 2, 0, np.where(np.arange(n) < n // 2, 1, -1))
    result = grid_cut([n], pull.clip(0), (-pull).clip(0))
    assert (result.value, result.method) == (n // 4, "grid-trees+general")
    assert result.stats["tree_work"] < 500 * n


def noise():
    return [9, 9], *np.random.default_rng(0).integers(0, 30, (2, 40, 40))


def test_progress_and_pickling(monkeypatch):
    monkeypatch.setattr(saturate, "SLICE", 1000)
    reports = []
    result = grid_cut(*noise(), progress=reports.append)
    assert [report.stage for report in reports].count("search trees") > 5
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_ends_the_search(ctrl_c, monkeypatch):
    monkeypatch.setattr(saturate, "SLICE", 1000)
    grow, slices = saturate.grow_forests, []

    def interrupted(*arguments):
        slices.append(grow(*arguments))
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(saturate, "grow_forests", interrupted)
    with pytest.raises(KeyboardInterrupt):
        grid_cut(*noise())
    assert slices == [False]
