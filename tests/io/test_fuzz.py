"""Any bytes give a network or a clear error, in bounded memory."""

import tracemalloc

import pytest

from tests.io.fuzz import TARGETS, fuzz


@pytest.mark.parametrize("target", TARGETS)
def test_damaged_files(target, tmp_path):
    counts = fuzz(target, range(250), tmp_path)
    assert counts["read"] >= 5 and counts["refused"] >= 50
    tracemalloc.start()  # only now, with the kernels compiled
    try:
        fuzz(target, range(250, 300), tmp_path)
        assert tracemalloc.get_traced_memory()[1] < 2**27
    finally:
        tracemalloc.stop()
