"""Link-cut trees (Sleator and Tarjan) whose edges carry a residual capacity each way.

The caller names a tree edge by a dart d and owns an array `residual`, with an entry for d and one
for ``d ^ 1``. `link` reads both; they are then stale until the edge is cut or `flush` is called.
Every operation takes O(log n) amortised time. Residuals must stay below INF.

Each vertex and each edge is a node. A tree is split into paths, and a path is a splay tree with the
root's end on the left. The top node of a splay tree points to the node that its path hangs from.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nbflow._base.jit import bare_kernel
from nbflow._base.types import INF, IntArray

Forest = NDArray[Any]
_Node = np.uint32  # unsigned, so that a subscript needs no test for a negative index

_NIL = 0  # a childless node with infinite minima; its other fields mean nothing
_FIELDS = [
    ("left", np.uint32),
    ("right", np.uint32),
    ("parent", np.uint32),
    ("dart", np.int32),  # of a linked edge, the one toward the root; else negative
    ("up", np.int64),  # residual toward the root; INF in a vertex
    ("down", np.int64),
    ("min_up", np.int64),  # over the splay subtree
    ("min_down", np.int64),
    ("pushed", np.int64),  # flow toward the root that the children have yet to see
    ("reversed", np.int64),  # 1 if the children have yet to be reversed, which comes first
]
_RECORD = np.dtype((np.record, _FIELDS))


def new_forest(vertices: int, edges: int) -> Forest:
    """A tree for each vertex, with room for the darts below ``2 * edges``."""
    size = (1 + vertices + edges) * _RECORD.itemsize
    memory = np.empty(size + _RECORD.itemsize, np.uint8)
    skipped = -memory.ctypes.data % _RECORD.itemsize  # so that each node is one cache line
    forest = memory[skipped : skipped + size].view(_RECORD)
    _clear(forest)
    return forest


@bare_kernel
def _clear(forest: Forest) -> None:
    for x in range(forest.size):
        node = forest[x]
        node.left = node.right = node.parent = _NIL
        node.dart = -1
        node.up = node.down = node.min_up = node.min_down = INF
        node.pushed = node.reversed = 0


@bare_kernel
def _reverse(node: Any) -> None:
    node.left, node.right = node.right, node.left
    node.up, node.down = node.down, node.up
    node.min_up, node.min_down = node.min_down, node.min_up
    node.dart ^= 1
    node.pushed = -node.pushed
    node.reversed ^= 1


@bare_kernel
def _push(node: Any, amount: int) -> None:
    if node.min_up != INF:
        node.min_up -= amount
        node.min_down += amount
        node.pushed += amount
        own = amount if node.dart >= 0 else 0
        node.up -= own
        node.down += own


@bare_kernel
def _hand_down(forest: Forest, node: Any) -> None:
    """Pass a node's pending changes on to its children."""
    if node.reversed:
        node.reversed = 0
        _reverse(forest[node.left])
        _reverse(forest[node.right])
    if node.pushed:
        _push(forest[node.left], node.pushed)
        _push(forest[node.right], node.pushed)
        node.pushed = 0


@bare_kernel
def _update(forest: Forest, node: Any) -> None:
    left, right = forest[node.left], forest[node.right]
    node.min_up = min(node.up, min(left.min_up, right.min_up))
    node.min_down = min(node.down, min(left.min_down, right.min_down))


@bare_kernel
def _rotate(forest: Forest, x: _Node, p: _Node) -> None:
    """Lift x above its parent p. The minima of x and the child pointer above are left stale."""
    node, parent = forest[x], forest[p]
    if parent.left == x:
        moved = parent.left = node.right
        node.right = p
    else:
        moved = parent.right = node.left
        node.left = p
    forest[moved].parent = p
    node.parent = parent.parent
    parent.parent = x
    _update(forest, parent)


@bare_kernel
def _splay(forest: Forest, x: _Node) -> None:
    """Lift x to the top of its splay tree, with nothing pending in it and its minima stale.

    A change pending higher up covers all that a rotation moves, so it can wait its turn.
    """
    node = forest[x]
    known_as = x  # what the parent's child pointer still says
    while node.parent != _NIL:
        p = node.parent
        parent = forest[p]
        if parent.left != known_as and parent.right != known_as:
            break
        if parent.left == known_as:
            parent.left = x
        else:
            parent.right = x
        g = parent.parent
        grand = forest[g]
        two_steps = grand.left == p or grand.right == p
        if two_steps:
            _hand_down(forest, grand)
        _hand_down(forest, parent)
        _hand_down(forest, node)
        if not two_steps:
            _rotate(forest, x, p)
            return
        if (grand.left == p) == (parent.left == x):
            _rotate(forest, p, g)
            _rotate(forest, x, p)
        else:
            _rotate(forest, x, p)
            if grand.left == p:
                grand.left = x
            else:
                grand.right = x
            _rotate(forest, x, g)
        known_as = g
        node.min_up = node.min_down = 0  # stale, but finite: x has children, so takes pushes
    _hand_down(forest, node)


@bare_kernel
def _expose(forest: Forest, v: int) -> _Node:
    """Make the path from vertex v to its root one splay tree. Returns its top, the node of v."""
    x = _Node(v + 1)
    node = forest[x]
    _splay(forest, x)
    node.right = _NIL
    while node.parent != _NIL:
        p = node.parent
        _splay(forest, p)
        forest[p].right = x
        _rotate(forest, x, p)
    _update(forest, node)
    return x


@bare_kernel
def _edge_node(forest: Forest, dart: int) -> _Node:
    return _Node(forest.size - 1 - (dart >> 1))


@bare_kernel
def _detach(forest: Forest, residual: IntArray, node: Any) -> None:
    """Remove the edge at the top of an exposed path."""
    forest[node.left].parent = forest[node.right].parent = _NIL
    node.left = node.right = _NIL
    residual[node.dart], residual[node.dart ^ 1] = node.up, node.down
    node.dart = -1


@bare_kernel
def link(forest: Forest, residual: IntArray, child: int, parent: int, dart: int) -> None:
    """Hang the root `child` from a vertex of another tree, by the dart from child to parent."""
    e = _edge_node(forest, dart)
    edge = forest[e]
    edge.dart = dart
    edge.up = edge.min_up = residual[dart]
    edge.down = edge.min_down = residual[dart ^ 1]
    edge.parent = parent + 1
    x = _Node(child + 1)
    _splay(forest, x)
    _update(forest, forest[x])
    forest[x].parent = e


@bare_kernel
def cut(forest: Forest, residual: IntArray, child: int, dart: int) -> None:
    """Remove the edge of `dart`, which lies on the path from `child` to its root."""
    _expose(forest, child)
    e = _edge_node(forest, dart)
    _splay(forest, e)
    _detach(forest, residual, forest[e])


@bare_kernel
def evert(forest: Forest, v: int) -> None:
    """Make v the root of its tree."""
    _reverse(forest[_expose(forest, v)])


@bare_kernel
def find_root(forest: Forest, v: int) -> int:
    """The root of the tree of v."""
    x = _expose(forest, v)
    while forest[x].left != _NIL:
        x = forest[x].left
        _hand_down(forest, forest[x])
    _splay(forest, x)
    _update(forest, forest[x])
    return int(x) - 1


@bare_kernel
def augment(forest: Forest, residual: IntArray, v: int, limit: int) -> tuple[int, int]:
    """Push as much as fits, up to `limit`, from v to its root. Returns the amount and a dart.

    If less than `limit` fits, the saturated dart nearest to v is cut and returned; else it is -1.
    """
    x = _expose(forest, v)
    node = forest[x]
    amount = node.min_up
    if amount >= limit:
        _push(node, limit)
        return limit, -1
    while True:
        if forest[node.right].min_up == amount:
            x = node.right
        elif node.up == amount:
            break
        else:
            x = node.left
        node = forest[x]
        _hand_down(forest, node)
    _splay(forest, x)
    _update(forest, node)
    _push(node, amount)
    _hand_down(forest, node)
    dart = int(node.dart)
    _detach(forest, residual, node)
    return amount, dart


@bare_kernel
def flush(forest: Forest, residual: IntArray) -> None:
    """Write the residuals of all linked edges, which stay linked."""
    for x in range(1, forest.size):
        node = forest[x]
        if node.dart >= 0:
            _splay(forest, _Node(x))
            _update(forest, node)
            residual[node.dart], residual[node.dart ^ 1] = node.up, node.down
