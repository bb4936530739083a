"""The order of the engine's stages, as one kernel that can stop and resume."""

import numpy as np

from nbflow._base.jit import bare_kernel
from nbflow._base.types import VALUE_LIMIT, ByteArray, IntArray
from nbflow.general.push_relabel.discharge import begin_discharge, discharge, feed
from nbflow.general.push_relabel.recover import begin_ordering, order_vertices, settle
from nbflow.general.push_relabel.relabel import begin_search, search
from nbflow.general.push_relabel.residual import DEAD, Graph

RELABEL, SEARCH, DISCHARGE, ORDER, SETTLE, DONE = range(6)


@bare_kernel
def advance(graph: Graph, sides: ByteArray, flow: IntArray, budget: int | np.int64) -> bool:
    """Do about `budget` more work, and return whether the problem is solved.

    By then the state has the value, `sides` the minimum cut nearest to the graph's sinks, and
    `flow`, unless it is empty, a maximum flow without cycles.
    """
    state = graph.state[0]
    deadline = state.work + budget
    while state.stage != DONE and state.work < deadline:
        if state.stage == RELABEL:
            begin_search(graph)
            state.stage = SEARCH
        elif state.stage == SEARCH:
            if search(graph, deadline):
                if state.value >= VALUE_LIMIT:
                    state.stage = DONE
                elif state.live_excess or feed(graph):
                    begin_discharge(graph)
                    state.stage = DISCHARGE
                else:
                    for v in range(sides.size):  # a side counts the halves with the sources
                        dead = int(graph.nodes[v].entry >= DEAD) + int(graph.nodes[v].exit >= DEAD)
                        sides[v] = 2 - dead if state.mirrored else dead
                    if flow.size:
                        begin_ordering(graph)
                    state.stage = ORDER if flow.size else DONE
        elif state.stage == DISCHARGE:
            if discharge(graph, deadline):
                state.stage = RELABEL
        elif state.stage == ORDER:
            if order_vertices(graph, deadline):
                state.stage = SETTLE
        else:
            settle(graph, flow)
            state.stage = DONE
    return state.stage == DONE
