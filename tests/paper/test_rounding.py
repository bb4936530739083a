from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from nbflow.core.shortcuts import USUAL
from nbflow.paper import rounding
from nbflow.planar.subroutines import planar_flow
from tests.paper.drawn import check_fits, ring_flow, saddle_case


@pytest.mark.parametrize("top", [5, 1000, 2**58])
@pytest.mark.parametrize("share", [Fraction(1, 2), Fraction(1, 7), Fraction(2**30 - 3, 2**30)])
def test_each_dart_is_rounded_up_or_down(top, share, monkeypatch):
    monkeypatch.setattr(rounding, "SLICE_EDGES", 5)
    rounded = 0
    for seed in range(8):
        problem, rings, (value, flow) = ring_flow(saddle_case(seed, 6, 30, top), 2 * top // 3)
        ends = rings.sources[::-1].copy(), rings.sinks[::-1].copy()
        other = planar_flow(
            "msms", *rings[:2], *ends, limit=value, shortcuts=USUAL, stats=Counter()
        ).flow[: rings.darts]
        stepped = rounding.step_towards(rings, flow, other, share)
        check_fits(problem, rings, value, stepped)
        exact = flow.astype(object) + share * (other - flow).astype(object)
        assert (abs(stepped.astype(object) - exact) < 1).all()
        rounded += np.count_nonzero(stepped != exact)
    assert rounded > 0
