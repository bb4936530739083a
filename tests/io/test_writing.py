"""What `write` saves, read back by the standard library, by our readers and by SciPy."""

import csv
import errno
import gzip
import json
import math
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csgraph, csr_array

import nbflow
from nbflow.io import solved_network
from tests.io.samples import CELLS, ESRI, TABLE, VERTICES, arcs_of, npy
from tests.support.case import Case
from tests.support.oracle import true_value


@pytest.fixture(autouse=True)
def short_pieces(monkeypatch):
    monkeypatch.setattr(solved_network, "PIECE", 3)


@pytest.fixture
def towns(save):
    vertices = save("v.csv", VERTICES.replace("100", "3000").replace("2,1,1.5", "2.5,1,1.5"))
    file = nbflow.read(save("a.csv", TABLE), vertices=vertices, sources="Aue", sinks="Dorf")
    return file, nbflow.max_flow(file.network, file.sources, file.sinks)


@pytest.fixture
def grid(save):
    file = nbflow.read(save("a.asc", ESRI), sources="left", sinks="right")
    column = np.indices(file.cost.shape)[1]
    return file, nbflow.raster_cut(file.cost, column == 0, column == 3)


def rows_of(name, **dialect):
    with open(name, encoding="utf-8", newline="") as file:
        return list(csv.reader(file, **dialect))


def test_csv_and_tsv(towns):
    for name, delimiter in ("out.CSV", ","), ("out.tsv", "\t"):
        nbflow.write(name, *towns)
        assert [",".join(row) for row in rows_of(name, delimiter=delimiter)] == [
            "kind,from,to,capacity,flow,cut",
            "arc,Aue,Brühl,1200.5,2.5,0",
            "arc,Brühl,Celle,3.0,2.5,0",
            "arc,Aue,Celle,2500.0,2500.0,1",
            "arc,Celle,Dorf,10000.0,2502.5,0",
            "vertex,Brühl,,2.5,2.5,1",
            "vertex,Celle,,3000.0,2502.5,0",
        ]
        again = nbflow.read(name)
        assert arcs_of(again) == arcs_of(towns[0])
        assert np.array_equal(again.network.vertex_capacity, towns[0].network.vertex_capacity)


def test_json(towns):
    nbflow.write("out.json.gz", *towns)
    saved = json.loads(gzip.decompress(Path("out.json.gz").read_bytes()))
    assert (saved["value"], saved["sources"], saved["sinks"]) == (2502.5, ["Aue"], ["Dorf"])
    assert saved["cut_arcs"] == [
        {"arc": 2, "from": "Aue", "to": "Celle", "capacity": 2500, "flow": 2500}
    ]
    assert saved["cut_vertices"] == [{"vertex": "Brühl", "capacity": 2.5, "flow": 2.5}]
    assert [arc["flow"] for arc in saved["arcs"]] == [2.5, 2.5, 2500, 2502.5]
    assert saved["vertices"][0] == {"vertex": "Aue", "capacity": None, "flow": 2502.5}
    assert saved["source_side"] == ["Aue"]


def test_a_cut_without_a_flow_keeps_large_integers(save):
    net = nbflow.Network([0, 1], [1, 2], [math.inf, 2**53 + 1])
    cut = nbflow.min_cut(net, 0, 2)
    nbflow.write("out.csv", net, cut)
    assert rows_of("out.csv") == [
        ["kind", "from", "to", "capacity", "cut"],
        ["arc", "0", "1", "inf", "0"],
        ["arc", "1", "2", str(2**53 + 1), "1"],
    ]
    assert arcs_of(nbflow.read("out.csv")) == [(0, 1, nbflow.INF), (1, 2, 2**53 + 1)]
    nbflow.write("out", net, cut, format="json")
    assert json.loads(Path("out").read_text())["value"] == 2**53 + 1


def test_labels_like_formulas_stay_text(save):
    risky = ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "\t=1", " =1", "\r=1"]
    plain = ["a=b", -5, "-5.5", 'say "a, b"', "two\nlines", "a\r=1", (0, 1)]
    n = len(risky + plain)
    net = nbflow.Network(range(n), [*range(1, n), 0], 1, labels=risky + plain)
    result = nbflow.max_flow(net, np.array([0]), np.array([n - 1]))
    nbflow.write("out.csv", net, result)
    expected = ["'" + label for label in risky] + [str(label) for label in plain]
    assert [row[1] for row in rows_of("out.csv")[1:]] == expected
    nbflow.write("out.json", net, result)
    saved = json.loads(Path("out.json").read_text())
    assert [v["vertex"] for v in saved["vertices"]] == [*risky, *plain[:-1], [0, 1]]


def test_a_grid_keeps_its_header(grid):
    file, result = grid
    for solved in result, nbflow.min_cut(file.network, file.sources, file.sinks):
        nbflow.write("cut.asc", file, solved)
        assert (
            Path("cut.asc").read_text().split()
            == (ESRI[: ESRI.index("9 5")] + "0 0 1 0  0 -1 0 0  0 1 0 0").split()
        )


@pytest.mark.parametrize("nodata", ["0", "1"])
def test_no_data_never_looks_like_the_cut(save, nodata):
    file = nbflow.read(save("a.asc", ESRI.replace("-1", nodata)), sources="left", sinks="right")
    nbflow.write("cut.asc", file, nbflow.min_cut(file.network, file.sources, file.sinks))
    assert np.loadtxt("cut.asc", skiprows=6).tolist() == [
        [0, 0, 1, 0],
        [0, -9999, 0, 0],
        [0, 1, 0, 0],
    ]
    assert nbflow.read("cut.asc").header["nodata_value"] == "-9999"


def test_a_grid_in_the_other_formats(grid, save):
    file, result = grid
    for name in "cut.npy", "cut.csv", "cut.json", "net.max":
        nbflow.write(name, file, result)
    assert np.argwhere(np.load("cut.npy")).tolist() == [[0, 2], [2, 1]]
    header, *rows = rows_of("cut.csv")
    assert header == ["row", "column", "x", "y", "cost", "flow", "cut"]
    assert [row for row in rows if row[-1] == "1"] == [
        ["0", "2", "125.5", "225.0", "2", "2", "1"],
        ["2", "1", "115.5", "205.0", "3", "3", "1"],
    ]
    saved = json.loads(Path("cut.json").read_text())
    assert [cell["cost"] for cell in saved["cut_cells"]] == [2, 3]
    assert len(saved["cells"]) == len(rows) == np.count_nonzero(result.flow)
    split = nbflow.read("net.max")
    assert nbflow.min_cut(split.network, split.sources, split.sinks).value == 5
    for bare in CELLS, nbflow.read(save("a.npy", npy(CELLS))):
        nbflow.write("cut.asc.gz", bare, result)
        assert (nbflow.read("cut.asc.gz").cost == result.cut).all()


def scipy_value(name):
    lines = [line.split() for line in Path(name).read_text().splitlines()]
    ((n, m),) = [map(int, line[2:]) for line in lines if line[0] == "p"]
    (source, _), (sink, _) = [line[1:] for line in lines if line[0] == "n"]
    tail, head, capacity = np.array([line[1:] for line in lines if line[0] == "a"], np.int32).T
    assert len(tail) == m and max(*tail, *head) <= n
    graph = csr_array((capacity, (tail, head)), shape=(n + 1, n + 1))
    return csgraph.maximum_flow(graph, int(source), int(sink)).flow_value


@pytest.mark.parametrize("seed", range(30))
def test_dimacs_has_the_same_value_in_another_solver(save, seed):
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(10, size=(2, 40))
    sources, sinks = np.arange(1 + seed % 2), 9 - np.arange(1 + seed % 3)
    free = (rng.random(40) < 0.3) & ~np.isin(head, sinks)
    capacity = np.where(free, nbflow.INF, rng.integers(20, size=40))
    limits = np.where(rng.random(10) < 0.3, nbflow.INF, rng.integers(20, size=10))
    net = nbflow.Network(tail, head, capacity, limits)
    nbflow.write("a.max", net, sources=sources, sinks=sinks)
    limits[sources] = limits[sinks] = nbflow.INF
    assert scipy_value("a.max") == true_value(
        Case(tail, head, capacity, limits, sources, sinks, None)
    )


@pytest.mark.parametrize("capacity", [[2**59 + 1, math.inf, 2**62], [0.1, math.inf, 1e308]])
def test_dimacs_round_trip_at_the_extremes(save, capacity):
    net = nbflow.Network([0, 1, 2], [1, 2, 3], capacity, labels="abcd")
    nbflow.write("a.max.gz", net, sources="a", sinks="d")
    first, middle, last = nbflow.read("a.max.gz").network.capacity.tolist()
    assert (first, last) == (capacity[0], capacity[2]) and first < middle < math.inf


def test_what_cannot_be_written(towns, grid):
    file, result = towns
    bounded = nbflow.max_flow(file.network, file.sources, file.sinks, supply=1)
    before = sorted(os.listdir())
    for arguments, error, message in [
        (("out.xls", file, result), ValueError, "out.xls: the name must end in one of .csv"),
        (("out.asc", file, result), ValueError, "only the cut of a grid"),
        (("out.csv", file), ValueError, "needs a result"),
        (("out.csv", result), TypeError, "network before the result"),
        (("out.csv", "a.csv", result), TypeError, "net must be a Network"),
        (("out.csv", grid[0], result), ValueError, "another network"),
        (("out.asc", [[1, 2]], grid[1]), ValueError, "the grid has shape"),
        (("out.max", file.network), ValueError, "needs sources"),
        (("out.max", file, bounded), ValueError, "cannot hold a supply"),
        (("no/out.csv", file, result), FileNotFoundError, "'no/out.csv'"),
    ]:
        with pytest.raises(error, match=message):
            nbflow.write(*arguments)
    assert sorted(os.listdir()) == before


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "full"), KeyboardInterrupt()])
@pytest.mark.parametrize("name", ["out.csv", "out.json.gz"])
def test_a_failed_write_leaves_the_old_file_whole(towns, save, monkeypatch, name, failure):
    def fail(*arguments):
        raise failure

    save(name, "old")
    before = sorted(os.listdir())
    monkeypatch.setattr(solved_network, "amounts", fail)
    with pytest.raises(type(failure)):
        nbflow.write(name, *towns)
    assert Path(name).read_text() == "old" and sorted(os.listdir()) == before


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_and_a_mode_survive(towns, save):
    os.chmod(save("real.csv", "old"), 0o640)
    os.symlink("real.csv", "link.csv")
    nbflow.write("link.csv", *towns)
    assert os.path.islink("link.csv") and os.stat("real.csv").st_mode & 0o777 == 0o640
    assert len(rows_of("real.csv")) == 7
