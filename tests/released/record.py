"""Store a release's surface, pickles and files: ``python -m tests.released.record FOLDER``.

Run it with the release first on the path. What it stored for one release is never made again.
"""

import json
import os
import pickle
import sys
from pathlib import Path

import numpy as np

import nbflow
from tests.released import surface

ARCS = [0, 0, 1, 2, 1], [1, 2, 3, 3, 2], [5, 5, 5, 3, 1], [None, 2, 4, None]
XY = [(0, 0), (1, 1), (1, -1), (2, 0)]
NAMES = ["well", "pump", "valve", "town"]
COST = np.array([[1, 1, 9, 1], [1, 9, 2, 1]])
WEST, EAST = (np.indices(COST.shape)[1] == column for column in (0, 3))
BOUNDED = {"sources": [0, 1, 2], "sinks": [3, 1], "supply": [1, 9, 1], "demand": [9, 1]}


def objects():
    plain, labelled = nbflow.Network(*ARCS), nbflow.Network(*ARCS, labels=NAMES)
    flow, raster = nbflow.max_flow(labelled, 0, 3), nbflow.raster_cut(COST, WEST, EAST)
    for name in "flow.csv", "flow.json":
        nbflow.write(name, labelled, flow)
    nbflow.write("network.max", plain, flow)
    nbflow.write("cut.asc", COST, raster)
    np.save("cost.npy", COST)
    Path("arcs.csv").write_text("from,to,capacity\nwell,pump,5\npump,town,4\n")
    found = {
        "plain": plain,
        "drawn": nbflow.Network(*ARCS, xy=XY),
        "rotated": nbflow.Network(*ARCS, rotation=[[1, 0], [0, 4, 2], [3, 4, 1], [2, 3]]),
        "labelled": labelled,
        "flow": flow,
        "cut": nbflow.min_cut(plain, 0, 3),
        "bounded flow": nbflow.max_flow(plain, **BOUNDED),
        "bounded cut": nbflow.min_cut(plain, **BOUNDED),
        "float flow": nbflow.max_flow(plain, **BOUNDED | {"supply": [0.5, 9, 1]}),
        "by label": labelled.by_label(flow),
        "paths": nbflow.flow_paths(labelled, flow),
        "raster": raster,
        "table file": nbflow.read("arcs.csv", sources="well", sinks="town"),
        "grid file": nbflow.read("cost.npy"),
        "error": nbflow.UnboundedFlowError("the flow is unbounded"),
        "functions": [getattr(nbflow, name) for name in nbflow.__all__],
    }
    os.remove("cost.npy")
    os.remove("arcs.csv")
    return found


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    flags = {command: surface.flags(*command.split()) for command in ("", "solve", "demo")}
    text = json.dumps({"names": surface.names(), "flags": flags}, indent=1)
    Path("surface.json").write_text(text + "\n")
    Path("objects.pickle").write_bytes(pickle.dumps(objects(), protocol=4))
