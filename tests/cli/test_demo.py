"""`nbflow demo`."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

import nbflow
from nbflow.cli.terrain import terrain
from nbflow.raster import raster_network
from tests.support.case import Case
from tests.support.oracle import true_value


@pytest.mark.parametrize(("size", "seed"), [(100, 0), (333, 1), (1000, 2)])
def test_the_value_is_the_oracles(run, size, seed):
    status, out, err = run(f"demo --size {size} --seed {seed} --json")
    cost, fed, drained = terrain(size, seed)
    net = raster_network(np.where(fed | drained, nbflow.INF, cost))
    ends = np.flatnonzero(fed), np.flatnonzero(drained)
    case = Case(net.tail, net.head, net.capacity, net.vertex_capacity, *ends, None)
    report = json.loads(out)
    assert (status, err, report["verified"]) == (0, "", True)
    assert report["value"] == true_value(case) > 0 and size <= report["vertices"] < 1.1 * size
    assert (report["arcs"], report["method"]) == (len(net.tail), "walls")


def test_the_summary_and_the_picture(run):
    status, out, _ = run("demo -n 4e3 --plot demo.png")
    assert status == 0 and "4,000 vertices" in out and "verified" in out
    assert Path("demo.png").read_bytes().startswith(b"\x89PNG")


def test_a_wrong_answer_is_not_called_verified(run, monkeypatch):
    def off_by_one(*arguments, solve=nbflow.raster_cut, **options):
        result = solve(*arguments, **options)
        return dataclasses.replace(result, value=result.value + 1)

    monkeypatch.setattr(nbflow, "raster_cut", off_by_one)
    with pytest.raises(AssertionError, match="fails its proof"):
        run("demo --size 400")
