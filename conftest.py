"""What every test shares, the examples in docstrings and Markdown pages included."""

import os
import signal
from collections.abc import Iterator

import pytest

import nbflow  # noqa: F401  (first, or collecting its doctests would load some modules twice)

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def _examples_run_in_an_empty_folder(request: pytest.FixtureRequest) -> None:
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture
def ctrl_c() -> Iterator[None]:
    """SIGINT raises KeyboardInterrupt, even in a background job, which ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
