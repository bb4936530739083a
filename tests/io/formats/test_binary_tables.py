"""Parquet, workbooks and GeoPackages."""

import random
import struct
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import nbflow
from tests.io.fuzz import damage, outcome
from tests.io.meant import check
from tests.io.samples import arcs_of

pd = pytest.importorskip("pandas")
openpyxl = pytest.importorskip("openpyxl")
pyogrio = pytest.importorskip("pyogrio")
pytest.importorskip("pyarrow")

BIG = 2**53 + 1
ARCS = {"u": [1, 3], "v": [2, 2], "oneway": [True, False], "capacity": [9, 7.5]}
NODES = {"osmid": [3, 2, 1], "capacity": [np.nan, 5, np.nan]}
ENDS = "--sources 1 --sinks 3"


def workbook(name, **sheets):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for title, rows in sheets.items():
        if isinstance(rows, dict):
            cells = [
                [None if cell != cell else cell for cell in column] for column in rows.values()
            ]
            rows = [list(rows), *zip(*cells, strict=True)]
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return name


def package(name, **layers):
    for title, columns in layers.items():
        size = len(next(iter(columns.values())))
        points = np.array([struct.pack("<BIdd", 1, 1, i, i * i) for i in range(size)], object)
        fields = [np.array(column) for column in columns.values()]
        how = {"layer": title, "driver": "GPKG", "geometry_type": "Point", "crs": "EPSG:4326"}
        pyogrio.raw.write(name, points, fields, list(columns), **how)
    return name


def parquet(name, **tables):
    (columns,) = tables.values()
    pd.DataFrame(columns).set_index(next(iter(columns))).to_parquet(name)
    return name


def text(name, **tables):
    (columns,) = tables.values()
    pd.DataFrame(columns).to_csv(name, index=False)
    return name


WRITERS = {"xlsx": workbook, "gpkg": package, "parquet": parquet, "csv": text}


@pytest.fixture(autouse=True)
def in_an_empty_folder(save):
    pass


@pytest.mark.parametrize("of_arcs", WRITERS)
@pytest.mark.parametrize("of_vertices", WRITERS)
def test_any_format_beside_any_other(of_arcs, of_vertices):
    arcs = WRITERS[of_arcs](f"e.{of_arcs}", streets=ARCS)
    vertices = WRITERS[of_vertices](f"v.{of_vertices}", crossings=NODES)
    assert arcs_of(nbflow.read(arcs)) == [(1, 2, 9), (3, 2, 7.5), (2, 3, 7.5)]
    check(f"{Path(arcs).rename('no-suffix')} --vertices {vertices} {ENDS}", 5)


@pytest.mark.parametrize("suffix", ["xlsx", "gpkg"])
def test_several_tables_in_one_file(suffix):
    write, other = WRITERS[suffix], ARCS | {"capacity": [1, 1]}
    check(f"{write(f'a.{suffix}', about={'text': [1]}, nodes=NODES, edges=ARCS)} {ENDS}", 5)
    check(f"a.{suffix} {ENDS} --vertex-layer ''", 7.5)
    check(f"{write(f'b.{suffix}', edges=ARCS, stops=NODES)} {ENDS}", (7.5, "'stops'", "--vertex-l"))
    check(f"b.{suffix} {ENDS} --vertex-layer STOPS", 5)
    check(f"b.{suffix} {ENDS} --vertices b.{suffix}", 5)
    check(f"{write(f'c.{suffix}', old=other, new=ARCS)} {ENDS}", ("'old', 'new'", "--layer"))
    check(f"c.{suffix} {ENDS} --layer old", 1)
    check(f"c.{suffix} {ENDS} --layer next", "has no table 'next'")


def test_points_are_coordinates():
    net = nbflow.read(package("a.gpkg", edges=ARCS, nodes=NODES)).network
    assert net.xy.tolist() == [[2, 4], [1, 1], [0, 0]]


def test_large_integers_beside_empty_cells():
    columns = {"u": [BIG, 1], "v": [BIG + 1, 2], "cap": pd.array([BIG, None], "Int64")}
    file = nbflow.read(parquet("a.parquet", arcs=columns), missing_capacity=0)
    assert arcs_of(file) == [(BIG, BIG + 1, BIG), (1, 2, 0)]


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ([["Roads"], [], [None, "from", "to", "capacity"], [None, 1, 3, 1.234]], "", 1.234),
        ([["from", "to", "capacity"], [1, "2", "9"], [2, 3, 7, "a remark"]], "", 7),
        ([["from", "to", "capacity"], [1, 3, "2,5"], [1, 3, 1.5]], "--decimal ,", 4),
        ([[1, 2, 9], [2, 3, 7]], "--no-header", 7),
        ([["from", "to", "capacity"], [1, "#N/A", 9]], "", "sheet 'roads', line 2"),
        ([["from", "to", "capacity"], [1, 3, "=4+5"]], "--missing-capacity 0", "'=4+5'"),
    ],
    ids=range(6),
)
def test_sheets_as_people_fill_them(rows, options, expected):
    check(f"{workbook('a.xlsx', roads=rows)} {ENDS} {options}", expected)


def test_other_archives_and_databases(save):
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("a.csv", "u,v,cap\n")
    check("a.zip", "unpack it")
    with zipfile.ZipFile("a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(2**25 + 1))
    check("a.xlsx", "unpacks to more than")
    check(save("a.gpkg", '{"type": "FeatureCollection", "features": []}'), "is not a GeoPackage")


@pytest.mark.parametrize(
    ("suffix", "library"), [("parquet", "pyarrow"), ("xlsx", "openpyxl"), ("gpkg", "pyogrio")]
)
def test_a_missing_extra_is_named(monkeypatch, suffix, library):
    name = WRITERS[suffix](f"a.{suffix}", edges=ARCS)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ModuleNotFoundError, match=f"pip install {library}"):
        nbflow.read(name)


@pytest.mark.parametrize("suffix", ["parquet", "xlsx", "gpkg"])
def test_damaged_files(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    whole, rng = Path(WRITERS[suffix](str(path), edges=ARCS)).read_bytes(), random.Random(0)
    refused = 0
    for _ in range(30):
        at = rng.randrange(len(whole))
        path.write_bytes(rng.choice([damage(whole, rng), whole[:at] + b"\7" + whole[at + 1 :]]))
        refused += outcome(path, {}, tmp_path) is None
    assert refused >= 5
