from collections import Counter

import numpy as np
import pytest

from nbflow.embedding.plane import trace_faces
from nbflow.paper.violators import cancel_ring_cycles, violations
from nbflow.planar.dual import circulation, dual_tree
from nbflow.planar.rings import lift, ring_graph
from tests.paper.drawn import check_fits, drawn_case, drawn_flow, ring_flow, saddle_case
from tests.support.plane import plane_problem


@pytest.mark.parametrize("k", [3, 4, 6, 10])
def test_at_most_k_minus_2_violators(k):
    excessive = 0
    for seed in range(15):
        problem, rings, (value, flow) = ring_flow(saddle_case(seed, k, 20 + 4 * k, 1000))
        faces = trace_faces(rings.graph.succ)
        for root in np.random.default_rng(seed).integers(faces.first.size, size=(3, 1)):
            # Distances from a face add as much circulation as the rings hold.
            room = rings.capacity - lift(rings, flow)
            tree = dual_tree(rings.graph.succ, faces, room, root, Counter())
            tangled = flow + circulation(faces, tree.distance)[: rings.darts]
            excessive += np.count_nonzero(violations(problem, tangled)) > k - 2
            lowered = cancel_ring_cycles(rings, tangled, Counter())
            check_fits(problem, rings, value, lowered)
            assert (lowered <= np.maximum(tangled, 0)).all()
            violation = violations(problem, lowered)
            assert 1 <= np.count_nonzero(violation) <= k - 2
            assert violation.sum() <= (k - 2) * 1000
    assert excessive > 0 or k > 4


@pytest.mark.parametrize("mirror", [1, -1])
def test_the_bound_on_violators_needs_cycles_cancelled(mirror):
    """Section 4.1 claims it for any flow of G°. Here k = 2, and a cycle overfills v."""
    points = {"s": (-1, 0), "v": (0, 0), "t": (1, 0), "a": (-1, mirror), "b": (1, mirror)}
    arcs = dict.fromkeys(["sv", "vt", "va", "ab", "bv"], 2)
    problem = plane_problem(drawn_case(points, arcs, {"v": 2}, "s", "t"))
    rings, flow = ring_graph(problem), drawn_flow(problem, points, arcs)
    check_fits(problem, rings, 2, flow)
    assert violations(problem, flow).tolist() == [0, 2, 0, 0, 0]
    lowered = cancel_ring_cycles(rings, flow, Counter())
    assert (lowered == drawn_flow(problem, points, {"sv": 2, "vt": 2})).all()


def test_violation_does_not_wrap():
    points = {chr(97 + i): (np.cos(i * np.pi / 16), np.sin(i * np.pi / 16)) for i in range(32)}
    leaves, c = list(points), 2**60 - 1
    arcs = {leaf + "V" if i % 2 else "V" + leaf: c for i, leaf in enumerate(leaves)}
    points["V"] = 0, 0
    problem = plane_problem(drawn_case(points, arcs, {"V": c}, leaves[1::2], leaves[::2]))
    assert violations(problem, drawn_flow(problem, points, arcs))[-1] >= 2**61
