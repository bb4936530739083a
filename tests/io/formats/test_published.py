"""MATPOWER cases, TNTP as its collection has it, Matrix Market, and NetworkX's files."""

# ruff: noqa: E501  (a case on each line)

import math
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import nbflow
from tests.io.meant import check
from tests.io.samples import EDGELIST, GRAPHML, MATPOWER, MATRIX_MARKET, TNTP, arcs_of

pytestmark = pytest.mark.usefixtures("either_path")


def test_matpower(save):
    file = pickle.loads(pickle.dumps(nbflow.read(save("case", MATPOWER))))
    assert list(file.labels) == [10, 20, 30, 40, 50]
    links = [(20, 10, nbflow.INF), (30, 20, 40), (20, 40, 25), (10, 40, 0), (50, 40, 0)]
    assert arcs_of(file) == links + [(v, u, c) for u, v, c in links]
    assert (file.sources.tolist(), file.supply.tolist()) == ([0, 1], [80, 5])
    assert (file.sinks.tolist(), file.demand.tolist()) == ([2, 3], [60, 45.5])
    assert "supply 'Pmax', demand 'Pd'" in file.reading
    with pytest.raises(ValueError, match="cannot hold a supply"):
        nbflow.write("case.max", file)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (MATPOWER, "--capacity-column rateC", 85),
        (MATPOWER, "--sinks 40", 25),
        (MATPOWER.replace("45.5", "41/2"), "", 60.5),
        (MATPOWER.replace("mpc.", ""), "", 65),
        (MATPOWER.replace("\t", ", ").replace("\n, ", "\n").replace(";\n", "\n"), "", 65),
        (MATPOWER.replace(";\n\t", "; ").replace("\t230", " ... kV\n 400/sqrt(3)"), "", 65),
        (MATPOWER.replace("\t30\t20", "%\t30\t20"), "", 25),
        (MATPOWER + "%{\nmpc.gen = [];\n%}\nmpc.bus_name = {\n'a; b';\n};\n", "", 65),
        (MATPOWER + "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / 1e1;\n", "", 10.55),
        (MATPOWER + "pf = 0.5;\nmpc.bus(:, 3) = mpc.bus(:, 3) * pf;\n", "", 52.75),
        (MATPOWER + "mpc.branch(:, [BR_R BR_X]) = f(1);\n", "", 65),
        (MATPOWER + "mpc.branch(2, RATE_A) = 1;\n", "", (65, "line 25", "is not run")),
        (MATPOWER + "mpc.gen(1, :) = [];\n", "", (65, "is not run")),
        (MATPOWER + "mpc = scale_load(2, mpc);\n", "", (65, "is not run")),
        (MATPOWER + "if a\nmpc.bus(:, PD) = mpc.bus(:, PD) / 9;\nend\n", "", (65, "is not run")),
        (MATPOWER + "mpc.dcline = [\n10 40 1 0 0 0 0 1 1 0 50;\n];\n", "", (65, "dcline")),
        (MATPOWER.replace("\t50\t40", "\t60\t40"), "", "line 23: F_BUS 60 is not in"),
        (MATPOWER.replace("\t50\t4\t", "\t40\t4\t"), "", "is not in the matrix 'bus'"),
        (MATPOWER.replace("45.5\t0", "45.5"), "", "line 8: a row of 'bus' has 12 numbers"),
        (MATPOWER.replace("45.5", "2*x"), "", "line 8: PD '2*x' is not a number"),
        (MATPOWER.replace("\t25\t", "\t-25\t"), "", "line 21: capacity '-25' is negative"),
        (MATPOWER.replace("mpc.gen", "mpc.plants"), "", "has no matrix 'gen'"),
        (MATPOWER[:-4], "", "line 18: the matrix 'branch' is never closed"),
    ],
    ids=range(23),
)
def test_matpower_as_people_write_it(save, text, options, expected):
    check(f"{save('case.m', text)} {options}", expected)


def test_matpower_with_coordinates(save):
    places = save(
        "v.csv", "bus,lon,lat\n" + "".join(f"{v}0,{v},{v * v}\n" for v in range(5, 0, -1))
    )
    file = nbflow.read(save("case.m", MATPOWER), vertices=places)
    assert file.network.xy[:2].tolist() == [[1, 1], [2, 4]] and file.supply.tolist() == [80, 5]


SPARSE = "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n709 705 9 ;\n705 701 7 ;\n"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (SPARSE, "--sources 709 --sinks 701", 7),
        (SPARSE.replace("701", "0"), "--sources 709 --sinks 0", 7),
        ("<FIRST THRU NODE> 706\n" + SPARSE, "--sources 709 --sinks 701", 0),
        (SPARSE, "--sources 709 --sinks 701 --vertices v.csv", 4),
        (TNTP.replace("<FIRST THRU NODE> 4\n", ""), "--sources 1 --sinks 3", (12.25, "THRU")),
        (TNTP.replace("init_node\tterm_node", "To\tFrom"), "--sources 3 --sinks 1", 2.25),
        (TNTP.replace("capacity\tlength", "Free time\tCapacity (veh/h)"), "--sources 1 --sinks 3", 1),
        (TNTP.replace("~", "~ links run from a node to one, with a capacity\n~~"), "--sources 1 --sinks 3", 2.25),
        (TNTP, "--vertices zones.csv", 2.25),
        (TNTP, "--vertices v.csv", "has no vertex '705'"),
    ],
    ids=range(10),
)  # fmt: skip
def test_tntp_in_the_wild(save, text, options, expected):
    save("v.csv", "node,capacity\n705,4\n")
    save("zones.csv", "node,supply,demand\n1,9,\n3,,9\n")
    check(f"{save('a.tntp', text)} {options}", expected)


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("Node \tX \tY \t;\n", "{} \t{} \t \t{} \t \t; \n", {}),
        ("node\tX\tY\t;\n", "\t{}\t{}\t{}\t;\n", {}),
        ("~\tnode\tX\tY\t;\n", "{}   {}   {};\n", {}),
        ("Node X Y ;\n", "{}\t{}\t{}\n", {}),
        ("Node X Y\n", "{} {} {};\n", {}),
        ("", "{} {} {}\n", {}),
        ("", "{}\t{}\t{}\t;\n", {}),
        ("", "{} \t{} \t\t{};\n", {}),
        ("", "{} {} {}\n", {"id_column": 1, "x_column": 2, "y_column": 3}),
    ],
)
def test_tntp_node_files(save, header, row, options):
    places = [[10.5, 20], [11, 21], [12, -20], [13, 5], [0, 0]]  # the last node has no link
    nodes = save("n.tntp", header + "".join(row.format(v + 1, *p) for v, p in enumerate(places)))
    assert nbflow.read(save("a.tntp", TNTP), vertices=nodes, **options).network.xy.tolist() == places[:4]  # fmt: skip


@pytest.mark.parametrize("symmetric", [False, True])
def test_matrix_market_against_scipy(save, symmetric):
    matrix = np.random.default_rng(0).integers(9, size=(7, 7)) * (1 - np.eye(7, dtype=int))
    matrix = matrix + matrix.T if symmetric else matrix
    scipy.io.mmwrite(save("a.mtx", ""), scipy.sparse.coo_matrix(matrix))
    expected = [(u + 1, v + 1, matrix[u, v]) for u, v in np.argwhere(matrix)]
    assert sorted(arcs_of(nbflow.read("a.mtx"))) == expected


PATTERN = "%%MatrixMarket matrix coordinate pattern general\n4 4 1\n1 4\n"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (MATRIX_MARKET, "--no-header", 7.5),
        (PATTERN, "--arc-capacity 2", 2),
        (PATTERN, "", "--arc-capacity"),
        (MATRIX_MARKET.replace("coordinate", "array"), "", "Matrix Market"),
        (MATRIX_MARKET.replace("4 4 3", "4 5 3"), "", "square"),
        (MATRIX_MARKET.replace("4 4 3", "4 4 4"), "", "declares 4 arcs"),
        (MATRIX_MARKET.replace("7.5", "7 5"), "", "line 5: an entry has too many"),
    ],
    ids=range(7),
)
def test_matrix_market(save, text, options, expected):
    check(f"{save('a.csv', text)} --sources 1 --sinks 4 {options}", expected)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (EDGELIST, "", 8.5),
        (EDGELIST, "--no-header", 8.5),
        (EDGELIST.replace("1 3 ", "3,1,"), "--undirected", 8.5),
        (EDGELIST.replace("'capacity'", "'weight'"), "", "--capacity-column"),
        (EDGELIST.replace("'capacity'", "'weight'"), "--capacity-column weight", 8.5),
        (EDGELIST.replace("np.float64(7.5)", "inf"), "", 10),
        (EDGELIST + "2 3 {}\n", "", (10, "1 of the edges", "--missing-capacity")),
        (EDGELIST + "2 3 {}\n", "--missing-capacity 0", 8.5),
        ("1,New York,{'capacity': 9}\nNew York,3,{'capacity': 7}\n", "", 7),
        (EDGELIST + "2 3 4\n", "", "line 5: expected two nodes and a dict"),
        (EDGELIST.replace(": 9", ": exit(9)"), "", "line 2: capacity 'exit(9)' is not a number"),
    ],
    ids=range(11),
)
def test_edge_lists(save, text, options, expected):
    check(f"{save('a.csv', text)} --sources 1 --sinks 3 {options}", expected)


def test_an_edge_list_of_tuples(save):
    graph = nx.grid_2d_graph(2, 2)
    nx.write_edgelist(graph, save("a", ""))
    expected = [(str(u), str(v), 1) for u, v in graph.edges]
    assert arcs_of(nbflow.read("a", arc_capacity=1)) == expected


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (GRAPHML, "", 5.5),
        (GRAPHML.replace("5.5", "20"), "", 8),
        (GRAPHML.replace("undirected", "directed"), "", 0),
        (GRAPHML.replace("<default>4</default>", ""), "", (5.5, "--missing-capacity")),
        (GRAPHML.replace('"node" attr.name="capacity"', '"node" attr.name="limit"'), "", (8, "limit")),
        (GRAPHML.replace('"node" attr.name="capacity"', '"node" attr.name="w"'), "--vertex-capacity-column w", 5.5),
        (GRAPHML.replace(">9<", ">-9<"), "", "edge 'a' to 'b': capacity '-9' is negative"),
        (GRAPHML.replace('"c"/><edge', '"c" directed="true"/><edge'), "", "cannot be read as GraphML"),
        (GRAPHML[:-20], "", "cannot be read as GraphML"),
        (GRAPHML.replace("?>", '?><!DOCTYPE g [<!ENTITY a "b">]>'), "", "entities"),
        ('<?xml version="1.0"?><osm/>', "", "GraphML"),
    ],
    ids=range(11),
)  # fmt: skip
def test_graphml(save, text, options, expected):
    check(f"{save('a.xml', text)} --sources a --sinks c {options}", expected)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_graphml_against_from_networkx(save, kind):
    rng, graph = np.random.default_rng(1), kind()
    for u, v, capacity in rng.integers(1, 12, size=(50, 3)).tolist():
        graph.add_edge(100 + u, 100 + v, capacity=capacity)
    nx.set_node_attributes(graph, {v: {"x": v, "y": v * v % 7} for v in graph})
    graph.nodes[105]["capacity"] = 2
    expected = nbflow.min_cut(nbflow.Network.from_networkx(graph), 101, 109, by="label").value
    for *_, data in graph.edges(data=True):  # OSMnx saves every attribute as text
        data["capacity"] = str(data["capacity"])
    nx.write_graphml(graph, save("a.graphml", ""))
    check("a.graphml --sources 101 --sinks 109", expected)
    net = nbflow.read("a.graphml").network
    assert net.xy[0].tolist() == [101, 2] and 0 < expected < math.inf
