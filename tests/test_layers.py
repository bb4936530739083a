"""The package's imports point one way, and are written so that the kernel cache can follow them."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "nbflow").rglob("*.py"))
}

# From the bottom up. Every other module is above these: it is what users touch.
LAYERS = [
    {f"_{name}" for name in "cache casts control errors extras jit prefetch threads types".split()},
    {"structures"},
    {"embedding"},
    {"general"},
    {"planar"},
    {"apex"},
    {"vertex"},
    {"_inputs", "certificate", "convert", "labels", "network", "results", "solve"},
]


def layer(module):
    part = module.partition(".")[2].partition(".")[0]
    return next((i for i, names in enumerate(LAYERS) if part in names), len(LAYERS))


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
    assert imported("nbflow.certificate") <= {"nbflow._types"}


@pytest.mark.parametrize("module", MODULES)
def test_the_cache_sees_every_import_of_a_module_with_kernels(module):
    if "nbflow._jit" in imported(module):
        from nbflow._cache import _imports

        assert imported(module, lazy=False) <= set(_imports(module))


def test_importing_loads_no_heavy_library():
    code = "import sys, nbflow; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    heavy = {"scipy.sparse", "scipy.spatial", "matplotlib", "networkx", "dask", "pandas"}
    assert not heavy & set(run.stdout.decode().split())
