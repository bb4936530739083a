"""The built wheel, installed outside the checkout, in the places where a kernel cache goes wrong.

To keep compiling short, only one test compiles a solver; the others run one small kernel.
"""

import contextlib
import os
import py_compile
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent

TRACE = """
import numpy as np
from nbflow.embedding.plane import trace_faces
faces = trace_faces(np.array([0, 1]))
print(len(faces.first), sum(trace_faces.stats.cache_hits.values()))
"""

SPAWN = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
import nbflow

if __name__ == "__main__":
    net = nbflow.Network([0, 1, 0], [1, 2, 2], [5, 4, 2], [9, 3, 9])
    here = nbflow.max_flow(net, 0, 2)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        there = pool.submit(nbflow.max_flow, net, 0, 2).result()
    nbflow.verify(net, 0, 2, there)
    print(here.value, there.value, nbflow.__file__)
"""


def run(*command, cwd, **variables):
    inherited = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "NUMBA_CACHE_DIR")}
    environment = inherited | {name: str(value) for name, value in variables.items()}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python(site, code, **variables):
    script = site.parent / "script.py"
    script.write_text(code)
    return run(sys.executable, script, cwd=site.parent, PYTHONPATH=site, **variables).split()


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    shutil.copytree(
        ROOT / "nbflow", source / "nbflow", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, source)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    run(sys.executable, "-c", build, cwd=source)
    return next(source.glob("dist/*.whl"))


def install(wheel, site):
    pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile"
    run(*pip, "--target", site, wheel, cwd=site.parent)
    return site


@pytest.fixture
def site(wheel, tmp_path):
    return install(wheel, tmp_path / "site")


def test_the_wheel_holds_the_whole_package_and_no_more(wheel):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    sources = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("nbflow/**/*.py")}
    assert packed == sources | {"nbflow/py.typed"}


def test_the_install_solves_in_a_spawned_process_and_as_a_command(site):
    assert python(site, SPAWN) == ["5", "5", str(site / "nbflow" / "__init__.py")]
    (site.parent / "net.max").write_text("p max 3 2\nn 1 s\nn 3 t\na 1 2 7\na 2 3 4\n")
    command = next(site.glob("*/nbflow*" if os.name == "nt" else "bin/nbflow"))
    printed = run(command, "solve", "net.max", "--json", cwd=site.parent, PYTHONPATH=site)
    assert '"value": 4' in printed


def test_no_writable_cache(site):
    """A file in the place of each cache folder stops even a user who may write anywhere."""
    for package in site.glob("nbflow/**/__init__.py"):
        (package.parent / "__pycache__").touch()
    blocked = site / "nbflow" / "__pycache__"
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], blocked)
    before = sorted(site.rglob("*"))
    assert python(site, TRACE, **homes) == python(site, TRACE, **homes) == ["1", "0"]
    assert sorted(site.rglob("*")) == before


def test_a_read_only_install_caches_in_the_home_folder(site):
    (site / "nbflow" / "embedding" / "__pycache__").touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], site.parent / "home")
    assert python(site, TRACE, **homes) == ["1", "0"]
    assert python(site, TRACE, **homes) == ["1", "1"]


MODULE = "from nbflow._base.jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
CALL = "from nbflow.outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


@pytest.mark.parametrize("origin", ["nbflow.box.inner", "nbflow.box"])
def test_an_upgrade_of_a_called_kernel_reaches_its_callers(site, origin):
    """The change keeps the file's size and time, which is all that Numba's own cache looks at."""
    inner, outer = site / "nbflow" / "box" / "inner.py", site / "nbflow" / "outer.py"
    inner.parent.mkdir()
    inner.with_name("__init__.py").write_text("from nbflow.box.inner import inner\n")
    outer.write_text(MODULE.format(f"from {origin} import inner", "outer", "inner()"))
    for version, hits in ("1", "0"), ("1", "1"), ("2", "0"):
        inner.write_text(MODULE.format("", "inner", version))
        os.utime(inner, (1e9, 1e9))
        assert python(site, CALL, PYTHONDONTWRITEBYTECODE=1) == [version, hits]


def test_a_kernel_whose_sources_cannot_be_read_is_not_cached(site):
    inner, outer = site / "nbflow" / "inner.py", site / "nbflow" / "outer.py"
    outer.write_text(MODULE.format("from nbflow.inner import VERSION", "outer", "VERSION"))
    for version in "1", "2":
        inner.write_text(f"VERSION = {version}")
        py_compile.compile(inner, inner.with_suffix(".pyc"))
        inner.unlink()
        assert python(site, CALL) == [version, "0"]


UPGRADE = """
import pathlib, nbflow
{before}
inner = pathlib.Path(nbflow.__file__).with_name("inner.py")
inner.write_text(inner.read_text().replace("1", "2"))
from nbflow.outer import outer
print(outer())
"""


@pytest.mark.parametrize(
    "before, runs", [("import nbflow.outer", "1"), ("import nbflow.inner", "1"), ("", "2")]
)
def test_a_process_that_outlives_an_upgrade_caches_nothing_wrong(site, before, runs):
    inner, outer = site / "nbflow" / "inner.py", site / "nbflow" / "outer.py"
    inner.write_text("VERSION = 1")
    outer.write_text(MODULE.format("from nbflow.inner import VERSION", "outer", "VERSION"))
    assert python(site, UPGRADE.format(before=before), PYTHONDONTWRITEBYTECODE=1) == [runs]
    inner.write_text(f"VERSION = {3 - int(runs)}")  # the version that it did not run
    assert python(site, CALL, PYTHONDONTWRITEBYTECODE=1) == [str(3 - int(runs)), "0"]


def test_an_upgrade_of_a_zip_reaches_its_kernels(wheel, tmp_path):
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], tmp_path / "home")
    outer = MODULE.format("from nbflow.inner import VERSION", "outer", "VERSION")
    for version in "1", "2":
        with zipfile.ZipFile(shutil.copy(wheel, tmp_path / "nbflow.zip"), "a") as archive:
            archive.writestr("nbflow/inner.py", f"VERSION = {version}")
            archive.writestr("nbflow/outer.py", outer)
        assert python(tmp_path / "nbflow.zip", CALL, **homes) == [version, "0"]


NO_EXTRAS = """
import contextlib, io, pathlib, sys, zipfile
sys.modules.update(dict.fromkeys(
    "matplotlib networkx dask distributed pandas pyarrow openpyxl rasterio pyogrio".split()
))
import nbflow
from nbflow.cli import main

def command(line):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(sys.__stdout__):
        return main(line.split())

assert command("demo --size 100") == 0 and nbflow.__file__.startswith(sys.path[1])
assert command("demo --plot demo.png") == 2
with zipfile.ZipFile(book := io.BytesIO(), "w") as archive:
    archive.writestr("xl/workbook.xml", "")
starts = {
    "a.parquet": b"PAR1\\x15",
    "a.xlsx": book.getvalue(),
    "a.gpkg": b"SQLite format 3\\0".ljust(68) + b"GPKG",
    "a.tif": b"II*\\0",
    "a.graphml": b"<graphml>",
}
for name, start in starts.items():
    pathlib.Path(name).write_bytes(start + b" " * 100)
    assert command(f"solve {name}") == 2
net = nbflow.Network([0], [1], 1)
cut = nbflow.min_cut(net, 0, 1)
for call in lambda: nbflow.to_tables(net, cut), lambda: __import__("nbflow.compat.networkx"):
    try:
        call()
    except ModuleNotFoundError as error:
        print(error)
"""


def test_without_extras_the_demo_runs_and_each_extra_names_its_command(site):
    for kernel in ROOT.glob("nbflow/**/*.nbc"):  # their names say what they were compiled from
        (folder := site / kernel.parent.relative_to(ROOT)).mkdir(exist_ok=True)
        with contextlib.suppress(FileNotFoundError):
            shutil.copy(kernel, folder)
    printed = " ".join(python(site, NO_EXTRAS))
    extras = re.findall(r"pip install '\.\[(\w+)\]'", printed)
    assert " ".join(extras) == "plot parquet xlsx geo geo networkx tables networkx", printed
    assert all(f"\n{extra} = [" in (ROOT / "pyproject.toml").read_text() for extra in extras)
