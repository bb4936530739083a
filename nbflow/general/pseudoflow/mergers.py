"""The pseudoflow loop (Chandran and Hochbaum, 2009): merge a tree with excess into a lower one.

The tree hangs itself on a dart that drops a label, and its excess runs on to the new root; where an
edge is too narrow, the tree splits. A tree with no such dart raises its lowest nodes.
"""

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.intrinsics import signed, trailing_zeros, unsigned
from nbflow._base.jit import bare_kernel, inline_kernel
from nbflow._base.types import Stats
from nbflow.core.flow_graph import FlowGraph
from nbflow.general.pseudoflow.excess_trees import (
    HUB,
    NONE,
    UNSEEN,
    ExcessTrees,
    enqueue,
    hook,
    label_roots,
    new_excess_trees,
    unhook,
)

SLICE = 2**22  # the work between two checkpoints
_BITS = 30  # of `open`, below its two flags; they mean nothing while either is set


@inline_kernel
def _lower_dart(graph: FlowGraph, forest: ExcessTrees, v: int, lower: int) -> tuple[int, int]:
    """A dart with room from v to a node of the label `lower`, or NONE; and the work."""
    node, darts, first = forest.nodes[v], graph.darts, graph.first[v]
    if node.open & UNSEEN:
        degree, bits = signed(graph.first[v + 1] - first), 0
        for i in range(degree if degree <= _BITS else 0):
            d = unsigned(first + i)
            bits |= (darts[darts[d].mate if forest.state[0].mirrored else d].room > 0) << i
        node.open = bits if degree <= _BITS else HUB
    if node.open & HUB:
        begin, end = signed(first + node.scanned), signed(graph.first[v + 1])
        for d in range(begin, end):
            along = signed(darts[d].mate) if forest.state[0].mirrored else d
            if forest.label[darts[d].head] == lower and darts[along].room:
                node.scanned = d - first
                return unsigned(d), 1 + d - begin
        node.scanned = end - first
        return unsigned(NONE), 1 + end - begin
    bits = signed(node.open & ~node.scanned)
    while bits:
        d = unsigned(first + trailing_zeros(bits))
        if forest.label[darts[d].head] == lower:
            node.scanned = ~bits
            node.open ^= bits & -bits
            return d, 1
        bits &= bits - 1
    node.scanned = NONE
    return unsigned(NONE), 1


@inline_kernel
def _find_merger(
    graph: FlowGraph, forest: ExcessTrees, root: int, top: int
) -> tuple[int, int, int]:
    """Search the root's nodes of its label, and raise each that fails after all its children.

    Returns a node, its dart to a lower one or NONE, and the work.
    """
    nodes, label, levels = forest.nodes, forest.label, forest.levels
    v, raised = root, 0
    d, work = _lower_dart(graph, forest, v, top - 1)
    below = nodes[v].child
    while d == NONE:
        while below != NONE and label[below] != top:
            below = nodes[below].later
            work += 1
        if below != NONE:
            v = below
            d, scanned = _lower_dart(graph, forest, v, top - 1)
            below, work = nodes[v].child, work + scanned
            continue
        label[v], nodes[v].scanned = top + 1, 0
        raised += 1
        if v == root:
            break
        v, below = nodes[v].parent, nodes[v].later
    levels[top].nodes -= raised
    levels[top + 1].nodes += raised
    return v, d, work


@inline_kernel
def _hang(graph: FlowGraph, forest: ExcessTrees, v: int, d: int) -> int:
    """Make v the root of its tree, and a child of the head of d. Returns the work."""
    nodes, parent, work = forest.nodes, graph.darts[d].head, 1
    while nodes[v].up != NONE:
        up, above = nodes[v].up, nodes[v].parent
        unhook(nodes, v)
        hook(nodes, v, d, parent)
        v, d, parent, work = above, graph.darts[up].mate, v, work + 1
    hook(nodes, v, d, parent)
    return work


@inline_kernel
def _push_up(graph: FlowGraph, forest: ExcessTrees, v: int) -> int:
    """Move the excess of v towards its root; what does not fit splits off. Returns the work."""
    (first, darts, excess), nodes = graph, forest.nodes
    amount, work, mirrored = excess[v], 0, forest.state[0].mirrored
    excess[v] = 0
    while amount and nodes[v].up != NONE:
        up, parent = nodes[v].up, nodes[v].parent
        down = darts[up].mate
        along, against = darts[down if mirrored else up], darts[up if mirrored else down]
        if along.room < amount:
            excess[v], amount = amount - along.room, along.room
            nodes[v].open &= ~(1 << min(signed(up - first[v]), _BITS - 1))
            nodes[parent].open |= 1 << min(signed(down - first[parent]), _BITS - 1)
            unhook(nodes, v)
            enqueue(forest, v)
        along.room -= amount
        against.room += amount
        v, work = parent, work + 1
    forest.state[0].moved += min(amount, max(-excess[v], 0))
    excess[v] += amount
    if 0 < excess[v] <= amount:
        enqueue(forest, v)
    return work


@inline_kernel
def _strand(forest: ExcessTrees, root: int) -> int:
    """Give up a tree above an empty level. Returns the work."""
    nodes, label, levels, stack, _ = forest
    stack[0], size, work = root, 1, 0
    while size:
        size, work = size - 1, work + 1
        v = stack[size]
        levels[unsigned(label[v])].nodes -= 1
        label[v], below = levels.size - 1, nodes[v].child
        while below != NONE:
            stack[size], size, below = below, size + 1, nodes[below].later
    return work


@bare_kernel
def _merge_until(graph: FlowGraph, forest: ExcessTrees, deadline: int) -> bool:
    """Return whether the pseudoflow is maximal; it is a valid one either way."""
    levels, state = forest.levels, forest.state[0]
    if state.work == 0:
        label_roots(graph, forest)
    top, work, mergers, ready = state.top, state.work + 1, 0, state.ready
    while top and work < deadline:
        root = levels[top].first
        if root == NONE:
            top, work = top - 1, work + 1
            continue
        levels[top].first = forest.nodes[root].later
        if levels[top - 1].nodes == 0:
            work += _strand(forest, root)
            continue
        if top == ready:
            ready += 1
            levels[ready].nodes, levels[ready].first = 0, NONE
        v, d, searched = _find_merger(graph, forest, root, top)
        work += searched
        if d == NONE:
            top += 1
            enqueue(forest, root)
        else:
            work += _hang(graph, forest, v, d)
            work += _push_up(graph, forest, root)
            mergers += 1
    state.top, state.work, state.ready = top, work, ready
    state.mergers += mergers
    return top == 0


def maximise_by_pseudoflow(
    graph: FlowGraph, mirrored: bool, budget: int, stats: Stats
) -> tuple[int, bool]:
    """Returns what it adds to the pseudoflow's value, and whether `budget` work made that maximal.

    The excesses must sum to less than 2**63, and so must the deficits. `mirrored` moves the
    deficits instead, which is quicker where they are the less.
    """
    forest, deadline = new_excess_trees(graph.excess.size, mirrored), min(SLICE, budget)
    while not (done := _merge_until(graph, forest, deadline)) and deadline < budget:
        checkpoint("pseudoflow")
        deadline = min(deadline + SLICE, budget)
    if mirrored:
        np.negative(graph.excess, out=graph.excess)
    *_, moved, work, mergers = forest.state.item()
    stats["pseudoflow_mergers"] = stats.get("pseudoflow_mergers", 0) + mergers
    stats["general_work"] = stats.get("general_work", 0) + work
    return moved, done
