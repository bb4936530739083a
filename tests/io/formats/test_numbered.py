"""DIMACS and TNTP files."""

import pickle

import numpy as np
import pytest

import nbflow
from tests.io.samples import DIMACS, DIMACS_ARCS, TNTP, TNTP_ARCS, arcs_of

pytestmark = pytest.mark.usefixtures("either_path")


def value(file):
    return nbflow.min_cut(file.network, file.sources, file.sinks).value


def test_dimacs(save):
    file = pickle.loads(pickle.dumps(nbflow.read(save("a.max", DIMACS))))
    assert arcs_of(file) == DIMACS_ARCS and list(file.labels) == [1, 2, 3, 4]
    assert (file.sources.tolist(), file.sinks.tolist(), value(file)) == ([0], [3], 5)
    assert repr(file) == "<NetworkFile: 4 vertices, 5 arcs, 1 sources, 1 sinks>"


@pytest.mark.filterwarnings("error")
def test_terminals_stored_as_plain_arrays_are_still_ids(save):
    file = nbflow.read(save("a.max", DIMACS))
    file.sources, file.sinks = np.array([1]), np.array([3])
    del file.supply, file.demand
    old = pickle.loads(pickle.dumps(file))
    assert (value(old), old.supply, old.demand) == (3, None, None)


def test_dimacs_as_people_write_it(save):
    text = 'C "open\n# note\nP MAX 5 2\n  A\t1 2 4\ncomment\nn 1 S\nn 3 s\nn 1 s\na 3 2 1.0\nn 2 T'
    file = nbflow.read(save("a.txt", text))
    assert arcs_of(file) == [(1, 2, 4), (3, 2, 1)] and file.network.n == 5
    assert (file.sources.tolist(), file.sinks.tolist()) == ([0, 2], [1])


def test_a_long_preamble(save):
    assert arcs_of(nbflow.read(save("a.max", "c words\n" * 100 + DIMACS))) == DIMACS_ARCS


@pytest.mark.parametrize("sources", ["2,3", [2, 3], ["2", "3"], ["2, 3", 3], (2.0, 3)])
def test_terminals_by_label_replace_those_of_the_file(save, sources):
    file = nbflow.read(save("a.max", DIMACS), sources=sources)
    assert (file.sources.tolist(), file.sinks.tolist()) == ([1, 2], [3])


@pytest.mark.parametrize("sinks", [0, 5, "x", "2,9", 2.5, "9" * 5000], ids=range(6))
def test_an_unknown_terminal(save, sinks):
    with pytest.raises(ValueError, match="sinks: a.max has no vertex"):
        nbflow.read(save("a.max", DIMACS), sinks=sinks)


def test_values_above_2_to_53_are_exact(save):
    text = f"p max 2 2\nn 1 s\nn 2 t\na 1 2 {2**59 + 1}\na 1 2 2\n"
    assert value(nbflow.read(save("a.max", text))) == 2**59 + 3


def test_undirected_and_vertices(save):
    save(
        "v.txt", "Node\tX\tY\tcap\t;\n2\t1\t1\t1\t;\n1\t0\t0\t\t;\n3\t1\t-1\t2\t;\n4\t2\t0\t0\t;\n"
    )
    file = nbflow.read(save("a.max", DIMACS), undirected=True, vertices="v.txt", sources=4, sinks=1)
    assert arcs_of(file) == DIMACS_ARCS + [(v, u, c) for u, v, c in DIMACS_ARCS]
    assert file.network.xy.tolist() == [[0, 0], [1, 1], [1, -1], [2, 0]]
    assert value(file) == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("p max 4 5\n", "", "line 2: expected 'p max VERTICES ARCS', found 'n 1 s'"),
        ("p max", "p min", "line 2: expected 'p max"),
        ("4 5", "4", "line 2: expected 'p max"),
        ("4 5", "-4 5", "line 2: the number of vertices must be a whole number"),
        ("4 5", "4 6", "line 2: declares 6 arcs, but the file ends after 5"),
        ("4 5", "4 3", "line 8: more arcs follow than the 3 declared on line 2"),
        ("n 4 t", "n 4 x", "line 4: expected 'n VERTEX s'"),
        ("n 4 t", "n 1 t", "line 4: vertex 1 is both a source and a sink"),
        ("n 4 t", "n 5 t", "line 4: vertex '5' is not one of 1 to 4"),
        ("n 4 t", "p max 4 5", "line 4: expected 'a TAIL"),
        ("a 2 3 1", "a 0 3 1", "line 7: vertex '0' is not one of 1 to 4"),
        ("a 2 3 1", "a 2 4294967297 1", "line 7: vertex '4294967297' is not one"),
        ("a 2 3 1", "a 2 1.5 1", "line 7: vertex '1.5' is not one"),
        ("a 2 3 1", "a 2 x 1", "line 7: vertex 'x' is not a number"),
        ("a 2 3 1", "a 2 3", "line 7: expected 'a TAIL HEAD CAPACITY'"),
        ("a 2 3 1", "a 2 3 0 1", "line 7: expected 'a TAIL HEAD CAPACITY'"),
        ("a 2 3 1", "ab 2 3 1", "line 7: expected"),
        ("a 2 3 1", "a 2 3 -1", "line 7: capacity '-1' is negative"),
        ("a 2 3 1", "a 2 3 1,000", "line 7: capacity '1,000' may have"),
        (DIMACS, "c only this", "has no line 'p max"),
    ],
)
def test_malformed_dimacs(save, old, new, message):
    with pytest.raises(ValueError, match=f"^a.max.*{message}"):
        nbflow.read(save("a.max", DIMACS.replace(old, new)))


def test_tntp_zones_carry_no_through_traffic(save):
    file = nbflow.read(save("a.tntp", TNTP), sources=1, sinks=3)
    assert arcs_of(file) == TNTP_ARCS and value(file) == 2.25
    all_open = save("a.tntp", TNTP.replace("THRU NODE> 4", "THRU NODE> 1"))
    assert value(nbflow.read(all_open, sources=1, sinks=3)) == 12.25


@pytest.mark.parametrize(
    "text",
    [
        TNTP.lower(),
        TNTP.replace("\t1\t;", ";").replace("\t", " "),
        TNTP.replace("\t;", "") + "~ the end",
        TNTP.replace("capacity\tlength", "length\tcapacity")
        .replace("10.5\t1", "1\t10.5")
        .replace("10\t1", "1\t10")
        .replace("2.25\t1", "1\t2.25")
        .replace("7\t1", "1\t7"),
    ],
    ids=range(4),
)
def test_tntp_dialects(save, text):
    assert arcs_of(nbflow.read(save("a.txt", text))) == TNTP_ARCS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<NUMBER OF LINKS> 4\n", "", "line 7: expected <NUMBER OF LINKS>"),
        ("THRU NODE> 4", "THRU NODE> 9", "line 3: .* there are 4 nodes"),
        ("LINKS> 4", "LINKS> 5", "line 4: declares 5 arcs, but the file ends after 4"),
        ("LINKS> 4", "LINKS> four", "line 4: <NUMBER OF LINKS> must be a whole number"),
        ("ZONES", "NODES", "line 2: <NUMBER OF NODES> is given twice"),
        ("\t7\t1", "", "line 11: an arc needs two vertices and a capacity"),
        ("\t4\t3", "\t5\t3", "line 11: vertex '5' is not one of 1 to 4"),
    ],
)
def test_malformed_tntp(save, old, new, message):
    with pytest.raises(ValueError, match=f"^a.tntp, {message}"):
        nbflow.read(save("a.tntp", TNTP.replace(old, new)))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"from_column": "a"}, ValueError, "--from-column does not apply"),
        ({"connectivity": 8}, ValueError, "--connectivity does not apply"),
        ({"id_column": "a"}, ValueError, "--id-column needs --vertices"),
        ({"format": "xml"}, ValueError, "format must be one of"),
        ({"format": "tntp"}, ValueError, "expected <NUMBER OF NODES>"),
        ({"sources": [True, False, False, False]}, ValueError, "not a boolean mask"),
        ({"directed": False}, TypeError, "unexpected keyword argument 'directed'"),
    ],
)
def test_options_that_make_no_sense(save, options, error, message):
    with pytest.raises(error, match=message):
        nbflow.read(save("a.max", DIMACS), **options)
