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

from asv_bench.benchmarks.scales import SCALES, VARIABLE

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


def write_config(folder: Path) -> Path:
    config = json.loads((HERE / "asv.conf.json").read_text())
    config |= {key: str((HERE / config[key]).resolve()) for key in ("repo", "benchmark_dir")}
    config |= {"results_dir": "results", "html_dir": "html"}
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "asv.conf.json"
    path.write_text(json.dumps(config, indent=4))
    return path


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


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m asv_bench.suite", description=__doc__)
    parser.add_argument("scale", choices=SCALES)
    parser.add_argument("--bench", default=".", help="only benchmarks that match this pattern")
    options = parser.parse_args()
    config = write_config(OUTPUT / options.scale)
    environment = os.environ | {VARIABLE: options.scale, "ASV_PYTHONPATH": str(HERE.parent)}

    def asv(*arguments: str, stdout: int | None = None) -> int:
        command = [sys.executable, "-m", "asv", *arguments, "--config", str(config)]
        return subprocess.run(command, env=environment, stdout=stdout).returncode

    # With an existing environment, asv records results only if it is told their commit.
    run = ["run", "--python=same", "--set-commit-hash=HEAD", "--no-pull", "--show-stderr"]
    if sys.platform == "linux":  # a new interpreter for every point would double the time
        run += ["--launch-method=forkserver"]
    status = asv("machine", "--yes", stdout=subprocess.DEVNULL)
    status = status or asv(*run, "--bench", options.bench)
    if asv("publish", "--no-pull"):
        return 1
    html = config.parent / "html"
    if options.scale != "tiny" and (modules := fetch_libraries()):
        make_self_contained(html, modules)
    else:
        print("The dashboard will load its scripts from the internet.")
    print(f"To see it: python -m http.server --bind 127.0.0.1 --directory {html}")
    return status


if __name__ == "__main__":
    sys.exit(main())
