"""GeoTIFF in and out, and the coordinate system on its way between formats."""

import gzip
import pickle
import random
import sys
from pathlib import Path

import numpy as np
import pytest

import nbflow
from nbflow.io.formats import geotiff
from tests.io.samples import CELLS, ESRI

rasterio = pytest.importorskip("rasterio")
pytestmark = [
    pytest.mark.usefixtures("save"),
    pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning"),
]

PLACE = rasterio.Affine(30, 0, 500_000, 0, -30, 4_200_000)
UTM = rasterio.CRS.from_epsg(32612)
HOLE = np.array(CELLS) == 0
COLUMN = np.indices(HOLE.shape)[1]
CUT = [[0, 0, 1, 0], [0, 0, 0, 0], [0, 1, 0, 0]]


def tiff(name, cells=CELLS, dtype="float32", **profile):
    cells = np.array(cells, dtype, ndmin=3)
    count, height, width = cells.shape
    profile = {"crs": UTM, "transform": PLACE} | profile
    with rasterio.open(name, "w", "GTiff", width, height, count, dtype=dtype, **profile) as file:
        file.write(cells)
    return name


def convert(name, output):
    file = nbflow.read(name)
    nbflow.write(output, file, nbflow.raster_cut(file.cost, COLUMN == 0, COLUMN == 3))
    return output


@pytest.mark.parametrize(
    ("dtype", "nodata"),
    [
        ("uint8", 200),
        ("int16", -9999),
        ("uint16", 65535),
        ("int32", -(2**31)),
        ("uint32", 2**32 - 1),
        ("int64", -(2**40)),
        ("float32", np.nan),
        ("float32", 1e20),
        ("float32", -9999.9),
        ("float32", float(np.finfo("f4").min)),
        ("float64", float(np.finfo("f8").min)),
    ],
)
def test_no_data_and_place_are_kept(dtype, nodata, monkeypatch):
    monkeypatch.setattr(geotiff, "STRIP", 4)
    name = tiff("a.tif", np.where(HOLE, nodata, CELLS), dtype, nodata=nodata, blockysize=1)
    cost = nbflow.read(name).cost
    assert (cost.tolist(), cost.dtype) == (CELLS, dtype)
    for output in "cut.tif", "cut.asc":
        with rasterio.open(name) as given, rasterio.open(convert(name, output)) as cut:
            assert (cut.crs.to_epsg(), cut.transform) == (32612, PLACE)
            assert cut.nodata == pytest.approx(given.nodata, nan_ok=True)
            marks = cut.read(1, masked=True)
            assert (marks.mask == HOLE).all() and marks.filled(0).tolist() == CUT


@pytest.mark.parametrize("nodata", [None, 0, 1])
def test_no_data_never_looks_like_a_mark(nodata):
    with rasterio.open(convert(tiff("a.tif", nodata=nodata), "cut.tif")) as cut:
        assert (cut.nodata, cut.read(1).tolist()) == (255, np.where(HOLE, 255, CUT).tolist())


@pytest.mark.parametrize(
    "profile",
    [
        {"bigtiff": "yes"},
        {"endianness": "big"},
        {"tiled": True, "compress": "lzw"},
        {"crs": None, "transform": None},
        {"dtype": "uint64"},
    ],
    ids=str,
)
def test_the_same_grid_saved_in_other_ways(save, profile):
    data = Path(tiff("a.tif", **profile)).read_bytes()
    for name in "a.tif", save("a.gz", gzip.compress(data)), save("a!b?c#.dat", data):
        assert nbflow.read(name).cost.tolist() == CELLS


def test_masks_and_scales_are_honoured(save):
    full = np.where(HOLE, 77, CELLS)
    with rasterio.open(tiff("masked.tif", full), "r+") as file:
        file.write_mask(~HOLE)
    tiff("alpha.tif", [full, 255 * ~HOLE], "uint8", alpha="yes")
    band = '<PAMRasterBand band="1"><NoDataValue>77</NoDataValue></PAMRasterBand>'
    save(tiff("beside.tif", full) + ".aux.xml", f"<PAMDataset>{band}</PAMDataset>")
    with rasterio.open(tiff("scaled.tif", 2 * full - 20, "int16", nodata=134), "r+") as file:
        file.scales, file.offsets = [0.5], [10]
    for name in "masked", "alpha", "beside", "scaled":
        assert nbflow.read(f"{name}.tif").cost.tolist() == CELLS


def test_what_is_refused(save):
    whole = Path(tiff("a.tif", np.ones((90, 90)))).read_bytes()
    for name, message in [
        (tiff("rgb.tif", [CELLS] * 3, "uint8"), "has 3 bands"),
        (tiff("complex.tif", dtype="complex64"), "must hold real numbers"),
        (tiff("low.tif", np.where(HOLE, -9999, CELLS)), "the cost -9999.0 of cell 1:1 is negative"),
        (save("short.tif", whole[:2000]), "damaged or cut short"),
        (save("stub.tif", whole[:6]), "damaged or cut short"),
        (save("text.tif", "1 2 3"), "is not a TIFF"),
    ]:
        with pytest.raises(ValueError, match=f"^{name}: .*{message}"):
            nbflow.read(name)


def test_a_damaged_file_is_read_or_refused_in_a_line(save, monkeypatch):
    monkeypatch.setattr("nbflow.io.grid_cells.SIZE_LIMIT", 10**5)
    whole, rng, refused = Path(tiff("a.tif", nodata=7)).read_bytes(), random.Random(0), 0
    for _ in range(150):
        data = bytearray(whole)
        data[rng.randrange(4, len(data))] = rng.randrange(256)
        try:
            assert (nbflow.read(save("b.tif", data)).cost >= 0).all()
        except ValueError as error:
            assert str(error).startswith("b.tif: ") and str(error).isprintable()
            refused += 1
    assert 0 < refused < 150


def test_areas_may_come_in_another_format_but_not_from_another_place(save):
    place = rasterio.open(save("a.asc", ESRI)).transform
    tiff("here.tif", 1 + COLUMN, "uint8", transform=place)
    assert nbflow.read("a.asc", regions="here.tif", sinks=4).sinks.tolist() == [3, 7, 11]
    tiff("flipped.tif", transform=rasterio.Affine(10, 0, place.c, 0, 10, place.f - 30))
    for other in tiff("far.tif"), "flipped.tif":
        with pytest.raises(ValueError, match="its corner or cell size differs"):
            nbflow.read("a.asc", sources=other)


@pytest.mark.parametrize(("name", "prj"), [("a.asc", "a.prj"), ("b.1.ASC.gz", "b.1.PRJ")])
def test_an_esri_grid_keeps_its_prj(save, name, prj):
    save(name, gzip.compress(ESRI.encode()) if name.endswith(".gz") else ESRI)
    convert(name, "bare.asc")
    assert not Path("bare.prj").exists()
    save(prj, text := UTM.to_wkt(version="WKT1_ESRI") + "\r\n")
    convert(name, "cut.asc.gz")
    assert Path("cut.prj").read_bytes() == text.encode()
    with (
        rasterio.open(convert(name, "cut.tif")) as cut,
        rasterio.open(save("c.asc", ESRI)) as given,
    ):
        assert (cut.crs.to_epsg(), cut.transform, cut.nodata) == (32612, given.transform, -1)
    save(prj, "Projection UTM\nZone 12\n")
    with pytest.warns(UserWarning, match="not WKT"):
        convert(name, "cut.tif")


def test_a_rotated_grid():
    name = tiff("a.tif", transform=(turned := rasterio.Affine(4, 3, 100, 3, -4, 200)))
    with rasterio.open(convert(name, "cut.tif")) as cut:
        assert cut.transform == turned
    rows = np.genfromtxt(convert(name, "cut.csv"), delimiter=",", names=True)
    centres = rasterio.transform.xy(turned, rows["row"], rows["column"])
    assert np.allclose((rows["x"], rows["y"]), centres)
    with pytest.raises(ValueError, match="cannot be rotated"):
        convert(name, "cut.asc")
    assert not Path("cut.asc").exists()


def test_a_pickled_file_keeps_its_place():
    file = pickle.loads(pickle.dumps(nbflow.read(tiff("a.tif"), sources="left", sinks="right")))
    nbflow.write("cut.tif", file, nbflow.min_cut(file.network, file.sources, file.sinks))
    with rasterio.open("cut.tif") as cut:
        assert (cut.crs, cut.transform) == (UTM, PLACE)


def test_without_rasterio(monkeypatch):
    name = tiff("a.tif")
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(ModuleNotFoundError, match=r"pip install rasterio.*\[geo\]"):
        nbflow.read(name)
