"""What the forests leave of a hard problem goes to the general engine, whose time is bounded."""

import numpy as np

from nbflow._base.types import INF, SIZE_LIMIT, VALUE_LIMIT, Side, Stats
from nbflow.core.problem import SOURCE_SIDE, Problem
from nbflow.general.engine import solve_general
from nbflow.grid.memory import memory_at_hand
from nbflow.grid.trees.lattice import Lattice

BYTES_AN_ARC = 100


def can_hand_over(lattice: Lattice) -> bool:
    arcs = int(np.count_nonzero(lattice.room) + np.count_nonzero(lattice.excess))
    if max(arcs, lattice.excess.size + 2) > SIZE_LIMIT:
        return False
    left = memory_at_hand()
    return left is None or BYTES_AN_ARC * (arcs + lattice.excess.size) <= left


def hand_over(lattice: Lattice, side: Side, stats: Stats) -> tuple[int, np.ndarray]:
    """Add a maximum flow to the lattice. Return its value, and the nodes on the sources' side."""
    room, excess, step, arc, _, degree, split = lattice
    n = excess.size
    tails, heads, used = [], [], []
    for t in range(step.size):
        v = np.arange(t // degree, n, 1 + split)
        v = v[(v + step[t] >= 0) & (v + step[t] < n)]
        v = v[room[v * degree + arc[t]] > 0]
        tails.append(v)
        heads.append(v + step[t])
        used.append(v * degree + arc[t])
    arcs, fed, drained = (
        np.concatenate(used),
        np.flatnonzero(excess > 0),
        np.flatnonzero(excess < 0),
    )
    problem = Problem(
        np.concatenate([*tails, np.full(fed.size, n), drained], dtype=np.int32),
        np.concatenate([*heads, fed, np.full(drained.size, n + 1)], dtype=np.int32),
        np.concatenate([room[arcs], excess[fed], -excess[drained]], dtype=np.int64),
        np.full(n + 2, INF, np.int64),
        np.array([n], np.int64),
        np.array([n + 1], np.int64),
    )
    del tails, heads, used
    value, flow, sides = solve_general(problem, stats=stats, side=side)
    if value < VALUE_LIMIT:
        assert flow is not None
        between, sent, received = np.split(
            flow.astype(room.dtype), [arcs.size, arcs.size + fed.size]
        )
        room[arcs] -= between
        room[arcs ^ 1] += between
        excess[fed] -= sent
        excess[drained] += received
    return value, sides[:n] == SOURCE_SIDE
