import heapq

import numpy as np
import pytest

from nbflow._base.jit import kernel
from nbflow.structures import batch_queue, radix


@kernel
def _push_and_take(queue, keys, batch, wanted):
    for key in keys:
        batch_queue.push(queue, key, np.uint32(key & 0xFFFF))
    return batch_queue.take(queue, batch, wanted), batch_queue.overflowed(queue)


@kernel
def _push_and_pop(queue, keys):
    for key in keys:
        radix.push(queue, key, np.uint32(key & 0xFFFF))
    return radix.pop(queue)


def steps(seed, bits):
    rng = np.random.default_rng(seed)
    for step in range(400):
        count = rng.choice([0, 2, 9, 90]) if step < 60 else 0
        yield rng.integers(2**bits, size=count) >> rng.integers(bits, size=count)


@pytest.mark.parametrize("wanted", [1, 5, 128])
@pytest.mark.parametrize("bits", [1, 7, 20, 55])
def test_a_batch_holds_the_least_keys(bits, wanted):
    queue, batch = batch_queue.new_queue(6000), np.empty((wanted + batch_queue.BLOCK, 2), np.int64)
    waiting, floor = [], 2**61
    for gaps in steps(wanted, bits):
        waiting = sorted(waiting + (floor + gaps).tolist())
        size, lost = _push_and_take(queue, floor + gaps, batch, wanted)
        assert not lost and (size > 0) == bool(waiting)
        assert sorted(batch[:size, 0]) == waiting[:size]
        assert (batch[:size, 1] == batch[:size, 0] & 0xFFFF).all()
        floor, waiting = waiting[0] if size else floor, waiting[size:]


def test_a_full_queue_says_so():
    batch = np.empty((1 + batch_queue.BLOCK, 2), np.int64)
    assert _push_and_take(batch_queue.new_queue(3), np.arange(4000), batch, 1)[1]


@pytest.mark.parametrize("bits", [1, 7, 20, 55])
def test_pops_come_in_order(bits):
    queue, waiting, floor = radix.new_queue(6000), [], 0
    for gaps in steps(0, bits):
        for key in (floor + gaps).tolist():
            heapq.heappush(waiting, key)
        key, item = _push_and_pop(queue, floor + gaps)
        assert key == (heapq.heappop(waiting) if waiting else -1)
        assert key < 0 or item == key & 0xFFFF
        floor = max(floor, key)
