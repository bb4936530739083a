"""One small file of each format, and a way to compare what is read with what was meant."""

import io

import numpy as np

DIMACS = """c a diamond
p max 4 5
n 1 s
n 4 t
a 1 2 4
a 1 3 2
a 2 3 1
a 2 4 2
a 3 4 30
"""
DIMACS_ARCS = [(1, 2, 4), (1, 3, 2), (2, 3, 1), (2, 4, 2), (3, 4, 30)]

TNTP = """<NUMBER OF ZONES> 3
<NUMBER OF NODES> 4
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 4
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\t;
\t1\t2\t10.5\t1\t;
\t2\t3\t10\t1\t;
\t1\t4\t2.25\t1\t;
\t4\t3\t7\t1\t;
"""
TNTP_ARCS = [(1, 2, 10.5), (2, 3, 10), (1, 4, 2.25), (4, 3, 7)]

TABLE = """from,to,capacity,road
Aue,Brühl,1200.5,"main, north"
Brühl,Celle,3,side
Aue,Celle,2500,old
Celle,Dorf,10000,bridge
"""
TABLE_ARCS = [
    ("Aue", "Brühl", 1200.5),
    ("Brühl", "Celle", 3),
    ("Aue", "Celle", 2500),
    ("Celle", "Dorf", 10000),
]

VERTICES = """id,capacity,x,y
Aue,,0,0
Brühl,2,1,1.5
Celle,100,2,0
Dorf,inf,3,0
"""

GMNS = """link_id,from_node_id,to_node_id,directed,lanes,capacity,allowed_uses
1,1,2,true,2,900,auto
2,3,2,false,1,700,auto
3,1,3,false,,,walk
"""

PYPSA_LINKS = """name,bus0,bus1,p_nom,p_min_pu,p_max_pu,active
north,A,B,100,0,0.8,True
south,C,B,100,-0.5,1,True
spare,A,C,100,,,False
"""

OWN_TABLE = """kind,from,to,capacity,flow,cut
arc,A,'=B,9,5,0
arc,'=B,a,inf,5,0
vertex,'=B,,5,5,1
supply,A,,8,5,0
demand,a,,6,5,0
"""

EDGELIST = """# written by NetworkX
1 2 {'capacity': 9, 'name': 'High St, {north}'}
2 3 {'capacity': np.float64(7.5), 'lanes': 1, 'ref': [1, 2]}
1 3 {'capacity': 1}
"""

MATRIX_MARKET = """%%MatrixMarket matrix coordinate real symmetric
% a path
4 4 3
2 1 9
3 2 7.5
4 3 8
"""

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="edge" attr.name="capacity" attr.type="int"><default>4</default></key>
<key id="n" for="node" attr.name="capacity" attr.type="double"/>
<graph edgedefault="undirected">
<node id="a"/><node id="b"><data key="n">5.5</data></node><node id="c"/><node id="lone"/>
<edge source="b" target="a"><data key="c">9</data></edge>
<edge source="b" target="c"/><edge source="c" target="b"/>
</graph></graphml>
"""

# Bus 10 can supply 80; 20 has a negative load, and 50 is isolated. 30 and 40 demand 60 and 45.5.
MATPOWER = """function mpc = five
mpc.version = '2';
mpc.baseMVA = 100;
%% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	10	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	20	1	-5	0	0	0	1	1	0	230	1	1.1	0.9;
	40	1	45.5	0	0	0	1	1	0	230	1	1.1	0.9;
	30	2	60	0	0	0	1	1	0	230	1	1.1	0.9;
	50	4	70	0	0	0	1	1	0	230	1	1.1	0.9;
];
mpc.gen = [
	10	0	0	9	-9	1	100	1	50	0;
	10	0	0	9	-9	1	100	1	30	0;
	30	0	0	9	-9	1	100	0	99	0;
	50	0	0	9	-9	1	100	1	99	0;
];
mpc.branch = [
	20	10	0	0.1	0	0	0	0	0	0	1	-360	360;
	30	20	0	0.1	0	40	45	50	0	0	1	-360	360;
	20	40	0	0.1	0	25	30	90	0	0	1	-360	360;
	10	40	0	0.1	0	99	99	99	0	0	0	-360	360;
	50	40	0	0.1	0	99	99	99	0	0	1	-360	360;
];
"""

ESRI = """ncols 4
nrows 3
xllcorner 100.5
yllcorner 200
cellsize 10
NODATA_value -1
9 5 2 9
9 -1 7 9
9 3 8 9
"""
CELLS = [[9, 5, 2, 9], [9, 0, 7, 9], [9, 3, 8, 9]]


def npy(array, **options):
    data = io.BytesIO()
    np.save(data, array, **options)
    return data.getvalue()


def arcs_of(file):
    net, labels = file.network, file.labels
    rows = zip(net.tail.tolist(), net.head.tolist(), net.capacity.tolist(), strict=True)
    return [(labels[u], labels[v], capacity) for u, v, capacity in rows]
