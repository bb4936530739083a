"""ESRI ASCII and .npy grids, and their terminals."""

import gzip
from pathlib import Path

import numpy as np
import pytest

import nbflow
from tests.io.samples import CELLS, ESRI, npy

pytestmark = pytest.mark.usefixtures("either_path")

HEADER = ESRI[: ESRI.index("9 5")]
LEFT = np.array([[1, 0, 0, 0]] * 3)
LOWEST = "-3.4028234663852886e+38"


@pytest.mark.parametrize(("connectivity", "value"), [(4, 5), (8, 8)])
def test_a_grid_is_a_network_of_its_cells(save, connectivity, value):
    name = save("a.asc", ESRI)
    file = nbflow.read(name, sources="left", sinks="right", connectivity=connectivity)
    assert nbflow.min_cut(file.network, file.sources, file.sinks).value == value
    assert file.header["xllcorner"] == "100.5" and file.labels[5] == 5


@pytest.mark.parametrize(
    "text",
    [
        ESRI.upper(),
        ESRI.replace("ncols 4\nnrows 3", "nrows\t3\nncols\t4").replace("corner", "center"),
        ESRI.replace("cellsize 10", "dx 10\ndy 5").replace(".", ",").replace("7", "7,0"),
        ESRI.replace("NODATA_value -1\n", "").replace("-1", "-9999"),
        ESRI.replace("-1", "nan"),
        ESRI.replace("-1", "255"),
        ESRI.replace("-1", "-9999.5"),
        ESRI.replace("value -1", f"value {LOWEST}").replace("-1", "-3.402823e+38"),
        HEADER + "9 5 2 9 9 -1 7 9 9 3 8 9",
        HEADER + "9 5 2\n9\n9 -1 7\n9\n9 3 8\n9\n",
    ],
    ids=range(10),
)
def test_the_same_grid_saved_in_other_ways(save, text):
    assert nbflow.read(save("a.txt", text)).cost.tolist() == CELLS


def test_no_data_does_not_round_large_integers(save):
    text = f"ncols 3\nnrows 1\nnodata_value {LOWEST}\n{2**53 + 1} {LOWEST} nan\n"
    assert nbflow.read(save("a.asc", text)).cost.tolist() == [[2**53 + 1, 0, 0]]


def test_a_grid_against_loadtxt(save):
    cost = np.random.default_rng(0).random((20, 30)) * 1000
    cost[:10] = cost[:10].round()
    np.savetxt(save("a.asc", ""), cost, header="ncols 30\nnrows 20", comments="")
    assert (nbflow.read("a.asc").cost == np.loadtxt("a.asc", skiprows=2)).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("nrows 3\n", "", "line 6: expected nrows in the header"),
        ("nrows 3", "nrows 0", "line 2: declares 0 by 4 cells"),
        ("nrows 3", "nrows 2.5", "line 2: nrows must be a whole number"),
        ("nrows 3", "ncols 3", "line 2: ncols is given twice"),
        ("cellsize 10", "cellsize ten", "line 5: expected cellsize and a number"),
        ("ncols 4\nnrows 3", "ncols 3\nnrows 4", "line 7: has 3 rows of 4, not the 4 rows of 3"),
        ("nrows 3", "nrows 4", "ends after 12 cells, short of the 4 rows of 4"),
        ("nrows 3", "nrows 2", "line 9: more cells follow than the 2 rows of 4"),
        ("-1 7", "7", "line 8: has 3 cells, unlike the rows above"),
        ("-1 7", "-1 7 7", "line 8: has 5 cells, unlike the rows above"),
        ("7 9\n9 3", "7\n9 9 3", "line 8: has 3 cells, unlike the rows above"),
        ("-1 7", "-2 7", "line 8: the cost '-2' is negative"),
        ("-1 7", "* 7", r"line 8: cell value '\*' is not a number"),
    ],
)
def test_malformed_grids(save, old, new, message):
    with pytest.raises(ValueError, match=f"^a.asc.*{message}"):
        nbflow.read(save("a.asc", ESRI.replace(old, new)))


def test_a_grid_is_refused_from_its_header(save, monkeypatch):
    with pytest.raises(ValueError, match="line 2: .* the limit is 1 to 268,435,456 cells"):
        nbflow.read(save("a.asc", "ncols 16385\nnrows 16384\n"))
    monkeypatch.setattr("nbflow.grid.memory.memory_at_hand", lambda: 10**9)
    with pytest.raises(ValueError, match="line 2: .* needs about 4.3 GB"):
        nbflow.read(save("a.asc", "ncols 16384\nnrows 16384\n"), connectivity=8)


NEAR_NODATA = [
    ("1e+20", "1.0000000200408773e+20", True),
    ("1e+20", "100000002004087734272", True),
    ("-9999.9", "-9999.900390625", True),
    ("-9999", "-9999.0001", True),
    ("0.1", "0.10000000149011612", True),
    ("0.1", "0.10001", False),
    ("inf", "inf", True),
    ("nan", "nan", True),
    ("3.4028235e+38", "3.4028234663852886e+38", True),
    ("2147483647", "2147483648.0", True),
    ("99999999", "100000000.0", True),
    ("99999999", "100000000", False),
    ("9999", "9999.5", False),
]


@pytest.mark.parametrize(("nodata", "cell", "masked"), NEAR_NODATA)
def test_no_data_is_compared_as_in_gdal(save, nodata, cell, masked):
    header = f"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 2\nNODATA_value {nodata}\n"
    name = save("a.asc", header + f"9 {cell} 9\n9 4 9\n")
    assert nbflow.read(name).cost.tolist() == [[9, 0 if masked else float(cell), 9], [9, 4, 9]]
    if nodata != "inf":  # which GDAL honours only beside a fraction
        with pytest.importorskip("rasterio").open(name) as dataset:
            assert (dataset.read_masks(1)[0, 1] == 0) == masked


def test_a_fraction_anywhere_makes_it_a_grid_of_floats(save):
    text = "ncols 1\nnrows 302\nnodata_value 99999999\n100000000\n" + "7\n" * 300 + "0.5\n"
    assert nbflow.read(save("a.asc", text)).cost[0, 0] == 0


@pytest.mark.parametrize("dtype", ["u1", ">i2", "i8", "u8", "f2", ">f8"])
@pytest.mark.parametrize("order", "CF")
def test_npy(save, dtype, order):
    data = npy(np.array(CELLS, dtype, order=order))
    assert nbflow.read(save("a.npy", data)).cost.tolist() == CELLS
    assert nbflow.read(save("a.gz", gzip.compress(data))).cost.tolist() == CELLS


def test_npy_extremes(save):
    assert nbflow.read(save("a.npy", npy([[np.nan, np.inf]]))).cost.tolist() == [[0, np.inf]]
    huge = npy(np.array([[2**64 - 1, 2**53 + 1]], np.uint64))
    assert nbflow.read(save("a.npy", huge)).cost.tolist() == [[nbflow.INF - 1, 2**53 + 1]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (npy(np.array([[None]]), allow_pickle=True), "not a 2-D object"),
        (npy(np.ones((2, 2), complex)), "not a 2-D complex128"),
        (npy(np.ones(3)), "not a 1-D float64"),
        (npy(np.ones((0, 3))), "declares 0 by 3 cells"),
        (npy([[1, 2], [-3, 4]]), "the cost -3 of cell 1:0 is negative"),
        (npy(CELLS)[:-1], "ends before the 3 by 4 cells"),
        (npy(CELLS) * 2, "goes on after the 3 by 4 cells"),
        (npy(CELLS).replace(b"shape", b"sha'e"), "header is damaged"),
        (b"1 2\n3 4\n", "not a NumPy .npy file"),
    ],
    ids=range(9),
)
def test_malformed_npy(save, data, message):
    with pytest.raises(ValueError, match=f"^a.npy: .*{message}"):
        nbflow.read(save("a.npy", data))


@pytest.mark.parametrize(
    "sources",
    [
        "left.asc",
        Path("left.npy"),
        "Left",
        "0:0, 1:0,2:0",
        ["0:0", (1, 0), [2, 0]],
        np.argwhere(LEFT),
        LEFT,
        LEFT > 0,
        (LEFT > 0).tolist(),
    ],
    ids=range(9),
)
def test_terminals(save, sources):
    save("left.asc", HEADER + "1 0 -1 0\n0.5 -7 0 0\n2 0 0 nan\n")
    save("left.npy", npy(LEFT > 0))
    file = nbflow.read(save("a.asc", ESRI), sources=sources, sinks=(1, 3))
    assert (file.sources.tolist(), file.sinks.tolist()) == ([0, 4, 8], [7])


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ("3:0", "sources: cell 3:0 is outside the grid of 3 by 4"),
        ((-1, 0), "cell -1:0 is outside"),
        ("1,2", "cells as ROW:COLUMN, not '1,2'"),
        ("12", "numbers with --regions"),
        (5, "cells as ROW:COLUMN, not '5'"),
        (LEFT.T > 0, r"must have the shape \(3, 4\)"),
        ("small.npy", "small.npy: has 4 by 3 cells, but the cost grid has 3 by 4"),
        ("moved.asc", "moved.asc: its corner or cell size differs"),
        ("blank.npy", "blank.npy: marks no cell"),
    ],
    ids=range(9),
)
def test_bad_terminals(save, sources, message):
    save("small.npy", npy(LEFT.T))
    save("moved.asc", ESRI.replace("100.5", "110.5"))
    save("blank.npy", npy(-LEFT))
    with pytest.raises(ValueError, match=message):
        nbflow.read(save("a.asc", ESRI), sources=sources)


REGIONS = HEADER + "1 0 0 12\n1 5 -1 12\n2 0 0 3\n"


@pytest.mark.parametrize(
    "sources", ["1,2", ["1", "2"], [1, 2], (1, 2), np.array([2, 1]), "1, 2:0", [1, (2, 0)]], ids=str
)
def test_regions_are_picked_by_number(save, sources):
    save("12", "a file that is not meant")
    regions = save("r.asc", REGIONS)
    file = nbflow.read(save("a.asc", ESRI), regions=regions, sources=sources, sinks="12")
    assert (file.sources.tolist(), file.sinks.tolist()) == ([0, 4, 8], [3, 7])


@pytest.mark.parametrize(
    ("regions", "sources", "message"),
    [
        (REGIONS, 4, "r.asc: sources: there is no region 4; it has 1, 2, 3, 5, 12"),
        (REGIONS, "0", "no region 0"),
        (REGIONS, "-1", "no region -1"),
        (REGIONS, 2**40, "no region"),
        (REGIONS.replace(" 3\n", " 3.5\n").replace("s 3.5", "s 3"), 1, "cell 2:3 has 3.5"),
        (REGIONS.replace("100.5", "110.5"), 1, "r.asc: its corner or cell size differs"),
    ],
    ids=range(6),
)
def test_bad_regions(save, regions, sources, message):
    with pytest.raises(ValueError, match=message):
        nbflow.read(save("a.asc", ESRI), regions=save("r.asc", regions), sources=sources)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"regions": "r.asc", "sources": "1,5"}, "sources: region 5 has no passable cell"),
        ({"regions": "r.asc", "sources": "left"}, "r.asc: is not used"),
        ({"sinks": "1:1"}, "sinks: the list of cells has no passable cell"),
    ],
)
def test_warnings_about_areas(save, options, message):
    save("r.asc", REGIONS)
    with pytest.warns(UserWarning, match=message) as caught:
        nbflow.read(save("a.asc", ESRI), **options)
    assert len(caught) == 1
