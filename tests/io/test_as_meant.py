"""Tables as other tools and people write them: read as meant, or with a word about the doubt.

Rows are parted by " / ". Flow goes from A to C, or from 1 to 3 if there is no C.
"""

# ruff: noqa: E501  (a case on each line)

import re

import pytest

from nbflow.io.text import source
from tests.io.meant import check

pytestmark = pytest.mark.usefixtures("either_path")

GMNS = "link_id,from_node_id,to_node_id,directed,lanes,capacity / "
LINES = "name,bus0,bus1,s_nom,"
LINKS = "name,bus0,bus1,p_nom,"
ARCS = "from,to,capacity"
PLAIN = ARCS + " / 1,2,9 / 2,3,7"
NAMED = ARCS + " / A,B,9 / B,C,7"

DIALECTS = {
    "gmns two-way": (GMNS + "1,1,2,true,1,900 / 2,3,2,false,1,700", "", 700),
    "gmns one-way": (GMNS + "1,1,2,TRUE,1,900 / 2,3,2,1,1,700", "", 0),
    "gmns lanes": (GMNS + "1,1,2,1,3,1800 / 2,2,3,1,2,1800", "", 3600),
    "gmns lanes both ways": (GMNS + "1,2,1,0,3,1800 / 2,3,2,0.0,2,1800", "", 3600),
    "gmns no lanes": (GMNS + "1,1,3,1,0, / 2,1,3,1,0,50 / 3,1,3,1,2,4", "", 8),
    "gmns blank lanes": (GMNS + "1,1,3,1,,50 / 2,1,3,1,2,4", "", (58, "'lanes'", "--lanes-column")),
    "gmns blank direction": (GMNS + "1,3,1,,1,5", "", (0, "'directed'", "--directed-column")),
    "gmns footpath": (GMNS + "1,1,3,1,1,9 / 2,1,3,0,,", "", ("line 3", "--missing-capacity")),
    "gmns footpath closed": (GMNS + "1,1,3,1,1,9 / 2,1,3,0,,NaN", "--missing-capacity 0", 9),
    "gmns counting paths": (GMNS + "1,1,2,1,3,9 / 2,3,2,0,2,9", "--arc-capacity 1", 1),
    "gmns as plain": (GMNS + "1,1,3,1,3,9", "--dialect plain", (9, "'lanes'")),
    "gmns totals": (GMNS + "1,1,3,1,3,9", "--ignore-columns lanes", 9),
    "gmns shape flag": (GMNS.replace("lanes", "dir_flag") + "1,1,3,1,-1,9", "", 9),
    "gephi": ("Source,Target,Type,Weight / B,A,Undirected,9 / B,C,Directed,7", "--capacity-column Weight", 7),
    "gephi directed": ("Source;Target;Type;cap / B;A;Directed;9 / B;C;Undirected;7", "", 0),
    "not gephi": ("source,target,type,cap / A,B,road,9 / B,C,rail,7", "", 7),
    "pypsa": (LINES + "x / L1,B,A,900,0.1 / L2,B,C,700,0.1", "", 700),
    "pypsa not doubled": (LINES + "x / L1,B,A,900,0.1 / L2,B,C,700,0.1", "--undirected", 700),
    "pypsa inactive": (LINES + "active / L1,A,C,700,True / L2,C,A,,False / L3,A,C,5,0", "", 700),
    "pypsa default": (LINES + "active / L1,C,A,700,", "", 700),
    "pypsa derated": (LINES + "s_max_pu / L1,C,A,1000,0.7 / L2,A,C,10,", "", 710),
    "pypsa circuits": (LINES + "num_parallel / L1,A,C,700,2", "", 700),
    "pypsa extendable": (LINES + "s_nom_extendable / L,A,C,7,True", "", (7, "s_nom_extendable")),
    "pypsa optimised": (LINES + "s_nom_opt,s_max_pu / L,C,A,7,20,0.5", "--capacity-column s_nom_opt", 10),
    "pypsa link": (LINKS + "length / a,A,C,10,1 / b,C,A,5,1", "", 10),
    "pypsa link back": (LINKS + "p_min_pu,p_max_pu / a,A,C,10,0,0.5 / b,C,A,8,-0.25,0.5", "", 7),
    "pypsa link losses": (LINKS + "efficiency / a,A,C,10,0.9", "", (10, "'efficiency'")),
    "buses": ("from_bus,to_bus,capacity / C,A,5", "", (0, "'from_bus'", "--undirected")),
    "buses one way": ("from_bus,to_bus,capacity / C,A,5", "--dialect plain", 0),
    "matpower": ("F_BUS,T_BUS,RATE_A,BR_STATUS / 2,1,0,1 / 3,2,7,1 / 1,3,5,0", "", 7),
    "osm one row a street": ("u,v,oneway,capacity / 1,2,True,9 / 3,2,False,7", "", 7),
    "osmnx": ("u,v,key,oneway,lanes,capacity / 1,3,0,False,2,9 / 3,1,0,False,2,9", "", 9),
    "osmnx parallel": ("u,v,oneway,cap / 1,3,no,9 / 3,1,no,9 / 1,3,no,2 / 3,1,no,2 / 1,1,no,1", "", 11),
    "osm tags": ("u,v,oneway,cap / 3,1,-1,1 / 1,3,-1,2 / 3,1,,4 / 3,1,yes,8", "", 5),
    "osm mixed": ("u,v,oneway,cap / 1,2,False,9 / 2,1,False,9 / 3,2,False,7", "", (7, "'oneway'")),
    "osm beside one-way": ("u,v,oneway,cap / 3,1,False,7 / 1,3,True,2", "", 9),
    "osmnx doubled": ("u,v,oneway,cap / 1,3,f,9 / 3,1,f,9", "--undirected", (18, "--undirected")),
    "pgrouting": ("id,source,target,capacity,reverse_capacity / 1,1,2,10,-1 / 2,3,2,-1,6", "", 6),
    "pgrouting one-way": ("source,target,capacity,reverse_capacity / 3,1,10,-1 / 1,3,-1,4", "", 0),
    "pgrouting null": ("u,v,capacity,reverse_capacity / 3,1,9, / 3,1,9,2", "", (2, "--missing-capacity")),
    "pgrouting paths": ("u,v,capacity,reverse_capacity / 3,1,9,5 / 1,3,-1,4 / 3,1,2,-1", "--arc-capacity 1", 1),
    "pgrouting undirected": ("u,v,capacity,reverse_capacity / 3,1,9,5 / 3,1,2,-1", "--undirected", 7),
    "pgrouting costs": ("source,target,cost,reverse_cost / 3,1,9,5", "--capacity-column cost", (0, "reverse_cost")),
    "own": ("kind,from,to,capacity,flow,cut / arc,A,B,9,5,0 / arc,B,C,7,5,0 / vertex,B,,5,5,1", "", 5),
    "own, of a cut": ("kind,from,to,capacity,cut / arc,A,a,inf,0 / arc,a,C,7,0 / vertex,a,,5,1", "", 5),
    "another kind": ("kind,from,to,capacity / pipe,A,B,9 / pump,B,C,7", "", 7),
}  # fmt: skip

# A column of a plain table: its cells in two rows, its option, and the values without and with it.
OTHER_COLUMNS = [
    ("oneway", "yes", "no", "directed", 0, 7),
    ("Is Directed", "WAHR", "FALSCH", "directed", 0, 7),
    ("direction", "forward", "both", "directed", 0, 7),
    ("Type", "Directed", "Undirected", "directed", 0, 7),
    ("two_way", "0", "1", "two-way", 0, 7),
    ("bidirectional", "f", "t", "two-way", 0, 7),
    ("capacity_ba", "0", "6", "reverse-capacity", 0, 6),
    ("rev_cap", "-1", "6", "reverse-capacity", 0, 6),
    ("lanes", "1", "2", "lanes", 7, 9),
    ("circuits", "3", "3", "lanes", 7, 21),
    ("derating", "0.5", "1", "derating", 7, 4.5),
    ("in_service", "True", "False", "active", 7, 0),
    ("status", "open", "Out of service", "active", 7, 0),
    ("closed", "no", "yes", "closed", 7, 0),
]

QUIET = {
    "other columns": ("name,from,to,length,capacity,surface / High St,A,B,1.5,9,tar / M,B,C,8,7,", "", 7),
    "all one-way": (ARCS + ",oneway / 1,2,9,yes / 2,3,7,yes", "", 7),
    "both ways listed": (ARCS + ",two_way / 1,3,9,1 / 3,1,9,1", "", 9),
    "all in use": (ARCS + ",status,closed,lanes / 1,3,7,ok,0,1", "", 7),
    "compass": (ARCS + ",direction / 1,2,9,N / 2,3,7,SW", "", 7),
    "total over lanes": (ARCS + ",lanes / 1,2,5400,3 / 2,3,3600,2", "", 3600),
    "lanes as capacity": ("u,v,lanes / 1,3,2", "--capacity-column lanes", 2),
    "rare names": ("from_id,to_id,cap / 1,3,2", "", 2),
    "share beside capacity": ("from,to,capacity (%),capacity (MW) / A,C,80,700", "", 700),
}  # fmt: skip

MISSING = {
    "R": (PLAIN + " / 1,NA,5 / NA,3,5", "", ("line 4", "'NA'")),
    "R, quoted": ('"from","to","capacity" / "ZA","BW",9 / "ZA",NA,5', "", ("line 3", "NA")),
    "look-up": (NAMED + " / A,#N/A,5 / #N/A,C,5", "", ("line 4", "#N/A")),
    "look-up first": (NAMED + " / #N/A,C,#N/A", "--missing-capacity 1", ("line 4", "#N/A")),
    "SQL": (NAMED + " / A,NULL,5", "", "'NULL'"),
    "dump": (NAMED + " / \\N,C,5", "", "missing"),
    "pandas": (ARCS + " / 1.0,3.0,5 / 1.0,nan,5", "", "'nan'"),
    "dash": (NAMED + " / A,-,5", "", "'-'"),
    "a stand-in": (PLAIN + " / 1,-9999,5 / -9999,3,5", "", (12, "-9999")),
    "among names": (NAMED + " / A,None,5 / None,C,5", "", (12, "'None'", "--label-match exact")),
    "Namibia": (ARCS + " / ZA,NA,9 / NA,AO,7", "--sources ZA --sinks AO", 7),
    "Namibia, quoted": ('"u","v","cap" / "ZA","NA",9 / "NA","AO",7', "--sources ZA --sinks AO", 7),
    "a name after all": (PLAIN + " / 1,NA,5 / NA,3,5", "--label-match exact", 12),
    **{
        f"capacity {word}": (f"{ARCS} / 1,2,{word} / 2,3,7.5", "--missing-capacity inf", 7.5)
        for word in ["", "NA", "NaN", "nan", "NULL", "None", "<NA>", "#N/A", "\\N", "n.a."]
    },
    "capacity not said": (ARCS + " / 1,3,NULL", "", ("'capacity'", "--missing-capacity")),
    "a failed formula": (ARCS + " / 1,3,#REF!", "--missing-capacity 0", "not a number"),
}

SPELLINGS = {
    "floats": (",source,target,capacity / 0,1,2.0,9 / 1,2,3.0,7", "", 7),
    "exponent": (ARCS + " / 1,1e+05,9 / 100000,3,7", "", 7),
    "thousands or not": ("u;v;cap / 1;2.000;9 / 2;3;7", "", "--label-match"),
    "rounded": (ARCS + " / 1,1.23457E+11,9 / 1.23457E+11,3,7", "", (7, "1.23457E+11")),
    "padded throughout": (ARCS + " / 01,02,9 / 02,03,7", "--sources 1 --sinks 3", 7),
    "primes": (ARCS + " / A,A',9 / A',A'',8 / A'',C,7", "", 7),
    "sections": (ARCS + " / A,1.1,9 / 1.1,1.10,8 / 1.10,1.01,8 / 1.01,1-1,8 / 1-1,C,7", "", 7),
    "signs": (ARCS + " / 1,-2,9 / -2,2,8 / 2,3,7", "", 7),
}
ALIKE = [
    ("02", "2"),
    ("bus_007", "bus7"),
    ("King’s Cross", "King's Cross"),
    ("Zürich", "Zurich"),
    ("St. Ives", "St Ives"),
    ("Baden–Ost", "Baden-Ost"),
    ('"1,200"', "1200"),
    ("'12", "12"),
]

SHAPES = {
    "R's row names": ('"from" "to" "capacity" / "1" "A" "B" 9 / "4" "B" "C" 7', "", 7),
    "row names and commas": ('"from","to","capacity" / "1","A","B",9 / "2","B","C",7', "", 7),
    "bare row names": ("from\tto\tcapacity / 1\tA\tB\t9 / 2\tB\tC\t7", "", (7, "row name")),
    "decimal commas": (ARCS + " / 1,2,9,5 / 2,3,7,5", "", "has 4 cells"),
    "an unnamed last column": ("from to capacity / 5 2 9 1 / 2 3 7 1", "", "has 4 cells"),
    "short row": (ARCS + ",note / A,B,9,bridge / B,C,7", "", 7),
    "short first row": (ARCS + ",note / A,B,9 / B,C,7,bridge", "", 7),
    "short among numbers": (ARCS + ",km / A,B,9,5 / B,C,7", "", (7, "line 3", "'km'")),
    "short between blanks": ("from to capacity km / A B 9 5 / B C 7", "", "has 3 cells"),
    "comment": (ARCS + " / A,B,9 / # north side, checked in May, by hand / B,C,7", "", 7),
    "long comment": (ARCS + " / A,B,9 / # a, b, c, d, e / #north side, b, / B,C,7", "", 7),
    "numbered with hashes": (ARCS + " / A,#1,9 / #1,#2 east,8 / #2 east,C,7", "", 7),
    "row commented out": ("id," + ARCS + " / a,A,C,9 / #b,A,C,1", "", (10, "line 3", "'#'")),
    "header sorted down": ("A,C,1 / " + NAMED, "", (7, "line 1", "above the header")),
    "no header": ("A,B / B,C / A,C", "--from-column 1 --to-column 2 --arc-capacity 1", (1, "--no-header")),
    "no header, said": ("A,B / B,C / A,C", "--no-header --arc-capacity 1", 2),
    "loading": ("from,to,max_mw,capacity % / A,C,700,60", "", (60, "capacity %", "--capacity-column")),
    "matrix": ("0,3,2,0 / 0,0,1,2 / 0,0,0,3 / 0,0,0,0", "--no-header", "matrix"),
    "row numbers first": ("0,1,2,9 / 1,2,3,7 / 2,3,4,7", "--no-header", (3, "4 columns", "--from-column")),
    "a last column of words": ("1,2,9,a / 2,3,7,b", "--no-header", 7),
    "counts first": ("4 3 / 1 4 / 1 2 / 2 3", "--no-header --arc-capacity 1", (2, "line 1")),
    "said to be undirected": ("% sym weighted / 3 1 5", "--no-header", (0, "--undirected")),
    "semicolons at the end": ("from to capacity; / 1 2 9; / 2 3 7 ;", "", 7),
    "other comments": (ARCS + " / A,B,9 / % a, b, c / // checked / B,C,7,# a bridge", "", 7),
    "remarks between blanks": ("u v cap / 1 2 9 # a ford / % no more fords / 2 3 7", "", 7),
    "printed by pandas": ("  from to  capacity / 0    A  B    9 / 1    B  C    7", "", (7, "row name")),
    "an arc from u to v": ("u,v / A,u / v,C / A,C", "--arc-capacity 1", (1, "--no-header")),
    "a vertex called source": ("source,target / A,source / source,C", "--arc-capacity 1", 1),
    "totals": ("id," + ARCS + " / a,1,1,9 / b,0,2,7 / Total,1,3,16", "", (16, "line 4", "'Total'")),
    "units": (ARCS + ",unit / 1,2,9,GW / 2,3,700,MW", "", (9, "'unit'")),
    "years": (ARCS + ",year / 1,3,9,2030 / 1,3,7,2040", "", (16, "'year'")),
    "years of building": (ARCS + ",year / 1,2,9,1970 / 2,3,7,1984", "", 7),
    "lower bounds": (ARCS + ",min_flow / 1,3,9,2", "", (9, "'min_flow'")),
    "doubled": (ARCS + " / 1,3,9 / 3,1,9", "--undirected", (18, "--undirected")),
}  # fmt: skip

# The table of arcs, that of vertices, further options, and the outcome.
IDS = "from_node_id,to_node_id,capacity / 1,2,9 / 2,3,7"
VERTICES = {
    "unusual name": (NAMED, "id,x,y,throughput / A,0,0,99 / B,1,0,5 / C,2,0,99", "", (7, "'throughput'", "--vertex-capacity-column")),
    "named as for arcs": (NAMED.replace("capacity", "limit"), "id,x,y,limit / B,1,0,5", "--capacity-column limit", (7, "'limit'")),
    "named": (NAMED, "id,x,y,limit / B,1,0,5", "--vertex-capacity-column limit", 5),
    "osmnx nodes": (PLAIN, "osmid,y,x,street_count,highway / 2,1,0,3,stop", "", 7),
    "gephi nodes": (NAMED, "Id,Label / A,north / B,middle / C,south / D,apart", "", 7),
    "row numbers as id": (IDS, "id,node_id,capacity / 1,2,5 / 2,3,99 / 3,1,99", "", 5),
    "either could be": (PLAIN, "id,node,capacity / 1,2,5 / 2,3,99 / 3,1,99", "", (7, "'node'", "--id-column")),
    "an unusual rival": (PLAIN, "id,stop,capacity / 1,2,5 / 2,3,99 / 3,1,99", "", (7, "'stop'", "--id-column")),
    "names, not numbers": (NAMED, "id,name,capacity / 1,B,5", "", 5),
    "R's NA": (NAMED, '"","id","capacity" / "1","A",NA / "2","B",5 / "3","C",NA', "", 5),
    "R's row numbers": (PLAIN, '"","id","capacity" / "1",2,5 / "2",3,NA / "3",1,NA', "", 5),
    "a Series": (NAMED, ",capacity / B,5", "", 5),
    "saved twice": (NAMED, "Unnamed: 0,capacity / B,5", "", 5),
    "R's row names": (NAMED, '"capacity" / "B" 5', "", 5),
    "an index is no id": (PLAIN, ",stop,capacity / 1,2,5 / 2,3,9", "", "--id-column"),
    "no header": (NAMED, "B,5 / A,", "--id-column 1 --vertex-capacity-column 2", 5),
    "float ids": (PLAIN, "id,capacity / 2.0,5", "", 5),
    "padded ids": (PLAIN, "id,capacity / 02,5", "", "--label-match loose"),
    "padded, matched": (PLAIN, "id,capacity / 02,5", "--label-match loose", 5),
    "listed Namibia": (ARCS + " / A,NA,9 / NA,C,7", "id,capacity / NA,5", "", 5),
    "with units": (NAMED, "id,x,y,limit / B,1,0,5 MW", "", (7, "'limit'")),
    "in another unit": (NAMED.replace("capacity", "cap (MW)"), "id,cap (kW) / B,5", "", (5, "kW")),
    "a blank left off": (NAMED, "id,capacity / A / B,5", "", (5, "line 2")),
    "totals": (NAMED, "id,demand / A,-9 / B, / C,4 / Total,4", "", (4, "'Total'")),
    "no capacity at all": ("u,v / A,C", "id,supply / A,5", "", (5, "--capacity-column")),
    "out of service": (NAMED, "id,capacity,in_service / B,5,False", "", (5, "'in_service'")),
    "blank stays unbounded": (NAMED, "id,capacity / B,", "--missing-capacity 0", 7),
    "supply of a source": (NAMED, "id,supply / A,2 / B,3", "", 2),
    "a source without": (NAMED, "id,supply / B,3", "", 7),
    "named amounts": (NAMED, "id,mw,load / A,6, / C,,4", "--supply-column mw --demand-column load", 4),
}  # fmt: skip


def saved(save, name, rows):
    return save(name, rows.replace(" / ", "\n") + "\n")


def check_table(save, rows, options, expected):
    ends = "--sources A --sinks C" if re.search(r"\bC\b", rows) else "--sources 1 --sinks 3"
    ends = "" if "--sources" in options else ends
    check(f"{saved(save, 'e.csv', rows)} {ends} {options}", expected)


TABLES = {
    f"{kind}: {name}": case
    for kind, cases in dict(
        dialect=DIALECTS, quiet=QUIET, missing=MISSING, spelling=SPELLINGS, shape=SHAPES
    ).items()
    for name, case in cases.items()
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_of_arcs(save, name):
    check_table(save, *TABLES[name])


@pytest.mark.parametrize(("name", "first", "second", "option", "without", "given"), OTHER_COLUMNS)
def test_a_column_that_matters_is_named_with_its_option(
    save, name, first, second, option, without, given
):
    last = "2,3" if without else "3,2"
    rows, flag = f"{ARCS},{name} / 1,2,9,{first} / {last},7,{second}", f"--{option}-column"
    ends = "--sources 1 --sinks 3"
    check_table(save, rows, ends, (without, repr(name), flag))
    check_table(save, rows, f"{ends} {flag} '{name}'", given)
    check_table(save, rows, f"{ends} --ignore-columns '{name}'", without)


@pytest.mark.parametrize(("first", "second"), ALIKE)
def test_one_id_spelled_in_two_ways(save, first, second):
    rows = f"{ARCS} / A,{first},9 / {second},C,7"
    check_table(save, rows, "", (0, "line 3", repr(second), "--label-match loose"))
    check_table(save, rows, "--label-match loose", 7)
    check_table(save, rows, "--label-match exact", 0)


def test_a_file_cut_short_in_its_last_row(save):
    name = save("e.csv", "from,to,capacity,note\nA,B,900,bridge\nB,C,7")
    check(f"{name} --sources A --sinks C", (7, "line 3", "3 of 4 columns"))


def test_doubts_far_down_a_long_table(save, monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 2**12)
    rows = ARCS + ",active" + "".join(f" / v{i},v{i + 1},9,1" for i in range(3000))
    check_table(save, rows, "--sources v0 --sinks v9", 9)
    check_table(save, rows + " / v07,x,1,1", "--sources v0 --sinks v9", (9, "line 3002", "'v7'"))
    check_table(save, rows + " / v7,x,1,0", "--sources v0 --sinks v9", (9, "line 3002", "active"))


@pytest.mark.parametrize("name", VERTICES)
def test_tables_of_vertices(save, name):
    arcs, vertices, options, expected = VERTICES[name]
    check_table(save, arcs, f"--vertices {saved(save, 'v.csv', vertices)} {options}", expected)


@pytest.mark.parametrize(
    ("vertices", "terminals", "value"),
    [
        ("id,supply,demand / A,5, / B,1,0 / C,NA,20", "", 6),
        ("id,demand / A,-5 / C,4", "", 4),
        ("id,supply / A,3 / C,-4", "", 3),
        ("id,supply,demand / A,20,10 / C,0,20", "", 17),
        ("id,supply,demand,capacity / A,5,,2 / C,,20,", "", 2),
        ("id,supply / A,5 / C,9", "--sinks C", 5),
        ("id,supply,demand / A,5, / B,,3 / C,,1", "--sinks B", 3),
        ("id,supply,demand / A,5, / C,,20", "--sources B", 7),
        ("id,supply / A,5", "", "names no sinks"),
    ],
)
def test_vertices_that_supply_or_demand_are_the_terminals(save, vertices, terminals, value):
    files = saved(save, "e.csv", NAMED), saved(save, "v.csv", vertices)
    check("{} --vertices {} ".format(*files) + terminals, value)
