import numpy as np
import pytest

from nbflow.structures.linkcut import augment, cut, evert, find_root, flush, link, new_forest


class SlowForest:
    """Parent pointers, and walks along them."""

    def __init__(self, residual):
        self.residual = residual.tolist()
        self.above = {}  # vertex -> (parent, dart)

    def path(self, v):
        steps = []
        while v in self.above:
            steps.append((v, *self.above[v]))
            v = self.above[v][0]
        return steps, v

    def evert(self, v):
        steps, _ = self.path(v)
        self.above.pop(v, None)
        self.above.update({parent: (child, dart ^ 1) for child, parent, dart in steps})

    def augment(self, v, limit):
        steps, _ = self.path(v)
        amount = min([limit] + [self.residual[dart] for _, _, dart in steps])
        for _, _, dart in steps:
            self.residual[dart] -= amount
            self.residual[dart ^ 1] += amount
        if amount == limit:
            return amount, -1
        child = next(child for child, _, dart in steps if self.residual[dart] == 0)
        return amount, self.above.pop(child)[1]


@pytest.mark.parametrize("largest", [3, 1000, 2**61])
@pytest.mark.parametrize("n", [2, 9, 80])
def test_operations_match_parent_pointers(n, largest):
    rng = np.random.default_rng(n)
    residual = rng.integers(0, largest + 1, 2 * n)
    forest, slow = new_forest(n, n), SlowForest(residual)
    for step in range(4000):
        v, w = rng.integers(n, size=2).tolist()
        steps, root = slow.path(v)
        choice = rng.random()
        if choice < 0.5 and slow.path(w)[1] != root:
            free = sorted(set(range(n)) - {dart >> 1 for _, dart in slow.above.values()})
            dart = 2 * int(rng.choice(free)) + int(rng.integers(2))
            link(forest, residual, root, w, dart)
            slow.above[root] = w, dart
        elif choice < 0.6:
            evert(forest, v)
            slow.evert(v)
        elif choice < 0.65 and steps:
            child, _, dart = steps[rng.integers(len(steps))]
            cut(forest, residual, v, dart)
            del slow.above[child]
            assert residual[dart] == slow.residual[dart]
        elif choice < 0.85:
            limit = int(rng.integers(largest // 3 + 1))
            assert augment(forest, residual, v, limit) == slow.augment(v, limit)
        else:
            assert find_root(forest, v) == root
        if step % 200 == 199:
            flush(forest, residual)
            assert residual.tolist() == slow.residual
