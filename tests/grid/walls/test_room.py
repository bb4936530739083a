"""Fronts far longer than a batch, which no small raster has."""

from types import SimpleNamespace

import numpy as np
import pytest

from nbflow import raster_cut, verify
from nbflow.grid.walls import eddies, room
from nbflow.structures.batch_queue import new_queue


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("costs", [1, 3, 1000])
@pytest.mark.parametrize("lengthwise", [True, False])
def test_a_long_strip(lengthwise, costs, connectivity):
    cost = 1 + np.random.default_rng(0).integers(costs, size=(7, 50_000))
    place = np.indices(cost.shape)[int(lengthwise)]
    sources, sinks = place == 0, place == place.max()
    result = raster_cut(cost, sources, sinks, connectivity=connectivity)
    verify(cost, sources, sinks, result)
    assert result.method == "walls"


def test_the_front_has_room_for_four_steps_from_each_face_of_a_chunk_and_all_links():
    assert eddies._margin(SimpleNamespace(head=np.zeros(10))) > 4 * eddies._CHUNK + 10


@pytest.mark.parametrize("entries", [2**15, 2**18, 2**22])
def test_room_allows_for_the_first_row_of_each_block(entries):
    queue = new_queue(entries)
    assert not room.has_room(queue._replace(rows=queue.rows[:-1]), entries)
    assert len(room.queue_with_room(entries).rows) >= len(queue.rows)
