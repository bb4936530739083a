"""MATPOWER cases: the matrices `bus`, `gen` and `branch` of a MATLAB file, which is never run."""

import dataclasses
import re

import numpy as np

from nbflow.inputs.tables.assembly import VertexSheet
from nbflow.inputs.tables.quantities import first_true
from nbflow.inputs.tables.table_options import TableOptions
from nbflow.io.formats.matpower_syntax import PowerCase
from nbflow.io.loading import Loaded, load_sheets
from nbflow.io.options import Options
from nbflow.io.text.source import Source

MATPOWER_SIGN = re.compile(rb"^[ \t]*(mpc\.(version|bus)|(mpc\.)?baseMVA)[ \t]*=", re.M)

_ISOLATED = 4  # the type of a bus that is out of service, with all that is on it


def read_matpower(source: Source, options: Options, vertices: list[VertexSheet]) -> Loaded:
    case = PowerCase(source)
    bus, gen, branch = (case.matrix(name).columns for name in ("bus", "gen", "branch"))
    numbers = bus["BUS_I"]
    whole = (numbers == np.floor(numbers)) & (np.abs(numbers) < 2**53)
    if (row := first_true(~whole)) is not None:
        raise source.error("a bus number must be a whole number", case.matrix("bus").lines[row])
    alive = bus["BUS_TYPE"] != _ISOLATED
    at, tail, head = (
        case.buses(name, column)
        for name, column in (("gen", "GEN_BUS"), ("branch", "F_BUS"), ("branch", "T_BUS"))
    )
    output = np.where((gen["GEN_STATUS"] > 0) & alive[at], np.maximum(gen["PMAX"], 0), 0)
    load = np.where(alive, bus["PD"], 0)
    buses = case.sheet(
        "bus",
        bus=numbers,
        supply=np.bincount(at, output, len(numbers)) + np.maximum(-load, 0),
        demand=np.maximum(load, 0),
    )
    branches = case.sheet(
        "branch",
        fbus=branch["F_BUS"],
        tbus=branch["T_BUS"],
        **{f"rate{letter}": branch[f"RATE_{letter}"] for letter in "ABC"},
        status=(branch["BR_STATUS"] > 0) & alive[tail] & alive[head],
    )
    if "dcline" in case.matrices and (on := case.matrix("dcline").columns["BR_STATUS"] > 0).any():
        branches.note(f"the {np.count_nonzero(on):,} lines of 'dcline' are left out")
    branches.notes += case.notes
    own = VertexSheet(buses, TableOptions(), asked_for=False)
    options = dataclasses.replace(options, dialect="matpower")
    loaded = load_sheets(branches, [own, *vertices], options)
    told = "vertices 'bus', supply 'supply', demand 'demand'"
    return loaded._replace(reading=loaded.reading.replace(told, "supply 'Pmax', demand 'Pd'"))
