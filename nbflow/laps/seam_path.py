"""A simple path between two regions, ignoring directions and capacities, to serve as a seam."""

import numpy as np

from nbflow._base.intrinsics import prefetch, signed, unsigned
from nbflow._base.jit import bare_kernel
from nbflow._base.types import ByteArray, FloatArray, IdArray, IntArray
from nbflow.embedding.packed import Embedding, twin, twins
from nbflow.embedding.topology import Topology

_ROOT = -1  # in `entered`, which else holds one more than the dart that first led to a vertex, or 0
_NEARBY = 4096  # vertices; points that a search of this size does not join take the forest's path
_SAMPLE = 4096


def _darts_of(embedding: Embedding, vertices: IntArray) -> IntArray:
    first = embedding.start[vertices]
    degree = embedding.start[vertices + 1] - first
    return np.repeat(first - (np.cumsum(degree) - degree), degree) + np.arange(degree.sum())


@bare_kernel
def _walk_face(embedding: Embedding, region: ByteArray, d: int, goal: int, entered: IdArray) -> int:
    """Follow the face on the right of d into region `goal`. Returns the vertex reached."""
    while True:
        w = embedding.darts[d]["head"]
        if not entered[w]:
            entered[w] = d + 1
        if region[w] == goal:
            return signed(w)
        d = signed(embedding.darts[d]["next"])


@bare_kernel
def _towards(
    embedding: Embedding, region: ByteArray, xy: FloatArray, v: int, goal: int, path: IdArray
) -> int:
    """Step to the neighbour nearest `goal` until its region is reached, and keep the darts since
    the last visit to v's region. Returns their number, or 0 if a step gets no nearer."""
    start, darts, home = embedding.start, embedding.darts, region[v]
    least, length = np.inf, 0
    while region[v] != region[goal]:
        best = -1
        for d in range(start[v], start[v + 1]):
            w = darts[d]["head"]
            distance = (xy[w, 0] - xy[goal, 0]) ** 2 + (xy[w, 1] - xy[goal, 1]) ** 2
            if distance < least:
                best, least = d, distance
        if best < 0:
            return 0
        v, path[length] = signed(darts[best]["head"]), best
        length = 0 if region[v] == home else length + 1
    return length


@bare_kernel
def _breadth_first(
    embedding: Embedding,
    region: ByteArray,
    roots: IntArray,
    goal: int,
    entered: IdArray,
    queue: IdArray,
) -> int:
    """Search until region `goal` is met, and return that vertex; -1 if `queue` runs dry or full."""
    start, darts = embedding.start, embedding.darts
    front, back = 0, roots.size
    for i in range(roots.size):
        queue[i], entered[roots[i]] = roots[i], _ROOT
    while front < back:
        if front + 8 < back:
            prefetch(darts, start[unsigned(queue[front + 8])])
        v = unsigned(queue[front])
        front += 1
        for d in range(start[v], start[v + 1]):
            w = darts[unsigned(d)]["head"]
            if not entered[w]:
                entered[w] = d + 1
                if region[w] == goal:
                    return signed(w)
                if back == queue.size:
                    return -1
                queue[back] = w
                back += 1
    return -1


@bare_kernel
def _climb(
    embedding: Embedding, region: ByteArray, entered: IdArray, v: int, home: int, path: IdArray
) -> int:
    """List the darts that led to v, last first, back to a root or to region `home`."""
    length = 0
    while region[v] != home and entered[v] != _ROOT:
        path[length] = entered[v] - 1
        back = twin(embedding.start, embedding.darts, signed(path[length]))
        v = signed(embedding.darts[back]["head"])
        length += 1
    return length


def _path_to(
    embedding: Embedding, region: ByteArray, entered: IdArray, v: int, home: int
) -> IdArray:
    path = np.empty(region.size, np.int32)
    return path[: _climb(embedding, region, entered, v, home, path)][::-1].copy()


def _through_forest(topology: Topology, region: ByteArray, source: int, sink: int) -> IdArray:
    """The path in a breadth-first forest, which is built once and then costs a query nothing."""
    embedding = topology.embedding()
    assert embedding is not None
    if topology.tree is None:  # two threads may both build it, and get the same
        roots = np.flatnonzero(embedding.component == np.arange(topology.n))
        entered = np.zeros(topology.n, np.int32)
        _breadth_first(embedding, region, roots, -1, entered, np.empty(topology.n, np.int32))
        topology.tree = entered
    up, down = (_path_to(embedding, region, topology.tree, v, -1) for v in (source, sink))
    both = min(up.size, down.size)
    shared = np.count_nonzero(up[:both] == down[:both])
    return np.concatenate((twins(embedding, up[shared:][::-1]), down[shared:]))


def nearest(xy: FloatArray, vertices: IntArray, goal: int) -> int:
    """The index in `vertices` of one nearest to vertex `goal`; of a sample, if they are many."""
    stride = vertices.size // _SAMPLE + 1
    with np.errstate(all="ignore"):
        return stride * int(np.square(xy[vertices[::stride]] - xy[goal]).sum(axis=1).argmin())


def find_path(topology: Topology, region: ByteArray, here: IntArray, there: IntArray) -> IdArray:
    """The darts of a path from `here` to `there`, which must be connected.

    It follows a shared face if there is one: the first lap is then Hassin's algorithm, and the
    only one. Otherwise it is short, so that a minimum cut is likely to cross it just once.
    """
    embedding, xy, n = topology.embedding(), topology.xy, topology.n
    assert embedding is not None
    home, goal = int(region[here[0]]), int(region[there[0]])
    leaving, right = _darts_of(embedding, here), embedding.darts["right"]
    shared = leaving[np.isin(right[leaving], right[_darts_of(embedding, there)])]
    if shared.size:
        entered = np.zeros(n, np.int32)
        end = _walk_face(embedding, region, int(shared[0]), goal, entered)
        return _path_to(embedding, region, entered, end, home)
    if xy is not None:
        first = int(here[nearest(xy, here, there[nearest(xy, there, here[0])])])
        path = np.empty(n + 1, np.int32)
        if length := _towards(
            embedding, region, xy, first, int(there[nearest(xy, there, first)]), path
        ):
            return path[:length].copy()
    points = here.size == there.size == 1
    entered, queue = np.zeros(n, np.int32), np.empty(_NEARBY if points else n, np.int32)
    if (end := _breadth_first(embedding, region, here, goal, entered, queue)) >= 0:
        return _path_to(embedding, region, entered, end, home)
    return _through_forest(topology, region, int(here[0]), int(there[0]))
