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
