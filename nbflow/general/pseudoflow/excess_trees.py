"""The engine's memory: a forest whose roots hold all the excess, and a label for each node.

Along a dart with room a label drops by at most 1, and from a root down its tree it never drops.
Deficits have the label LOWEST. A mirrored forest sees every dart reversed and every excess negated.
"""

from typing import Any, NamedTuple

import numpy as np

from nbflow._base.intrinsics import signed, unsigned
from nbflow._base.jit import inline_kernel, inner_kernel
from nbflow._base.types import IdArray
from nbflow.core.flow_graph import FlowGraph, Indices, Records, record

NONE = 2**32 - 1
LOWEST = 1
_CROWDED = 6  # with a deficit at one node in so many, some excess is too near for a search to pay
HUB = 1 << 31  # in `open`: the node has more darts than bits, so all of them are scanned
UNSEEN = 1 << 30  # in `open`: its bits are not set up yet, as for most nodes they never need be

_NODE = record(
    open="u4",  # a bit for each dart that may lead out of the tree, and has room
    scanned="u4",  # the bits tried since the last relabel; for a hub, the count of darts
    up="u4",  # the dart to the parent, or NONE
    parent="u4",
    child="u4",
    later="u4",  # siblings; for a root with excess, the next one of its label
    earlier="u4",
)
_LEVEL = record(nodes="i4", first="u4", last="u4")  # and the queue of its roots with excess
_STATE = record(
    mirrored="i8",
    top="i8",  # no root with excess has a higher label; 0 when none is left
    ready="i8",  # the highest level that has been set up
    moved="i8",  # the excess that has met a deficit
    work="i8",
    mergers="i8",
)


class ExcessTrees(NamedTuple):
    nodes: Records  # and a spare one
    label: IdArray
    levels: Records  # per label; the last is that of nodes that can never reach a deficit
    stack: Indices
    state: Records  # one _STATE


def new_excess_trees(n: int, mirrored: bool) -> ExcessTrees:
    state = np.array([(mirrored, 0, 0, 0, 0, 0)], _STATE)
    label, stack = np.empty(n, np.int32), np.empty(n + 1, np.uint32)
    return ExcessTrees(np.empty(n + 1, _NODE), label, np.empty(n + 5, _LEVEL), stack, state)


@inline_kernel
def _or_spare(nodes: Records, v: int) -> Any:
    """The record of v, or for NONE the spare one: whether a list is empty is a coin toss."""
    return nodes[min(v, unsigned(nodes.size - 1))]


@inline_kernel
def enqueue(forest: ExcessTrees, root: int) -> None:
    level = forest.levels[unsigned(forest.label[root])]
    empty = unsigned(-signed(level.first == NONE))
    _or_spare(forest.nodes, level.last | empty).later = root
    forest.nodes[root].later = NONE
    level.first, level.last = min(level.first, unsigned(root | ~empty)), root


@inline_kernel
def hook(nodes: Records, v: int, up: int, parent: int) -> None:
    node, later = nodes[v], nodes[parent].child
    node.up, node.parent, node.later, node.earlier = up, parent, later, NONE
    nodes[parent].child = _or_spare(nodes, later).earlier = v


@inline_kernel
def unhook(nodes: Records, v: int) -> None:
    node = nodes[v]
    later, earlier, not_first = node.later, node.earlier, unsigned(-signed(node.earlier != NONE))
    _or_spare(nodes, node.parent | not_first).child = _or_spare(nodes, earlier).later = later
    _or_spare(nodes, later).earlier = earlier
    node.up = NONE


@inline_kernel
def _hook_half(graph: FlowGraph, forest: ExcessTrees, v: int) -> None:
    """Hang half of a split vertex on the other, its only way on, so that both merge at once.

    Any one-way first dart to the next node passes for that: it is as valid, and closes no cycle.
    """
    d, mirrored = graph.first[v], forest.state[0].mirrored
    dart, mate = graph.darts[d], graph.darts[graph.darts[d].mate]
    along, against = (mate.room, dart.room) if mirrored else (dart.room, mate.room)
    if (dart.head == v + 1 - 2 * mirrored) & (along > 0) & (against == 0):
        if forest.label[v] >= forest.label[dart.head]:
            hook(forest.nodes, v, d, dart.head)


@inner_kernel
def label_roots(graph: FlowGraph, forest: ExcessTrees) -> None:
    """Make each node a tree, labelled by its distance to a deficit, up to that of any excess.

    Exact labels beyond that would fill levels that stranded excess must then climb past.
    """
    (first, darts, excess), (nodes, label, levels, queue, _) = graph, forest
    mirrored, dead, size = forest.state[0].mirrored, levels.size - 1, 0
    for v in range(excess.size):
        excess[v] = -excess[v] if mirrored else excess[v]
        label[v], queue[size] = LOWEST if excess[v] < 0 else dead, v
        size += excess[v] < 0
        node = nodes[v]
        node.open, node.scanned, node.up, node.child = UNSEEN, 0, NONE, NONE
    top, done = dead, 0
    if size * _CROWDED > excess.size and size < excess.size:
        top, done = LOWEST + 1, size
    while done < size:
        u = queue[done]
        done += 1
        if excess[u] > 0:
            top = signed(label[u])
            break
        for d in range(first[u], first[u + 1]):
            w, along = darts[d].head, unsigned(d) if mirrored else darts[d].mate
            fresh = (label[w] == dead) & (darts[along].room > 0)
            label[w], queue[size] = label[w] - fresh * (dead - label[u] - 1), w
            size += fresh
    if top == dead:  # no excess can reach a deficit
        return
    for i in range(top + 2):
        levels[i].nodes, levels[i].first = i < LOWEST, NONE
    for i in range(done):
        levels[unsigned(label[queue[i]])].nodes += 1
    levels[top].nodes += excess.size - done
    for v in range(excess.size):
        label[v] = min(label[v], top)
    for v in range(excess.size):
        if excess[v] > 0:
            enqueue(forest, v)
        elif excess[v] == 0 and first[v] < first[v + 1]:
            _hook_half(graph, forest, v)
    forest.state[0].top, forest.state[0].ready = top, top + 1
