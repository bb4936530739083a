"""The first pass of the left-right planarity test: a depth-first tree with ordered out-edges.

Tree edges point down and back edges up. The later passes never see a vertex id: they name an
ancestor by its height, and edges are numbered as the search meets them, so both passes read memory
nearly in order however the input was numbered.

A virtual vertex of height 0 is the parent of every component's root. Its edges all have the spare
dart ``len(tail)``. Edge 0 leads into it, and elsewhere stands for "no edge".
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.control import checkpoint
from nbflow._base.jit import bare_kernel
from nbflow._base.types import IdArray, IntArray

# The columns of the edge table.
DART = 0  # the input's dart with this edge's direction
LOW = 1  # the least height that a back edge reaches from here on; at most that of the edge's tail
CHILD = 2  # the first out-edge of a tree edge's head, or BACK
SIBLING = 3  # the next out-edge of the same tail, outermost first
BACK = -1

SLICE = 1 << 20  # steps between two checkpoints

_START, _HEIGHT = 0, 1  # the columns of `_Search.vertices`
_EDGE, _SECOND_LOW, _TODO_BASE, _OUT_BASE = 0, 1, 2, 3  # the columns of `_Search.path`
_LOW_HALF = (1 << 32) - 1
_SHORT_RUN = 48


class _Search(NamedTuple):
    vertices: IdArray  # per vertex: where its `neighbours` start, and its height (0 if unseen)
    neighbours: IntArray  # head << 32 | dart, grouped by tail
    path: IdArray  # per height on the current path
    todo: IntArray  # a stack of `neighbours` entries, not yet followed
    out: IntArray  # a stack of nesting depth << 32 | edge, for the out-edges of the path
    spare: IntArray  # room to sort in
    state: IntArray  # height, next root, last edge, and the sizes of `todo` and `out`


def search_tree(n: int, tail: IdArray) -> IdArray:
    """The edge table of a simple graph, with each vertex's out-edges sorted by nesting depth."""
    m = tail.size // 2
    rows = 1 + m + min(m, n // 2)
    search = _Search(
        vertices=np.zeros((n + 1, 2), np.int32),
        neighbours=np.empty(2 * m, np.int64),
        path=np.zeros((n + 1, 4), np.int32),
        todo=np.empty(m + 1, np.int64),
        out=np.empty(rows, np.int64),
        spare=np.empty(n + 256, np.int64),
        state=np.zeros(5, np.int64),
    )
    edges = np.zeros((rows, 4), np.int32)
    _group_by_tail(tail, search.vertices, search.neighbours)
    while not _orient(search, edges, SLICE):
        checkpoint("planarity")
    return edges


@bare_kernel
def _group_by_tail(tail: IdArray, vertices: IdArray, neighbours: IntArray) -> None:
    """Fill `neighbours` and the start column of `vertices` by a counting sort."""
    for d in range(tail.size):
        vertices[tail[d], _START] += 1
    for v in range(1, len(vertices)):
        vertices[v, _START] += vertices[v - 1, _START]
    for d in range(tail.size):
        vertices[tail[d], _START] -= 1
        neighbours[vertices[tail[d], _START]] = np.int64(tail[d ^ 1]) << 32 | d


@bare_kernel
def _orient(search: _Search, edges: IdArray, steps: int) -> bool:
    """Advance the search by `steps`; True once it is complete.

    When a vertex is first reached, its neighbours that were seen before are all on the path, so
    one scan finds its back edges. An edge's nesting depth is twice its lowest return height, plus
    one if it also returns to a second height above its tail.
    """
    vertices, neighbours, path, todo, out, spare, state = search
    h, root, last, n_todo, n_out = state[0], state[1], state[2], state[3], state[4]
    for _ in range(steps):
        if n_todo > path[h, _TODO_BASE]:
            n_todo -= 1
            v, dart = todo[n_todo] >> 32, todo[n_todo] & _LOW_HALF
            if vertices[v, _HEIGHT]:
                continue
            last += 1
            e, low, second = last, h, h
            h += 1
            vertices[v, _HEIGHT] = h
            path[h, _EDGE], path[h, _TODO_BASE], path[h, _OUT_BASE] = e, n_todo, n_out
            for i in range(vertices[v, _START], vertices[v + 1, _START]):
                above = vertices[neighbours[i] >> 32, _HEIGHT]
                if above == 0:
                    todo[n_todo] = neighbours[i]
                    n_todo += 1
                elif above < h - 1:
                    last += 1
                    edges[last, DART] = neighbours[i] & _LOW_HALF
                    edges[last, LOW], edges[last, CHILD] = above, BACK
                    out[n_out] = np.int64(above) << 33 | last
                    n_out += 1
                    low, second = min(low, above), min(second, max(low, above))
            edges[e, DART], edges[e, LOW], path[h, _SECOND_LOW] = dart, low, second
        elif h == 0 and root < len(vertices) - 1:
            if not vertices[root, _HEIGHT] and vertices[root, _START] < vertices[root + 1, _START]:
                todo[0] = root << 32 | neighbours.size
                n_todo = 1
            root += 1
        else:
            e, base = path[h, _EDGE], path[h, _OUT_BASE]
            _sort_run(out, base, n_out, spare)
            while n_out > base:
                n_out -= 1
                edges[out[n_out] & _LOW_HALF, SIBLING] = edges[e, CHILD]
                edges[e, CHILD] = out[n_out] & _LOW_HALF
            if h == 0:
                return True
            low, second = edges[e, LOW], path[h, _SECOND_LOW]
            h -= 1
            out[n_out] = np.int64(2 * low + (second < h)) << 32 | e
            n_out += 1
            parent = path[h, _EDGE]
            if low != edges[parent, LOW]:
                second = min(second, max(low, edges[parent, LOW]))
            edges[parent, LOW] = min(low, edges[parent, LOW])
            path[h, _SECOND_LOW] = min(second, path[h, _SECOND_LOW])
    state[0], state[1], state[2], state[3], state[4] = h, root, last, n_todo, n_out
    return False


@bare_kernel
def _sort_run(keys: IntArray, start: int, stop: int, spare: IntArray) -> None:
    """Sort ``keys[start:stop]`` by their high halves in linear time: by bytes, unless short."""
    if stop - start <= _SHORT_RUN:
        for i in range(start + 1, stop):
            key, j = keys[i], i
            while j > start and keys[j - 1] > key:
                keys[j] = keys[j - 1]
                j -= 1
            keys[j] = key
        return
    for shift in range(32, 64, 8):  # spare[:256] counts, and the rest receives
        for byte in range(256):
            spare[byte] = 0
        for i in range(start, stop):
            spare[keys[i] >> shift & 255] += 1
        position = 256
        for byte in range(256):
            spare[byte], position = position, position + spare[byte]
        for i in range(start, stop):
            byte = keys[i] >> shift & 255
            spare[spare[byte]] = keys[i]
            spare[byte] += 1
        for i in range(start, stop):
            keys[i] = spare[256 + i - start]
