import numpy as np
import pytest

from nbflow.structures.heap import heap_pop, heap_push


@pytest.mark.parametrize("largest", [2, 2**62])
def test_pops_an_entry_of_least_key(largest):
    rng = np.random.default_rng(0)
    heap, size, held = np.empty((1000, 2), np.int64), 0, {}
    for item in range(2000):
        if not held or rng.random() < (0.7 if item < 1000 else 0.3):
            held[item] = int(rng.integers(largest))
            size = heap_push(heap, size, held[item], item)
        else:
            key, popped, size = heap_pop(heap, size)
            assert key == min(held.values()) == held.pop(popped)
        assert size == len(held)
