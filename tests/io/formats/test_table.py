"""Tables of arcs and of vertices."""

import csv
import io
import math
import random
import unicodedata

import numpy as np
import pytest

import nbflow
from nbflow.inputs.tables import arc_table
from nbflow.io.text import interning
from tests.io.samples import TABLE, TABLE_ARCS, VERTICES, arcs_of

pytestmark = pytest.mark.usefixtures("either_path")


def rewritten(text=TABLE, change=list, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(map(change, csv.reader(io.StringIO(text))))
    return out.getvalue()


SAME_TABLE = {
    "semicolons": rewritten(delimiter=";"),
    "decimal-commas": rewritten(delimiter=";").replace(".", ","),
    "tabs": rewritten(delimiter="\t"),
    "bars": rewritten(delimiter="|"),
    "spaces": rewritten(delimiter=" ").replace(" 3 ", "   3\t"),
    "all-quoted": rewritten(quoting=csv.QUOTE_ALL),
    "quoted-with-spaces": rewritten(delimiter=" ", quoting=csv.QUOTE_ALL),
    "padded": TABLE.replace(",", " , "),
    "reversed-columns": rewritten(change=reversed),
    "index-column": rewritten(change=lambda row: ["" if row[0] == "from" else "7", *row]),
    "last-delimiter": TABLE.replace("\n", ",\n"),
    "last-delimiter-in-rows": TABLE.replace("\n", ",\n").replace("road,", "road"),
    "empty-rows": TABLE.replace("side\n", "side\n,,,\n\n") + ",,,\n",
    "title": "Roads from Aue to Dorf\n\n" + TABLE,
    "title-with-cells": "Roads,,,\nSource,survey,,\nFrom,2020,To,2021\n,,,\n" + TABLE,
    "title-with-a-quote": '"Roads\n' + TABLE,
    "sep-line": "sep=;\n" + rewritten(delimiter=";"),
    "comments": "# made today\n" + TABLE + "# that is all\n",
    "header-case": TABLE.replace("from,to,capacity", "FROM, To ,Capacity (veh/h)"),
    "header-on-two-lines": TABLE.replace("capacity", '"capacity\n[MW]"'),
    "source-target": TABLE.replace("from,to,capacity", "source,target,cap"),
    "tail-head": TABLE.replace("from,to", "tail,head"),
    "u-v": TABLE.replace("from,to", "u,v"),
    "rating": TABLE.replace("capacity", "s_nom"),
    "lone-source-column": TABLE.replace("road", "source"),
    "line-break-in-a-cell": TABLE.replace("main, north", 'main\n""north"",1,2'),
    "decomposed-once": TABLE.replace("Brühl,C", unicodedata.normalize("NFD", "Brühl,C")),
    "no-break-space": TABLE.replace("Aue,C", "\ufeffAue\xa0,C"),
}


@pytest.mark.parametrize("name", SAME_TABLE)
def test_the_same_table_saved_in_other_ways(save, name):
    assert arcs_of(nbflow.read(save("a.csv", SAME_TABLE[name]))) == TABLE_ARCS


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("seed", range(3))
def test_any_labels_against_the_csv_module(save, delimiter, seed):
    rng = random.Random(seed)
    words = ["".join(rng.choices('ab01 ,;|\t"\n#é𝄞', k=rng.randint(1, 9))) for _ in range(150)]
    labels = [word.strip() or "0" for word in words]
    rows = [(*rng.choices(labels, k=2), rng.randrange(10**18)) for _ in range(400)]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("from", "to", "capacity"), *rows])
    file = nbflow.read(save("a.csv", text.getvalue()), label_match="exact")
    assert arcs_of(file) == rows
    assert file.labels == tuple(dict.fromkeys(label for row in rows for label in row[:2]))


def test_labels_whose_hashes_collide_stay_apart(save, monkeypatch):
    monkeypatch.setattr(interning.secrets, "randbits", lambda bits: 0)
    rows = [("ab", "ba", 1), ("abcc", "ab", 2), ("ba", "abdd", 3), ("abccee", "abcc", 4)]
    text = "u,v,cap\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    assert arcs_of(nbflow.read(save("a.csv", text))) == rows


@pytest.mark.parametrize(
    ("ends", "labels"),
    [
        ("2,0 0,1", [0, 1, 2]),
        (f"{2**53 + 1},7 7,{2**53}", [7, 2**53, 2**53 + 1]),
        ("5,-3 0,5", [-3, 0, 5]),
        ("7,007 007,1.10 1.1,7", ["7", "007", "1.10", "1.1"]),
        ("NA,null nan,None", ["NA", "null", "nan", "None"]),
        (f"{2**64},{2**64 + 1}", [str(2**64), str(2**64 + 1)]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*is taken for")
def test_integer_labels_are_sorted_and_others_stay_text(save, ends, labels):
    file = nbflow.read(save("a.csv", "u,v\n" + ends.replace(" ", "\n")), arc_capacity=1)
    assert list(file.labels) == labels
    assert " ".join(f"{u},{v}" for u, v, _ in arcs_of(file)) == ends


@pytest.mark.parametrize(
    ("first", "second"),
    [("Aue", "AUE"), ("a b", "a\xa0 b"), ("12", "12.0"), ("100000", "1e+05"), ("St", "Ｓt.")],
)
def test_look_alike_labels_are_never_guessed(save, first, second):
    name = save("a.csv", f"u,v,cap\ns,{first},1\n{second},t,1\n")
    with pytest.raises(ValueError, match="line 3: .* looks like .*line 2.*--label-match"):
        nbflow.read(name)
    assert nbflow.read(name, label_match="exact").labels == ("s", first, second, "t")
    assert arcs_of(nbflow.read(name, label_match="loose")) == [("s", first, 1), (first, "t", 1)]


def test_whole_numbers_with_points_are_integer_labels(save):
    file = nbflow.read(save("a.csv", "u,v,cap\n3.0,1.0,2\n1.0,2.00,4\n"), sources=3)
    assert arcs_of(file) == [(3, 1, 2), (1, 2, 4)] and file.sources.tolist() == [2]


def test_terminals_by_label(save):
    name = save("a.csv", 'u,v,cap\n"Au, Ost",3,1\nAu,Ost,1\nx,X,1\n')

    def found(sources):
        file = nbflow.read(name, sources=sources, label_match="exact")
        return [file.labels[v] for v in file.sources]

    assert found("Au, Ost") == ["Au, Ost"]
    assert found("Ost,Au") == ["Ost", "Au"]
    assert found('"Au, Ost",3') == found(["Au, Ost", 3]) == ["Au, Ost", "3"]
    assert found("OST") == ["Ost"] and found("X") == ["X"] and found(np.array([3])) == ["3"]
    with pytest.raises(ValueError, match="sources: a.csv has no vertex 'x.'"):
        found("x.")


def test_columns_by_name_and_position(save):
    name = save("a.csv", "Lines\nkm,A end,B end,MW,capacity\n9,a,b,5,1\n")
    for ends in ("A end", "b_end"), (2, "3"):
        file = nbflow.read(name, from_column=ends[0], to_column=ends[1], capacity_column="mw")
        assert arcs_of(file) == [("a", "b", 5)]


@pytest.mark.parametrize("rows", ["1,2,3\n2,3,4\n", "x,y,1\nu,v,3\n", "x,y,1,\ny,z,3,\n"])
def test_a_row_of_data_is_never_taken_for_the_header(save, rows):
    places = {"from_column": 1, "to_column": 2, "capacity_column": 3}
    assert len(arcs_of(nbflow.read(save("a.csv", "a,b,c\n" + rows), **places))) == 2
    with pytest.raises(ValueError, match="line 1: this looks like data.*--no-header"):
        nbflow.read(save("a.csv", rows), **places)


def test_columns_named_by_numbers(save):
    name = save("a.csv", "0,1,2\n5,6,7\n")
    assert arcs_of(nbflow.read(name, from_column=0, to_column=1, capacity_column=2)) == [(5, 6, 7)]
    name = save("a.csv", "Plan\nfrom,to,2030,2040\n5,6,7,8\n")
    assert arcs_of(nbflow.read(name, capacity_column=2040)) == [(5, 6, 8)]


@pytest.mark.parametrize("text", ["1,2,5.5\n2,3,4", "# roads\n\n1 2 5.5\n2 3 4", "1;2;5,5\n2;3;4"])
def test_no_header(save, text):
    assert arcs_of(nbflow.read(save("a", text), header=False)) == [(1, 2, 5.5), (2, 3, 4)]
    with pytest.raises(ValueError, match="--no-header"):
        nbflow.read("a")


@pytest.mark.parametrize(
    ("given", "capacity"), [(1, 1), (2.0, 2), (0.5, 0.5), (math.inf, nbflow.INF), (2**60 + 1,) * 2]
)
def test_one_capacity_for_all(save, given, capacity):
    read = nbflow.read(save("a.csv", TABLE), arc_capacity=given).network.capacity.tolist()
    assert read == [capacity] * 4 and type(read[0]) is type(capacity)


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("from,to", "a,b", {}, "line 1: cannot tell which .*--from-column.*'a', 'b', 'capacity'"),
        ("capacity", "weight", {}, "line 1: no column holds the capacities.*'weight'"),
        ("road", "s_nom", {}, "line 1: choose between 'capacity' .* 's_nom'.*--capacity-column"),
        ("road", "to", {}, r"choose between 'to' \(column 2\) and 'to' \(column 4\)"),
        ("", "", {"capacity_column": "mw"}, "--capacity-column 'mw' is not a column"),
        ("", "", {"to_column": "from"}, "must be different columns"),
        ("Celle,3,side", "Celle", {}, "line 3: has 2 cells for 4 columns"),
        ("3,side", "3,5,side", {}, "line 3: has 5 cells for 4 columns"),
        ("3,side", "3,5,", {}, "line 3: has 5 cells for 4 columns"),
        ('1200.5,"main, north"', "1200,5,", {}, "line 3: has 4 cells, but the rows above have 5"),
        ("bridge\n", "bridge\nTotal,,13703.5,\n", {}, "line 6: a vertex is missing"),
        ("Dorf", "\xa0", {}, "line 5: a vertex is missing"),
        ("road\n", "road\n,,veh/h,\n", {}, "line 2: capacity 'veh/h' is not a number"),
        ("bridge\n", "bridge\n" + TABLE, {}, "line 6: capacity 'capacity' is not a number"),
        ("side", '"side', {}, "line 3: a quote is opened and never closed"),
        ("side", '"side" road', {}, "line 3: text follows a closing quote"),
        (TABLE, "from,to,capacity\n", {}, "line 1: has a header but no arcs"),
        ("Dorf", "D" * 1001, {}, "line 5: a label is longer than the limit"),
        (TABLE, "words\n", {}, "no table found"),
    ],
    ids=range(19),
)
def test_malformed_tables(save, old, new, options, message):
    with pytest.raises(ValueError, match=f"^a.csv.*{message}"):
        nbflow.read(save("a.csv", TABLE.replace(old, new)), **options)


def test_the_limit_on_arcs(save, monkeypatch):
    monkeypatch.setattr(arc_table, "SIZE_LIMIT", 7)
    assert len(arcs_of(nbflow.read(save("a.csv", TABLE)))) == 4
    with pytest.raises(ValueError, match="more arcs than the limit of 7"):
        nbflow.read("a.csv", undirected=True)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (VERTICES, {}),
        ("Towns\n" + rewritten(VERTICES, delimiter=";").replace(".", ","), {}),
        (VERTICES.replace("id,capacity,x,y", "Name,Cap,Lon,Lat"), {}),
        (
            VERTICES.replace("id,capacity,x,y", "town,most,e,n"),
            {"id_column": "town", "vertex_capacity_column": 2, "x_column": "e", "y_column": "n"},
        ),
    ],
    ids=range(4),
)
def test_vertex_table(save, text, options):
    vertices = save("v.csv", text)
    file = nbflow.read(
        save("a.csv", TABLE), vertices=vertices, sources="Aue", sinks="Dorf", **options
    )
    assert file.network.vertex_capacity.tolist() == [math.inf, 2, 100, math.inf]
    assert file.network.xy.tolist() == [[0, 0], [1, 1.5], [2, 0], [3, 0]]
    assert nbflow.min_cut(file.network, file.sources, file.sinks).value == 100


def test_vertex_table_with_some_vertices_or_with_more(save):
    name = save("a.csv", "from,to\n30,10\n10,20\n")
    net = nbflow.read(name, vertices=save("v.csv", f"node,cap,x,y\n20,{2**53 + 1},0,0\n")).network
    assert net.vertex_capacity.tolist() == [nbflow.INF, 2**53 + 1, nbflow.INF] and net.xy is None
    assert net.capacity.tolist() == [nbflow.INF] * 2
    file = nbflow.read(name, vertices=save("v.csv", "node,cap\n30,3\n5,9\n20,2\n10,1\n"))
    assert file.labels == (5, 10, 20, 30) and file.network.vertex_capacity.tolist() == [9, 1, 2, 3]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Celle", "Cele", "line 4: no arc touches vertex 'Cele', while others, such as 'Celle'"),
        ("Celle", "CELLE", r"line 4: 'CELLE' looks like 'Celle' \(a.csv, line 3\)"),
        ("Dorf", "Aue", "line 5: vertex 'Aue' is already listed on line 2"),
        ("100", "-100", "line 4: capacity '-100' is negative"),
        ("1.5", "north", "line 3: coordinate 'north' is not a number"),
        ("id", "town", "line 1: no column holds the vertices"),
        ("capacity", "max_capacity", "line 1: cannot tell which column holds the capacities"),
        (VERTICES, "id,size\nAue,1\n", "line 1: cannot tell which column holds the capacities"),
        (VERTICES, "id,x,y\n1,0,0\n2,1,1\n", "line 2: no arc touches vertex '1'"),
        (VERTICES, "id,cap\n", "line 1: has a header but no vertices"),
    ],
    ids=range(10),
)
def test_malformed_vertex_tables(save, old, new, message):
    with pytest.raises(ValueError, match=f"^v.csv, {message}"):
        nbflow.read(save("a.csv", TABLE), vertices=save("v.csv", VERTICES.replace(old, new)))
