"""Run the asv suite on the working tree, in this environment, and publish its dashboard.

Each scale keeps its own results under .asv/, since their numbers cannot be compared.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from asv_bench.benchmarks import TREE_VARIABLE
from asv_bench.benchmarks.lines import UNCHECKED_VARIABLE
from asv_bench.benchmarks.scales import SCALES, VARIABLE
from asv_bench.dashboard import claims_page
from asv_bench.recorded import newest

HERE = Path(__file__).resolve().parent
OUTPUT = HERE.parent / ".asv"

# asv's page loads its libraries from content networks. These npm packages hold the same ones.
PACKAGES = [
    "blueimp-md5@2.19.0",
    "bootstrap@3.1.1",
    "flot@0.8.3",
    "flot-orderbars@1.0.0",
    "jquery@3.3.1",
    "stupid-table-plugin@1.1.3",
]
LOCAL_COPIES = {
    "bootstrap.min.css": "bootstrap/dist/css/bootstrap.min.css",
    "bootstrap.min.js": "bootstrap/dist/js/bootstrap.min.js",
    "jquery-3.3.1.min.js": "jquery/dist/jquery.min.js",
    "jquery.flot.categories.min.js": "flot/jquery.flot.categories.js",
    "jquery.flot.min.js": "flot/jquery.flot.js",
    "jquery.flot.orderBars.js": "flot-orderbars/js/jquery.flot.orderBars.js",
    "jquery.flot.selection.min.js": "flot/jquery.flot.selection.js",
    "jquery.flot.time.min.js": "flot/jquery.flot.time.js",
    "md5.min.js": "blueimp-md5/js/md5.min.js",
    "stupidtable.min.js": "stupid-table-plugin/stupidtable.min.js",
}


def write_config(folder: Path, benchmarks: Path) -> None:
    config = json.loads((HERE / "asv.conf.json").read_text())
    config |= {"repo": str(HERE.parent), "benchmark_dir": str(benchmarks)}
    config |= {"results_dir": "results", "html_dir": "html/asv"}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "asv.conf.json").write_text(json.dumps(config, indent=4))


def fetch_libraries() -> Path | None:
    """The folder of `PACKAGES`, installed on first need; None if npm cannot provide them."""
    modules = OUTPUT / "node_modules"
    if all((modules / path).exists() for path in LOCAL_COPIES.values()):
        return modules
    if npm := shutil.which("npm"):
        flags = "--ignore-scripts", "--no-audit", "--no-fund", "--no-save", "--fetch-retries=0"
        if subprocess.run([npm, "install", "--prefix", OUTPUT, *flags, *PACKAGES]).returncode == 0:
            return modules
    return None


def make_self_contained(html: Path, modules: Path) -> None:
    def local(link: re.Match[str]) -> str:
        path = LOCAL_COPIES.get(link["name"])
        return f'"vendor/{path}"' if path else link[0]

    shutil.copytree(modules, html / "vendor", ignore=shutil.ignore_patterns("examples", "test*"))
    page = html / "index.html"
    remote = r'"https://[^"]*/(?P<name>[^"/]+)" integrity="[^"]*"'
    page.write_text(re.sub(remote, local, page.read_text("utf-8")), "utf-8")


def _asv(scale: str, tree: Path, *arguments: str, stdout: int | None = None) -> int:
    config = OUTPUT / scale / "asv.conf.json"
    command = [sys.executable, "-m", "asv", *arguments, "--config", str(config)]
    variables = {VARIABLE: scale, TREE_VARIABLE: str(tree), "ASV_PYTHONPATH": str(tree)}
    if tree != HERE.parent:
        variables[UNCHECKED_VARIABLE] = "1"
    return subprocess.run(command, env=os.environ | variables, stdout=stdout).returncode


def run_suite(
    scale: str,
    patterns: list[str],
    commit: str = "HEAD",
    tree: Path = HERE.parent,
    benchmarks: Path = HERE / "benchmarks",
) -> int:
    """Time the nbflow in `tree`, and file the results under `commit`. Returns asv's status."""
    write_config(OUTPUT / scale, benchmarks)
    # With an existing environment, asv records results only if it is told their commit.
    run = ["run", "--python=same", f"--set-commit-hash={commit}", "--no-pull", "--show-stderr"]
    if sys.platform == "linux":  # a new interpreter for every point would double the time
        run += ["--launch-method=forkserver"]
    status = _asv(scale, tree, "machine", "--yes", stdout=subprocess.DEVNULL)
    return status or _asv(scale, tree, *run, *(f"--bench={pattern}" for pattern in patterns))


def publish(scale: str) -> Path:
    """Write the page of claims, with asv's own pages below it. Returns their folder."""
    html = OUTPUT / scale / "html"
    if _asv(scale, HERE.parent, "publish", "--no-pull"):
        sys.exit("asv could not publish its results")
    if scale != "tiny" and (modules := fetch_libraries()):
        make_self_contained(html / "asv", modules)
    else:
        print("asv's graphs will load their scripts from the internet.")
    (html / "index.html").write_text(claims_page(newest(OUTPUT / scale), scale), "utf-8")
    return html


def print_address(html: Path, page: str = "") -> None:
    print(f"\nServe it with: python -m http.server --bind 127.0.0.1 --directory {html}")
    print(f"Then open http://127.0.0.1:8000/{page}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m asv_bench.suite", description=__doc__)
    parser.add_argument("scale", choices=SCALES)
    parser.add_argument("--bench", default=".", help="only benchmarks that match this pattern")
    options = parser.parse_args()
    status = run_suite(options.scale, [options.bench])
    print_address(publish(options.scale))
    return status


if __name__ == "__main__":
    sys.exit(main())
