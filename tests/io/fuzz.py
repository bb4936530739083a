"""Damaged files for every reader. `python -m tests.io.fuzz COUNT [FIRST_SEED]` makes a long run."""

import gzip
import random
import re
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from unittest import mock

import numpy as np

import nbflow
from nbflow.inputs.tables import spelling
from nbflow.io.text import source
from tests.io import samples
from tests.io.samples import CELLS, DIMACS, ESRI, TABLE, TNTP, VERTICES, arcs_of, npy

# The file to damage, its content, and what to read: "@" stands for the damaged file.
TARGETS = {
    "dimacs": ("a.max", DIMACS.encode(), "@", {}),
    "tntp": ("a.tntp", TNTP.encode(), "@", {"undirected": True}),
    "table": ("a.csv", TABLE.encode(), "@", {}),
    "semicolons": ("a.csv", b"Roads\nu;v;cap\n1;2;2,5\n2;30;1.000,5\n30;1;7\n", "@", {}),
    "spaces": ("a.txt", b'# roads\n1 2 3\n"a b" 2 1e3\n', "@", {"header": False}),
    "loose": ("a.csv", TABLE.encode(), "@", {"label_match": "loose", "encoding": "cp932"}),
    "vertices": ("v.csv", VERTICES.encode(), "good.csv", {"vertices": "@"}),
    "numbered": ("v.csv", b"node,cap,x,y\n1,2,0,0\n3,,1,1\n", "good.max", {"vertices": "@"}),
    "gmns": ("a.csv", samples.GMNS.encode(), "@", {"missing_capacity": 0}),
    "links": ("a.csv", samples.PYPSA_LINKS.encode(), "@", {}),
    "osmnx": ("a.csv", b"u,v,oneway,cap,status\n1,2,no,3,0\n2,1,,4,1\n3,02,-1,5,1\n", "@", {}),
    "reverse": ("a.csv", b"u,v,capacity,reverse_capacity\n1,2,3,-1\n2,3,-1,4\n", "@", {}),
    "own": ("a.csv", samples.OWN_TABLE.encode(), "@", {}),
    "row names": ("a.txt", b'"u" "v" "cap"\n"1" "a" "b" 9\n"2" "b" "NA" 7\n', "@", {}),
    "amounts": (
        "v.csv",
        b",id,supply,demand\n0,Aue,5,\n1,Dorf,NA,4\n",
        "good.csv",
        {"vertices": "@"},
    ),
    "nodes": ("n.tntp", b"1\t0\t\t5\t;\n2\t1\t\t6\t;\n", "good.tntp", {"vertices": "@"}),
    "matpower": ("a.m", samples.MATPOWER.encode(), "@", {}),
    "edgelist": ("a.txt", samples.EDGELIST.encode(), "@", {}),
    "mtx": ("a.mtx", samples.MATRIX_MARKET.encode(), "@", {}),
    "graphml": ("a.graphml", samples.GRAPHML.encode(), "@", {}),
    "esri": ("a.asc", ESRI.encode(), "@", {}),
    "terminals": ("t.asc", ESRI.encode(), "good.asc", {"sources": "@"}),
    "npy": ("a.npy", npy(np.array(CELLS, "f4")), "@", {}),
}
GOOD = {"good.csv": TABLE, "good.max": DIMACS, "good.tntp": TNTP, "good.asc": ESRI}
WORDS = [
    *(bytes([byte]) for byte in b'\0\t\n\r ",;|#~<>.+-e0\xff\xc3'),
    *b'"" inf nan -1 1e400 1e-400 1,000 1.000 .5 -0 a n p c from id ncols \\ { ( \' [['.split(),
    *(str(number).encode() for number in (2**31, 2**32 + 1, 2**63 - 1, 2**63, 10**30, 2**28)),
    *(letter.encode() for letter in "\ufeff\xa0\u2028\u0663²İ\u0301\x85"),
    b"9" * 5000,
]


def damage(data, rng):
    if rng.random() < 0.02:
        return rng.randbytes(rng.randrange(200))
    for _ in range(rng.choice([1, 1, 1, 2, 3, 8])):
        i = rng.randrange(len(data) + 1)
        j = i + rng.choice([0, 0, 1, 1, 2, 5, 30, len(data)])
        k = rng.randrange(len(data) + 1)
        choices = [rng.choice(WORDS), rng.randbytes(1), b"%d" % rng.randrange(5), data[k : k + 20]]
        data = data[:i] + rng.choice([b"", rng.choice(WORDS), *choices]) + data[j:]
    wrapping = rng.random()
    if wrapping < 0.1:
        data = gzip.compress(data, mtime=0)
    elif wrapping < 0.2:
        data = data.decode(errors="replace").encode("utf-16")
    return damage(data, rng) if wrapping < 0.2 and rng.random() < 0.3 else data


def outcome(path, options, folder):
    """What a file reads as, or None after a clear error. Anything else is raised."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.filterwarnings("ignore", re.escape(str(folder)), UserWarning)
            file = nbflow.read(path, **options)
    except ValueError as error:
        message = str(error)
        assert message.startswith(str(folder)), f"names no file: {message}"
        assert message.isprintable() and len(message) < 2000, f"is not one line: {message}"
        return None
    if file.cost is not None:
        assert (file.cost >= 0).all()
        return file.cost.tolist(), file.sources.tolist()
    net = file.network
    assert len(file.labels) == net.n and (net.capacity >= 0).all()
    return arcs_of(file), net.vertex_capacity[:100].tolist(), file.sources.tolist()


def fuzz(target, seeds, folder):
    """Read each damaged file interpreted and compiled, which must agree. Counts the outcomes."""
    name, content, main, options = TARGETS[target]
    for good, text in GOOD.items():
        (folder / good).write_bytes(text.encode())
    path = folder / name
    options = {key: path if value == "@" else value for key, value in options.items()}
    arguments = path if main == "@" else folder / main, options, folder
    counts = Counter()
    for seed in seeds:
        path.write_bytes(data := damage(content, random.Random(f"{target} {seed}")))
        try:
            result = outcome(*arguments)
            compiled = mock.patch.object(spelling, "COMPILED_FROM", 0)
            with mock.patch.object(source, "SMALL", 0), compiled:
                assert outcome(*arguments) == result
        except Exception as error:
            raise AssertionError(f"{target}, seed {seed}: {data[:500]!r}") from error
        counts["refused" if result is None else "read"] += 1
    return counts


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    with tempfile.TemporaryDirectory() as scratch:
        for each in TARGETS:
            print(each, dict(fuzz(each, range(first, first + count), Path(scratch))), flush=True)
