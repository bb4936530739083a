"""Run the working tree's benchmarks on a commit and on the working tree, and list what got slower.

A time that looks worse is measured again on both, and the better of each pair counts. The exit
status is 1 if something got slower, larger, or stopped working.
"""

import argparse
import io
import math
import os
import re
import shutil
import subprocess
import sys
import tarfile
import time
from html import escape
from pathlib import Path
from typing import NamedTuple

from asv_bench.benchmarks import TREE_VARIABLE
from asv_bench.benchmarks.scales import SCALES, VARIABLE
from asv_bench.dashboard import graph_link, page, table
from asv_bench.recorded import Results, newest
from asv_bench.suite import HERE, OUTPUT, print_address, publish, run_suite
from asv_bench.tables import print_header, print_row, rounded

NOISE = {"seconds": 1e-5, "bytes": 2**22}  # a smaller change is none
NOT_COSTS = {"exponent", "count"}

# Deletes the modules of a folder of benchmarks that do not import.
_PRUNE = """
import importlib, pathlib
for path in sorted(pathlib.Path("benchmarks").glob("*.py")):
    try:
        importlib.import_module(f"benchmarks.{path.stem}")
    except Exception as error:
        print(f"{path.name} does not run on that commit: {error}")
        path.unlink()
"""


class Change(NamedTuple):
    name: str
    key: tuple[str, ...]
    unit: str
    before: float | None  # None if it failed
    after: float | None

    @property
    def ratio(self) -> float:
        if self.before is None or self.after is None:
            return math.inf if self.after is None else math.nan
        return self.after / self.before if self.before else math.inf

    def cells(self) -> list[str]:
        values = ["-" if value is None else rounded(value) for value in (self.before, self.after)]
        ratio = f"{self.ratio:.2f}" if math.isfinite(self.ratio) else "-"
        return [", ".join(self.key), *values, self.unit, ratio]


def sort_changes(base: Results, head: Results, factor: float) -> dict[str, list[Change]]:
    """Every point of `head`, under the heading that it belongs to."""
    found: dict[str, list[Change]] = {
        heading: [] for heading in ("Slower", "Failed", "Faster", "No figure before", "The same")
    }
    for name, result in head.items():
        if result.unit in NOT_COSTS:
            continue
        for key, after in result.values.items():
            before = base[name].values.get(key) if name in base else None
            if before is not None and math.isnan(before):
                before = None
            if after is None:
                heading = "Failed"
            elif math.isnan(after):
                continue
            elif before is None:
                heading = "No figure before"
            elif abs(after - before) <= NOISE.get(result.unit, 0):
                heading = "The same"
            elif max(after, before) <= factor * min(after, before):
                heading = "The same"
            else:
                heading = "Slower" if after > before else "Faster"
            found[heading].append(Change(name, key, result.unit, before, after))
    found["Slower"].sort(key=lambda change: -change.ratio)
    found["Faster"].sort(key=lambda change: change.ratio)
    return found


def keep_best(results: Results, again: Results) -> None:
    for name in results.keys() & again.keys():
        values = results[name].values
        for key, value in again[name].values.items():
            if value is not None and values.get(key) is not None:
                values[key] = min(values[key], value)


def _git(*arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=HERE.parent, stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"git {' '.join(arguments)} failed")
    return done.stdout


def check_out(commit: str, scale: str) -> Path:
    """A folder with that commit's nbflow, kept with its kernels, and today's benchmarks."""
    tree = OUTPUT / "commits" / commit
    if not tree.exists():
        unfinished = tree.with_suffix(".part")
        with tarfile.open(fileobj=io.BytesIO(_git("archive", commit, "nbflow"))) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(unfinished)
        for compiled in HERE.parent.glob("nbflow/**/*.nbc"):  # those of unchanged sources will load
            copy = unfinished / compiled.relative_to(HERE.parent)
            if copy.parent.parent.exists():
                copy.parent.mkdir(exist_ok=True)
                shutil.copy(compiled, copy)
        unfinished.rename(tree)
    shutil.rmtree(tree / "benchmarks", ignore_errors=True)
    shutil.copytree(HERE / "benchmarks", tree / "benchmarks")
    variables = os.environ | {VARIABLE: scale, TREE_VARIABLE: str(tree)}
    subprocess.run([sys.executable, "-c", _PRUNE], cwd=tree, env=variables, check=True)
    return tree


def report(changes: dict[str, list[Change]], commit: str, factor: float) -> str:
    """Print what changed, and return a page that has the rest too."""
    header = "benchmark", "point", commit[:8], "working tree", "unit", "ratio"
    body = f"<p>A change counts from a factor of {factor}. <a href='index.html'>The claims</a></p>"
    for heading, listed in changes.items():
        print(f"\n{heading}: {len(listed)}")
        shown = heading in ("Slower", "Failed", "Faster")
        if listed and shown:
            print_header(*header)
            for change in listed:
                print_row(change.name, *change.cells())
        rows = [[graph_link(c.name, c.name), *map(escape, c.cells())] for c in listed]
        body += f"<details{' open' * shown}><summary><b>{heading}: {len(listed)}</b></summary>"
        body += f"{table(header, rows) if rows else ''}</details>"
    return page(f"nbflow: the working tree against {commit[:8]}", body)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m asv_bench.compare", description=__doc__)
    parser.add_argument("base", help="a commit")
    parser.add_argument("--scale", choices=SCALES, default="quick")
    parser.add_argument("--bench", default=".", help="only benchmarks that match this pattern")
    parser.add_argument("--factor", type=float, default=1.4, help="the least change that counts")
    options = parser.parse_args()
    commit = _git("rev-parse", "--verify", f"{options.base}^{{commit}}").decode().strip()
    tree = check_out(commit, options.scale)

    def run_both(patterns: list[str]) -> list[Results]:
        sides = []
        for side in (commit, tree, tree / "benchmarks"), ():
            start = time.time()
            run_suite(options.scale, patterns, *side)  # a failed benchmark shows in its results
            sides.append(newest(OUTPUT / options.scale, since=start))
        return sides

    base, head = run_both([options.bench])
    if not (base and head):
        sys.exit(f"no benchmark ran on {'the working tree' if base else options.base}")
    slower = sort_changes(base, head, options.factor)["Slower"]
    if doubtful := {change.name for change in slower if change.unit in NOISE}:
        patterns = [rf"^{re.escape(name)}($|\()" for name in doubtful]
        for results, again in zip((base, head), run_both(patterns), strict=True):
            keep_best(results, again)
    html, changes = publish(options.scale), sort_changes(base, head, options.factor)
    (html / "compare.html").write_text(report(changes, commit, options.factor), "utf-8")
    print_address(html, "compare.html")
    return int(bool(changes["Slower"] or changes["Failed"]))


if __name__ == "__main__":
    sys.exit(main())
