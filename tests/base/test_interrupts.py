import multiprocessing
import os
import signal
import threading

import numba
import numpy as np
import pytest
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from nbflow._base import jit


@pytest.fixture
def new_kernel(monkeypatch):
    """Kernels that have to compile, since no cache is asked."""
    monkeypatch.setattr(jit, "kernel_cache", lambda _: numba.core.caching.NullCache())
    return jit.kernel


class Press(event.Listener):
    """Ctrl-C at the end of one compiler pass, in a place that would swallow the exception."""

    def __init__(self, passes):
        self.passes = passes

    def on_start(self, event):
        self.passes -= 1

    def on_end(self, event):
        if self.passes <= 0:
            self.passes = float("inf")
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                pass


@pytest.mark.parametrize("passes", [1, 20, 40])
def test_ctrl_c_stops_a_compile_which_then_succeeds(ctrl_c, new_kernel, passes):
    inner = new_kernel(lambda a: a[0] + 1)
    outer = new_kernel(lambda a: 2 * inner(a))
    with event.install_listener("numba:run_pass", Press(passes)), pytest.raises(KeyboardInterrupt):
        outer(np.ones(1))
    assert not outer.signatures and not global_compiler_lock.is_locked()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert outer(np.ones(1)) == 4


def test_a_handler_that_does_not_raise_is_called_once(ctrl_c, new_kernel):
    heard = []
    signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    with event.install_listener("numba:run_pass", Press(3)):
        assert new_kernel(lambda x: x + 1)(1) == 2
    assert heard == [signal.SIGINT]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_forked_while_a_thread_compiles_can_compile(new_kernel):
    holds, forking = threading.Event(), threading.Event()

    def compile_slowly():
        with global_compiler_lock:
            holds.set()
            forking.wait(60)
            new_kernel(lambda x: x - 1)(1)

    threading.Thread(target=compile_slowly).start()
    holds.wait(60)
    child = multiprocessing.get_context("fork").Process(target=new_kernel(lambda: 1), daemon=True)
    forking.set()
    child.start()
    child.join(120)
    assert child.exitcode == 0
