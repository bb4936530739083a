import subprocess
import sys
from pathlib import Path


def test_default_calls_compile_nothing_after_it():
    """In a new process, where a kernel is loaded only if a call needs it."""
    command = sys.executable, "-m", "tests.cli.default_calls", "16000"
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("[1/") and done.stdout.splitlines()[-1] == "added:"


def test_one_part_or_an_unknown_one(run):
    status, out, _ = run("compile networks")
    assert status == 0 and out.startswith("[1/1] networks") and "ready after" in out
    status, out, err = run("compile networks roads")
    assert (status, out) == (2, "") and "no part 'roads'" in err
