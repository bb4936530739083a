"""Small plane problems written out by hand, and flows on them."""

import functools
from collections import Counter

import numpy as np

from nbflow.core.shortcuts import USUAL
from nbflow.planar.plane_problem import DartFlow
from nbflow.planar.rings import lift, ring_graph
from nbflow.planar.subroutines import planar_flow
from tests.support import saddles
from tests.support.case import INF, Case
from tests.support.plane import plane_problem

saddle_case = functools.cache(saddles.make)


def drawn_case(points, arcs, bounds, sources, sinks):
    """Vertices are letters: `points` places them, `arcs` is like {"ab": capacity}."""
    index = {name: i for i, name in enumerate(points)}

    def ids(names):
        return np.array([index[name] for name in names], np.int64)

    return Case(
        ids(arc[0] for arc in arcs),
        ids(arc[1] for arc in arcs),
        np.array(list(arcs.values()), np.int64),
        np.array([bounds.get(name, INF) for name in points], np.int64),
        ids(sources),
        ids(sinks),
        np.array(list(points.values()), float),
    )


def drawn_flow(problem, points, amounts):
    names = [list(points)[v] for v in problem.graph.tail]
    arcs = [names[d] + names[d ^ 1] for d in range(len(names))]
    return np.array([amounts.get(arc, 0) - amounts.get(arc[::-1], 0) for arc in arcs], np.int64)


def ring_flow(case, limit=2**60):
    """The problem, its rings, and a flow of G° restricted to G."""
    problem = plane_problem(case)
    rings = ring_graph(problem)
    value, flow = planar_flow("msms", *rings[:4], limit=limit, shortcuts=USUAL, stats=Counter())
    return problem, rings, DartFlow(value, flow[: rings.darts])


def check_fits(problem, rings, value, flow):
    """Assert that `flow` is a flow of this value, feasible in G°."""
    assert (flow[0::2] == -flow[1::2]).all()
    assert (lift(rings, flow) <= rings.capacity).all()
    sent = np.zeros_like(problem.vertex_capacity)
    np.add.at(sent, problem.graph.tail, flow)
    assert sent[problem.sources].sum() == value
    sent[problem.sources] = sent[problem.sinks] = 0
    assert not sent.any()
