"""`nbflow solve` on a grid file."""

import json
from pathlib import Path

import numpy as np
import pytest

import nbflow
from tests.io.samples import ESRI

HEADER = ESRI[: ESRI.index("9 5")]
SOLVE = "solve a.asc --sources left --sinks right"


@pytest.fixture(autouse=True)
def files(run):
    Path("a.asc").write_text(ESRI)
    Path("r.asc").write_text(HEADER + "1 0 0 12\n1 5 0 12\n1 0 7 12\n")


@pytest.mark.parametrize(
    ("flags", "flow"),
    [
        ("", False),
        ("--json", False),
        ("-o cut.asc -o cut.npy -o cut.tif", False),
        ("-o cut.csv", True),
        ("-o cut.json", True),
        ("--plot cut.png", True),
    ],
)
def test_no_network_is_built_and_no_flow_unless_it_shows(run, monkeypatch, flags, flow):
    results, solve = [], nbflow.raster_cut
    monkeypatch.setattr(
        nbflow, "raster_cut", lambda *a, **k: results.append(solve(*a, **k)) or results[0]
    )
    monkeypatch.delattr(nbflow.Network, "__init__")
    status, _, err = run(f"{SOLVE} {flags}")
    assert (status, err, results[0].value, results[0].flow is not None) == (0, "", 5, flow)


def test_the_cut_cells_are_reported_full(run):
    cells = json.loads(run(f"{SOLVE} --json")[1])["cut_cells"]
    assert [(cell["x"], cell["cost"], cell["flow"]) for cell in cells] == [
        (125.5, 2, 2),
        (115.5, 3, 3),
    ]


@pytest.mark.parametrize(("connectivity", "value"), [(4, 5), (8, 8)])
def test_regions(run, connectivity, value):
    line = f"solve a.asc --regions r.asc --sources 1 --sinks 12 --connectivity {connectivity}"
    status, out, err = run(line)
    assert (status, out.split()[:2], err) == (0, ["value", str(value)], "")
    assert ("diagonal" in out) == (connectivity == 4)


@pytest.mark.parametrize(("side", "column"), [("source", 1), ("sink", 3)])
def test_side(run, side, column):
    np.save("a.npy", np.ones((2, 5)))
    assert run(f"solve a.npy --sources left --sinks right --side {side} -o cut.npy")[0] == 0
    assert np.argwhere(np.load("cut.npy")).tolist() == [[0, column], [1, column]]


def test_a_side_of_no_data_draws_one_warning(run):
    Path("a.asc").write_text(HEADER + "-1 -1 2 9\n" * 3)
    status, out, err = run(SOLVE)
    assert (status, out.split()[:2], err.count("\n")) == (0, ["value", "0"], 1)
    assert "sources: the left side has no passable cell" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--sources 1 --sinks 12", "--regions"),
        ("--regions r.asc --sources 1 --sinks 2", "no region 2; it has 1, 5, 7, 12"),
        ("--regions r.asc --sources 1 --sinks 1", "cell 0:0 is both"),
        ("--regions r.asc --sources 7 --sinks 12", "(2, 2)"),
        ("--regions r.asc --sources 1 --sinks 12 -o r.asc", "r.asc: is an input"),
    ],
)
def test_errors(run, flags, message):
    status, out, err = run(f"solve a.asc {flags}")
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("suffix", [".asc", ".npy", ".csv", ".json"])
def test_a_result_without_a_flow_is_written(suffix):
    file, column = nbflow.read("a.asc"), np.indices((3, 4))[1]
    result = nbflow.raster_cut(file.cost, column == 0, column == 3, flow=False)
    nbflow.write("cut" + suffix, file, result)
    written = Path("cut" + suffix).read_bytes()
    if suffix == ".csv":
        assert written.split() == [
            b"row,column,x,y,cost,cut",
            b"0,2,125.5,225.0,2,1",
            b"2,1,115.5,205.0,3,1",
        ]
    elif suffix == ".json":
        assert [cell.get("flow") for cell in json.loads(written)["cells"]] == [None, None]
    else:
        assert (nbflow.read("cut" + suffix).cost == result.cut).all()
