import csv
import gzip
import json
from pathlib import Path

import pytest

PIPES = "from,to,capacity\npump,well,9\npump,town,4\nwell,tank,3\ntown,tank,5\n=spur,tank,1\n"
ASK = "rank pipes.csv --undirected --sources well --sinks town"


@pytest.fixture
def rank(run):
    Path("pipes.csv").write_text(PIPES)
    return lambda options="": run(f"{ASK} {options}")


def test_a_two_way_link_is_listed_once_in_the_direction_of_its_flow(rank):
    status, out, err = rank("--top 3")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (status, err) == (0, "")
    assert lines[:9] == [
        "value 7",
        "losses if that one alone is closed",
        "4 57.1% well -> pump",
        "4 57.1% pump -> town",
        "3 42.9% well -> tank",
        "and 1 more; --top and --output give them all",
        "gains if that one alone is unbounded",
        "5 71.4% pump -> town",
        "2 28.6% well -> tank",
    ]


def test_json_with_vertices_bounds_and_floats(run):
    Path("pipes.csv").write_text(PIPES)
    Path("places.csv").write_text("id,capacity,supply,demand\nwell,,6.5,\npump,2,,\ntown,,,20\n")
    status, out, _ = run("rank pipes.csv --undirected --vertices places.csv --json")
    report = json.loads(out)
    assert (status, report["value"]) == (0, 5)
    assert {entry["vertex"]: entry["loss"] for entry in report["losses"] if "vertex" in entry} == {
        "well": 5,
        "town": 5,
        "pump": 2,
    }
    gains = {entry.get("vertex") or entry["to"]: entry["gain"] for entry in report["gains"]}
    assert gains == {"pump": 1.5, "tank": 1.5}


def test_an_unbounded_gain_and_none_at_all(run):
    Path("one.max").write_text("p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n")
    assert " unbounded          1 -> 2" in run("rank one.max")[1]
    assert json.loads(run("rank one.max --json")[1])["gains"][0]["gain"] is None
    Path("two.max").write_text("p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 5\n")
    assert "gains    none" in run("rank two.max")[1]


def test_files_hold_every_link_and_vertex(rank):
    assert rank("--top 1 -o all.csv -o all.json.gz --plot map.png")[0] == 0
    rows = list(csv.reader(Path("all.csv").read_text().splitlines()))
    assert rows[0] == "kind from to capacity flow loss gain".split() and len(rows) == 1 + 5 + 5
    assert rows[1] == "arc well pump 9 4 4 0".split()
    assert "arc '=spur tank 1 0 0 0".split() in rows
    saved = json.loads(gzip.decompress(Path("all.json.gz").read_bytes()))
    assert [len(saved[name]) for name in ("losses", "gains", "members")] == [4, 2, 10]
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_a_grid_ranks_its_cells(run):
    Path("land.asc").write_text(
        "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 5 1\n1 2 1\n"
    )
    status, out, _ = run("rank land.asc --sources left --sinks right --json")
    losses = [(entry["kind"], entry["loss"]) for entry in json.loads(out)["losses"]]
    assert (status, losses) == (0, [("vertex", 5), ("vertex", 2)])
    assert "cell 0:1" in run("rank land.asc --sources left --sinks right")[1]


@pytest.mark.parametrize(
    "options, message",
    [("--top 0", "positive"), ("-o a.max", "must end in"), ("-o pipes.csv", "is an input")],
)
def test_bad_options(rank, options, message):
    status, out, err = rank(options)
    assert (status, out) == (2, "") and message in err and Path("pipes.csv").read_text() == PIPES
