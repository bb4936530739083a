"""`nbflow solve`, and what the commands share."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import nbflow
from tests.io.samples import DIMACS, ESRI, TABLE, TNTP, VERTICES, npy

FILES = {
    "a.max": DIMACS,
    "a.tntp": TNTP,
    "a.csv": TABLE,
    "v.csv": VERTICES,
    "w.csv": "id,cap,y\nBrühl,7,1.5\n",
    "plants.csv": "id,supply,demand\nAue,3000,\nBrühl,1,\nDorf,,2000\nCelle,,900\n",
    "chain.csv": "u,v,cap\na,b,4\nb,c,9\nc,d,4\n",
    "a.asc": ESRI,
    "odd.csv": "a;b;mw\nx;y;1,250\nY;z;2\n",
    "bare.txt": "1 2 7\n",
    "bad.max": DIMACS.replace("30", "lots"),
    "huge.max": f"p max 2 1\nn 1 s\nn 2 t\na 1 2 {2**64}\n",
    "exact.max": f"p max 2 1\nn 1 s\nn 2 t\na 1 2 {2**53 + 1}\n",
    "k33.csv": "u,v,cap\n" + "".join(f"{u},{v},1\n" for u in "abc" for v in "xyz"),
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_bytes(text.encode())
    (tmp_path / "left.npy").write_bytes(npy(np.array([[1, 0, 0, 0]] * 3)))


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ("a.max", 5),
        ("a.max --method general", 5),
        ("a.max --sources 2 --sources 3", 32),
        ("a.max --sources 2,3 --format dimacs", 32),
        ("exact.max", 2**53 + 1),
        ("a.tntp --sources 1 --sinks 3", 2.25),
        ("a.csv --sources Aue --sinks Dorf", 2503),
        ("a.csv --sources Dorf --sinks Aue", 0),
        ("a.csv --sources Dorf --sinks Aue --undirected", 2503),
        ("a.csv --sources Aue --sinks Dorf --vertices v.csv", 100),
        ("a.csv --sources Aue --sinks Dorf --vertices w.csv --vertex-capacity-column y", 2501.5),
        ("a.csv --sources Aue --sinks Celle --arc-capacity 1", 2),
        (
            "odd.csv --sources x --sinks z --from-column a --to-column b --capacity-column mw "
            "--decimal , --label-match loose --encoding cp1252",
            1.25,
        ),
        ("bare.txt --no-header --sources 1 --sinks 2", 7),
        ("a.asc --sources left.npy --sinks right", 5),
        ("a.asc --sources left --sinks 0:3,1:3,2:3 --connectivity 8", 8),
    ],
)
def test_values(run, arguments, value):
    status, out, err = run(f"solve {arguments} --json")
    assert (status, err, json.loads(out)["value"]) == (0, "", value)
    status, out, err = run(f"solve {arguments}")
    assert (status, err) == (0, "") and out.split()[:2] in (
        ["value", str(value)],
        ["value", str(float(value))],
    )


def test_the_cut_is_shown_by_label(run):
    command = "solve a.csv --sources Aue --sinks Celle --vertices v.csv"
    assert [" ".join(line.split()) for line in run(command)[1].splitlines()[1:5]] == [
        "cut 1 arc, 1 vertex",
        "Aue -> Celle: 2500.0",
        "vertex Brühl: 2.0",
        "network 4 vertices (2 with capacities), 4 arcs",
    ]
    report = json.loads(run(command + " --json")[1])
    assert report["cut_vertices"] == [{"vertex": "Brühl", "capacity": 2}]


def test_a_terminal_that_ignores_its_capacity_is_pointed_out(run):
    status, out, err = run("solve a.csv --sources Brühl --sinks Celle --vertices v.csv")
    assert (status, out.split()[1]) == (0, "3.0")
    assert len(err.splitlines()) == 1 and "source 'Brühl'" in err and "--supply-column" in err
    status, out, err = run("solve a.csv --sources Aue --sinks Celle --vertices v.csv --json")
    assert json.loads(out)["value"] == 2502
    assert len(err.splitlines()) == 1 and "sink 'Celle'" in err and "--demand-column" in err


def test_how_the_file_was_read(run):
    command = "solve a.csv --sources Aue --sinks Dorf --undirected --vertices v.csv"
    reading = (
        "plain table: from 'from' to 'to', capacity 'capacity'; each row both ways; "
        "vertices 'id', capacity 'capacity', x 'x', y 'y'"
    )
    assert f"read as  {reading}" in run(command)[1].splitlines()
    assert json.loads(run(command + " --json")[1])["reading"] == reading
    assert "read as  DIMACS; each arc one way" in run("solve a.max")[1].splitlines()


@pytest.mark.parametrize(("side", "arc"), [("source", 0), ("sink", 2)])
def test_side(run, side, arc):
    report = json.loads(run(f"solve chain.csv --sources a --sinks d --side {side} --json")[1])
    assert [cut["arc"] for cut in report["cut_arcs"]] == [arc]


def test_supplies_and_demands_in_the_cut(run):
    status, out, err = run("solve a.csv --vertices plants.csv --sinks Brühl,Dorf -o out.csv")
    assert (status, err) == (0, "")
    assert [" ".join(line.split()) for line in out.splitlines()[:6]] == [
        "value 3000.0",
        "cut 0 arcs, 0 vertices, 1 supply, 0 demands",
        "supply Aue: 3000",
        "network 4 vertices (0 with capacities), 4 arcs",
        "supply 3000 at 1 source",
        "demand unbounded at 2 sinks",
    ]
    assert "supply,Aue,,3000,3000.0,1" in Path("out.csv").read_text().splitlines()
    report = json.loads(run("solve a.csv --vertices plants.csv --sinks Dorf --json")[1])
    assert (report["value"], report["cut_sources"]) == (2000, [])
    assert report["cut_sinks"] == [{"vertex": "Dorf", "demand": 2000}]
    assert run("solve a.csv --vertices plants.csv -o out.tsv")[1].split()[1] == "2503.0"
    assert run("solve out.tsv")[1].split()[1] == "2503.0"


def test_outputs_and_pictures(run):
    assert run("solve a.max -o flow.csv --output flow.json --plot a.svg")[0] == 0
    assert Path("flow.csv").read_text().splitlines()[1] == "arc,1,2,4,3,0"
    assert len(json.loads(Path("flow.json").read_text())["arcs"]) == 5
    assert b"<svg" in Path("a.svg").read_bytes()
    assert run("solve a.asc --sources left --sinks right -o cut.asc --plot a.png")[0] == 0
    assert nbflow.read("cut.asc").cost.sum() == 2
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required"),
        ("solve", "required: FILE"),
        ("solve a.max --fast", "unrecognized arguments: --fast"),
        ("solve a.max --method best", "invalid choice"),
        ("solve missing.max", "missing.max: No such file"),
        ("solve .", ".: "),
        ("solve bad.max", "bad.max, line 9: capacity 'lots' is not a number"),
        ("solve huge.max", "huge.max: "),
        ("solve a.csv", "a.csv: names no sources; give them with --sources"),
        ("solve a.csv --sources Aue", "--sinks"),
        ("solve a.csv --sources Aue --sinks Ulm", "a.csv has no vertex 'Ulm'"),
        ("solve a.csv --sources Aue --sinks Dorf,Aue", "vertex 'Aue' is both a source and a sink"),
        ("solve a.csv --sources Aue --sinks Dorf --arc-capacity inf", "unbounded"),
        ("solve a.csv --arc-capacity -1", "--arc-capacity must be a number from 0 up"),
        ("solve a.csv --vertices none.csv", "none.csv: No such file"),
        ("solve k33.csv --sources a --sinks x --method batch", "planar"),
        ("solve a.asc --sources left --sinks top", "cell 0:0 is both a source and a sink"),
        ("solve a.asc --sources lfet --sinks right", "lfet: No such file"),
        ("solve a.asc --undirected", "--undirected does not apply"),
        ("solve a.max -o a.max", "a.max: is an input"),
        ("solve a.max -o out.asc", "only the cut of a grid"),
        ("solve a.max -o out.doc", "the name must end in"),
        ("solve a.max -o no/out.csv", "no/out.csv: its folder does not exist"),
        ("solve a.max --plot a.doc", "such as .png"),
        ("demo --size 5", "from 100 to"),
        ("demo --size 1e12", "from 100 to"),
        ("demo --seed -1", "negative"),
    ],
)
def test_an_error_is_one_line_and_status_2(run, arguments, message):
    before = sorted(os.listdir())
    status, out, err = run(arguments)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert err.startswith("nbflow: ") and message in err
    assert sorted(os.listdir()) == before


def test_a_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, _, err = run("solve a.max --plot a.png")
    assert status == 2 and "pip install matplotlib" in err


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_only_at_a_terminal_and_ctrl_c(run, monkeypatch, terminal):
    def interrupted(*arguments, progress, **options):
        assert progress is terminal
        raise KeyboardInterrupt

    monkeypatch.setattr(nbflow, "min_cut", interrupted)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert run("solve a.max") == (130, "", "nbflow: interrupted\n")


def test_as_a_module(tmp_path):
    def module(*arguments):
        root = str(Path(nbflow.__file__).parent.parent)
        environment = os.environ | {"PYTHONPATH": root, "PYTHONIOENCODING": "ascii"}
        command = [sys.executable, "-m", "nbflow", *arguments]
        return subprocess.run(
            command, capture_output=True, text=True, cwd=tmp_path, env=environment
        )

    assert module("--version").stdout == f"nbflow {nbflow.__version__}\n"
    failed = module("solve", "bad.max")
    assert (failed.returncode, len(failed.stderr.splitlines())) == (2, 1)
    solved = module("solve", "a.csv", "--sources", "Aue", "--sinks", "Dorf")
    assert (solved.returncode, solved.stderr) == (0, "") and r"Br\xfchl -> Celle" in solved.stdout
