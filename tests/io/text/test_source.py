"""However a file is packed, encoded or ended, it reads the same; past a limit it is refused."""

import gzip
import os
import threading
import tracemalloc
from types import SimpleNamespace

import pytest
from numba.core.dispatcher import Dispatcher

import nbflow
from nbflow.io.text import fields, interning, numerals, source
from tests.io.samples import (
    CELLS,
    DIMACS,
    DIMACS_ARCS,
    ESRI,
    TABLE,
    TABLE_ARCS,
    TNTP,
    TNTP_ARCS,
    arcs_of,
)

WAYS_TO_SAVE = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no-last-newline": lambda text: text.rstrip().encode(),
    "empty-rows": lambda text: ("\n" + text.replace("\n", "\n \n\n")).encode(),
    "padded": lambda text: text.replace("\n", "  \n ").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip-members": lambda text: b"".join(map(gzip.compress, text.encode().splitlines(True))),
    "gzip-utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_every_format_in_every_wrapping(save, way):
    """The name has no suffix, so the content must give the format too."""
    for text, arcs in (DIMACS, DIMACS_ARCS), (TNTP, TNTP_ARCS), (TABLE, TABLE_ARCS):
        assert arcs_of(nbflow.read(save("file", WAYS_TO_SAVE[way](text)))) == arcs
    assert nbflow.read(save("file", WAYS_TO_SAVE[way](ESRI))).cost.tolist() == CELLS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("block", range(64, 80))
def test_blocks_may_end_anywhere(save, monkeypatch, block, encoding):
    monkeypatch.setattr(source, "BLOCK", block)
    text = "u,v,cap\r\n" + '"é\r\n""𝄞",b,1\r\n' * 40
    assert arcs_of(nbflow.read(save("a.csv", text.encode(encoding)))) == [('é\n"𝄞', "b", 1)] * 40
    with pytest.raises(ValueError, match="a.csv, line 82: capacity 'x'"):
        nbflow.read(save("a.csv", (text + "a,b,x").encode(encoding)))


def test_a_code_page_matters_only_in_labels(save):
    name = save("a.csv", TABLE.encode("cp1252"))
    with pytest.raises(ValueError, match="a.csv, line 2: .*Br.hl.* not UTF-8.*--encoding"):
        nbflow.read(name)
    assert arcs_of(nbflow.read(name, encoding="cp1252")) == TABLE_ARCS
    assert (
        arcs_of(nbflow.read(save("a.max", ("c café\n" + DIMACS).encode("cp1252")))) == DIMACS_ARCS
    )
    note = "u,v,cap,näme\na,b,1,Straße\n".encode("cp1252")
    assert arcs_of(nbflow.read(save("a.csv", note))) == [("a", "b", 1)]


@pytest.mark.parametrize("encoding", ["nonsense", "rot13", "hex", ""])
def test_unknown_encoding(save, encoding):
    with pytest.raises(ValueError, match="unknown encoding"):
        nbflow.read(save("a.csv", TABLE), encoding=encoding)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b" \r\n", "is empty"),
        (gzip.compress(TABLE.encode())[:-9], "gzip data is damaged"),
        (gzip.compress(TABLE.encode())[:-8] + bytes(8), "gzip data is damaged"),
        (b"PK\x03\x04 and so on", "workbook"),
        (b"II*\0 and so on", "TIFF"),
        (TABLE.encode() + bytes(50), "line 6: holds a NUL"),
        (TABLE.encode("utf-16")[:-1], "not utf-16 text"),
    ],
    ids=range(8),
)
def test_unreadable_files_name_the_cause(save, content, message):
    with pytest.raises(ValueError, match=f"^a.csv.*{message}"):
        nbflow.read(save("a.csv", content))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_bytes, args=[gzip.compress(DIMACS.encode())])
    writer.start()
    assert arcs_of(nbflow.read(pipe)) == DIMACS_ARCS
    writer.join()


def peak_while_refusing(name, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            nbflow.read(name)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("start", "filler", "message"),
    [
        (b"p max 2 1\n", b"c " + b"x" * 61 + b"\n", "unpacks to more than 100 times"),
        (b"u,v,cap\n", b" " * 63 + b"\n", "unpacks to more than 100 times"),
        (b"ncols 2\nnrows 2\n", b" " * 63 + b"\n", "unpacks to more than 100 times"),
        (b"p max 2 1\n", b"a" * 64, "line 2: is longer than the limit of 16 MiB"),
        (b'u,v,cap\n"', b"a" * 63 + b"\n", "line 2: a quote is opened and never closed"),
        (b"", bytes(64), "NUL"),
    ],
    ids=range(6),
)
def test_a_gzip_bomb_is_refused_early(save, start, filler, message):
    four_gigabytes = gzip.compress(start) + gzip.compress(filler * 2**16) * 1024
    assert peak_while_refusing(save("bomb.gz", four_gigabytes), message) < 2**27


def test_a_grid_of_no_data_may_pack_tightly(save, monkeypatch):
    monkeypatch.setattr(source, "GZIP_GRACE", 2**20)
    text = b"ncols 500\nnrows 600\n" + (b"-9999 " * 500 + b"\n") * 600
    assert nbflow.read(save("a.gz", gzip.compress(text))).cost.shape == (600, 500)


@pytest.mark.parametrize("cells", [0, 2**20])
def test_a_large_header_does_not_excuse_blank_lines(save, monkeypatch, cells):
    monkeypatch.setattr(source, "GZIP_GRACE", 2**21)
    monkeypatch.setattr(source, "FILE_LIMIT", 2**24)  # which would be another error
    start = gzip.compress(b"ncols 8192\nnrows 8192\n" + b"0\n" * cells)
    with pytest.raises(ValueError, match="more than 100 times its size"):
        nbflow.read(save("a.gz", start + gzip.compress(b"\n" * 2**22) * 500))


def test_a_file_past_the_size_limit(save, monkeypatch):
    monkeypatch.setattr(source, "FILE_LIMIT", 1000)
    for content in TABLE * 20, gzip.compress(TABLE.encode() * 20):
        with pytest.raises(ValueError, match="larger than the limit"):
            nbflow.read(save("a.csv", content))


NPY_HEADER = b"\x93NUMPY\x01\x00\x76\x00{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d)}"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"p max 999999999999 1\na 1 2 3\n", "line 1: declares 999,999,999,999 vertices"),
        (b"p max 2 999999999999\na 1 2 3\n", "line 1: declares 999,999,999,999 arcs"),
        (b"p max 200000000 1\na 1 2 3\n", "line 1: declares 200,000,000 vertices for 1 arcs"),
        (b"p max 200000000 200000000\nn 1 s\na 1 2 3\n", "line 1: .* the file ends after 1"),
        (b"p max 2 " + b"9" * 5000, "line 1: .* far past the limit"),
        (TNTP.replace("NODES> 4", "NODES> 4000000000").encode(), "declares 4,000,000,000"),
        (b"ncols 1000000\nnrows 1000000\n1 2\n", "line 2: declares 1,000,000 by 1,000,000"),
        (b"ncols 8000\nnrows 8000\n1 2\n", "ends after 2 cells"),
        ((NPY_HEADER % (10**6, 10**6)).ljust(128), "declares 1,000,000 by 1,000,000"),
        ((NPY_HEADER % (8000, 8000)).ljust(128), "ends before the 8,000 by 8,000"),
    ],
    ids=range(10),
)
def test_an_absurd_header_takes_no_memory(save, content, message):
    assert peak_while_refusing(save("file", content), message) < 2**23


def test_a_small_file_needs_no_compiled_code(save, monkeypatch):
    for module in fields, interning, numerals:
        for name, kernel in vars(module).items():
            if isinstance(kernel, Dispatcher):
                monkeypatch.setattr(module, name, SimpleNamespace(py_func=kernel.py_func))
    assert arcs_of(nbflow.read(save("a.csv", TABLE))) == TABLE_ARCS
