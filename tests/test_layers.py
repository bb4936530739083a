"""The package's imports point one way, and are written so that the kernel cache can follow them."""

import ast
import graphlib
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "nbflow").rglob("*.py"))
}

# From the bottom up. The last is what only users import.
LAYERS = [
    {"_base", "_errors"},
    {"structures"},
    {"core"},
    {"embedding"},
    {"reduce"},
    {"general"},
    {"planar"},
    {"laps"},
    {"paper"},
    {"grid"},
    {"inputs"},
    {"certificate", "labels", "network", "results"},
    {"solve"},
    {"images", "jit", "paths", "raster"},
    {"analysis"},
    {"io"},
    {"cli", "compat", "plotting", "scenarios", "__main__", ""},
]
# Two queues behind one interface, the commands' two entry points, and the drop-in for Numba code.
SHARED_NAMES = {"new_queue", "clear", "push", "overflowed", "add_arguments", "run", "max_flow"}


def layer(module):
    part = module.partition(".")[2].partition(".")[0]
    return [part in names for names in LAYERS].index(True)


def run_time_imports(node, lazy):
    """Import statements, but for those that only a type checker sees."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child
        elif isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING":
            continue
        elif lazy or not isinstance(child, ast.FunctionDef):
            yield from run_time_imports(child, lazy)


def imported(module, lazy=True):
    """The package's own modules that `module` imports; with `lazy`, inside functions too."""
    found = set()
    for node in run_time_imports(ast.parse(MODULES[module].read_bytes()), lazy):
        for alias in node.names:
            if isinstance(node, ast.Import):
                found.add(alias.name)
            else:
                assert not node.level, f"{module} has a relative import"
                inner = f"{node.module}.{alias.name}"
                found.add(inner if inner in MODULES else node.module)
    return found & MODULES.keys()


@pytest.mark.parametrize("module", MODULES)
def test_imports_point_down(module):
    assert [other for other in imported(module) if layer(other) > layer(module)] == []


def test_no_import_cycle():
    graphlib.TopologicalSorter({module: imported(module, False) for module in MODULES}).prepare()


def test_the_certificate_shares_no_code_with_the_solvers():
    own = {module for module in MODULES if module.startswith("nbflow.certificate")}
    assert set().union(*map(imported, own)) <= own | {"nbflow._base.types"}


def test_no_two_things_share_a_name():
    files = Counter(path.name for path in MODULES.values() if path.name != "__init__.py")
    names = Counter(
        node.name
        for path in MODULES.values()
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_")
    )
    repeated = {name for name, count in (files + names).items() if count > 1}
    assert repeated <= SHARED_NAMES | {"jit.py"}


@pytest.mark.parametrize("module", MODULES)
def test_the_cache_sees_every_import_of_a_module_with_kernels(module):
    if "nbflow._base.jit" in imported(module):
        from nbflow._base.sources import _imports

        assert imported(module, lazy=False) <= set(_imports(module))


def test_importing_loads_no_heavy_library():
    code = "import sys, nbflow; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    heavy = {"scipy.sparse", "scipy.spatial", "matplotlib", "networkx", "dask", "pandas"}
    assert not heavy & set(run.stdout.decode().split())
