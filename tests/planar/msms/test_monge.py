import numpy as np
import pytest

from nbflow.planar.msms.monge_heap import fr_dijkstra, new_heaps
from nbflow.planar.msms.monge_minima import best_column, new_minima

SIZES = [2, 3, 8, 13, 33, 70]


def distances_around_a_face(size, largest, rng):
    """Between the vertices of a polygon with random chords, each way of its own length."""
    edges, spans = [(v, (v + 1) % size) for v in range(size)], [(0, size - 1)]
    while spans:
        a, b = spans.pop()
        if b - a > 1:
            middle = int(rng.integers(a + 1, b))
            spans += [(a, middle), (middle, b)]
            edges += [(a, b)] * (rng.random() < 0.6)
    matrix = np.full((size, size), 2**50)
    for u, v in edges:
        matrix[u, v], matrix[v, u] = rng.integers(largest + 1, size=2)
    np.fill_diagonal(matrix, 0)
    for v in range(size):
        matrix = np.minimum(matrix, matrix[:, [v]] + matrix[v])
    return matrix


def distances_across_a_disc(size, largest, rng):
    """Between points of a circle, where many rows own a few columns each."""
    point = np.exp(2j * np.pi * np.arange(size) / size)
    return np.rint(abs(point[:, None] - point) * 2**40).astype(np.int64)


def array_dijkstra(length, source):
    distance, todo = length[source].copy(), set(range(len(length)))
    while todo:
        x = min(todo, key=distance.__getitem__)
        todo.remove(x)
        distance = np.minimum(distance, distance[x] + length[x])
    return distance


MATRICES = [
    (distances_around_a_face, 1),
    (distances_around_a_face, 1000),
    (distances_across_a_disc, 2**36),
]


@pytest.mark.parametrize(("make", "largest"), MATRICES)
@pytest.mark.parametrize("size", SIZES)
def test_range_minima_match_a_scan(size, make, largest):
    rng = np.random.default_rng(size)
    minima = new_minima(make(size, largest, rng), 1)
    for _ in range(6):
        minima.potential[:] = minima.matrix[rng.integers(size)] + rng.integers(
            largest + 1, size=size
        )
        minima.built[:] = False
        for _ in range(300):
            row, column = rng.choice(size, 2, replace=False).tolist()
            level = (row ^ column).bit_length() - 1
            first = column >> level << level
            start, last = sorted([column, int(rng.integers(first, min(first + 2**level, size)))])
            best = best_column(minima, level, row, start, last + 1)
            values = minima.matrix[row] - minima.potential
            assert start <= best <= last and values[best] == values[start : last + 1].min()


@pytest.mark.parametrize(("lowest", "scan_limit"), [(0, 1), (2, 4), (6, 1024)])
@pytest.mark.parametrize(("make", "largest"), MATRICES)
@pytest.mark.parametrize("size", SIZES)
def test_fr_dijkstra_matches_dijkstra(size, make, largest, lowest, scan_limit):
    """Each search's labels join the potentials, as they do in the flow algorithm."""
    rng = np.random.default_rng(size)
    heaps = new_heaps(make(size, largest, rng), lowest, scan_limit)
    potential, vertices = heaps.minima.potential, np.arange(size)
    for _ in range(25):
        twin = np.where(rng.random(size) < rng.random(), rng.permutation(size), vertices)
        length = heaps.minima.matrix + potential[:, None] - potential
        assert length.min() >= 0
        length[vertices, twin] = 0
        source, target = rng.integers(size, size=2).tolist()
        true = array_dijkstra(length, source)
        target = int(true.argmax()) if rng.random() < 0.7 else target
        horizon = int(rng.choice([2**60, 2**60, 1 + rng.choice(true)]))
        pops = fr_dijkstra(heaps, twin, source, target, horizon)
        cap = min(horizon, true[target])
        assert heaps.label.tolist() == np.minimum(true, cap).tolist()
        assert pops < heaps.queue.entries.size
        potential += heaps.label


@pytest.mark.parametrize("source", [0, 200, 511])
def test_ties_do_not_bring_popped_columns_back(source):
    size, levels, no_target = 512, 9, -1
    heaps = new_heaps(np.zeros((size, size), np.int64), 0, 1)
    pops = fr_dijkstra(heaps, np.arange(size), source, no_target, 1)
    assert heaps.settled.all() and pops == 1 + levels * size  # each column once in each block
