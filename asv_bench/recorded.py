"""The results that asv has recorded on disk."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Result(NamedTuple):
    """One run of one benchmark."""

    commit: str
    started: float  # seconds since the epoch
    unit: str
    param_names: list[str]
    values: dict[tuple[str, ...], float | None]  # by parameters: NaN if skipped, None if failed


Results = dict[str, Result]  # by the benchmark's name


def _runs(folder: Path) -> Iterator[tuple[str, Result]]:
    """Every run of a benchmark that the suite still has."""
    listed = folder / "results" / "benchmarks.json"
    known = json.loads(listed.read_text("utf-8")) if listed.exists() else {}
    for path in folder.glob("results/*/*-*.json"):
        record = json.loads(path.read_text("utf-8"))
        for name in record["results"].keys() & known.keys():
            row = dict(zip(record["result_columns"], record["results"][name], strict=False))
            keys = [tuple(p.strip("'\"") for p in key) for key in itertools.product(*row["params"])]
            values = dict(zip(keys, row["result"] or [None] * len(keys), strict=True))
            about = known[name]["unit"], known[name]["param_names"]
            started = (row.get("started_at") or 0) / 1000
            yield name, Result(record["commit_hash"], started, *about, values)


def newest(folder: Path, since: float = 0) -> Results:
    """The last run of each benchmark, whatever its commit."""
    runs = sorted(_runs(folder), key=lambda run: (run[0], run[1].started))
    return {name: result for name, result in runs if result.started >= since}
