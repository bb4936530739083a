"""Fields: the connected parts of the free cells that touch both a source and a sink.

Each is a problem of its own. It has one source and one sink, in effect, if they share an outline
and each keeps to one stretch of it, or if each has an outline to itself.
"""

from typing import NamedTuple

import numpy as np

from nbflow._base.types import BoolArray, ByteArray, IntArray
from nbflow.grid.costs import Raster
from nbflow.grid.masks import FREE, MARGIN, SINK, SOURCE, Runs, connected_runs, framed, painted
from nbflow.grid.walls.shores import CELL, KIND, NEXT_KIND, SHORE, Outlines, trace_outlines


class Field(NamedTuple):
    """Its cells are numbered within its own frame."""

    top: int  # the row and column in the raster of the first cell within the frame
    left: int
    inside: BoolArray
    kinds: ByteArray  # of the same shape: a view
    touches: IntArray  # as in Outlines
    contacts: IntArray
    connectivity: int

    def window(self) -> tuple[slice, slice]:
        rows, columns = (length - 2 * MARGIN for length in self.inside.shape)
        return slice(self.top, self.top + rows), slice(self.left, self.left + columns)


def _framed_cells(cells: IntArray, columns: int) -> IntArray:
    return cells + (cells // columns) * (2 * MARGIN) + MARGIN * (columns + 2 * MARGIN + 1)


def _has_two_ends(outlines: Outlines, own: IntArray) -> bool:
    touches = [outlines.touches[outlines.firsts[i, 0] : outlines.firsts[i + 1, 0]] for i in own]
    changes = sum(np.count_nonzero(rows[:, KIND] != rows[:, NEXT_KIND]) for rows in touches)
    return (len(own), changes) in ((1, 2), (2, 0))


def _cut_out(
    kinds: ByteArray, runs: Runs, part: int, outlines: Outlines, own: IntArray, connectivity: int
) -> Field:
    width, chosen = kinds.shape[1], runs.part == part
    row, start = np.divmod(runs.start[chosen], width)
    stop = runs.stop[chosen] - row * width
    top, left = int(row[0]) - MARGIN, int(start.min()) - MARGIN
    window = kinds[top : row[-1] + 1 + MARGIN, left : stop.max() + MARGIN]
    row = (row - top) * window.shape[1] - left
    touches, contacts, shores = [], [], 0
    for i in own:
        (first_shore, first), (end_shore, end) = outlines.firsts[i : i + 2]
        touches.append(outlines.touches[first_shore:end_shore])
        contacts.append(outlines.contacts[first:end].copy())
        contacts[-1][:, SHORE] += shores - first_shore
        shores += end_shore - first_shore
    tables = np.concatenate(touches), np.concatenate(contacts)
    for table in tables:
        down, across = np.divmod(table[:, CELL], width)
        table[:, CELL] = (down - top) * window.shape[1] + across - left
    inside = painted(row + start, row + stop, window.shape)
    return Field(top, left, inside, window, *tables, connectivity)


def cell_kinds(raster: Raster) -> ByteArray:
    kinds = raster.sinks.view(np.uint8) * np.uint8(SINK)
    kinds += raster.sources.view(np.uint8) * np.uint8(SOURCE)
    kinds += raster.free.view(np.uint8)
    return framed(kinds)


def find_fields(
    raster: Raster, rims: tuple[IntArray, IntArray], most: int, windows: float
) -> list[Field] | None:
    """`rims` are the free cells next to sources, and next to sinks.

    None if a field has more than two ends, if there are over `most`, or if their bounding boxes
    would cover the raster more than `windows` times.
    """
    kinds, connectivity = cell_kinds(raster), raster.connectivity
    runs = connected_runs(kinds == FREE, connectivity, kinds)
    cells = [_framed_cells(rim, raster.free.shape[1]) for rim in rims]
    owners = [runs.parts_at(rim) for rim in cells]
    parts = np.intersect1d(owners[0], owners[1])
    if parts.size > most:
        return None
    rim = np.concatenate(cells)[np.isin(np.concatenate(owners), parts)]
    if (outlines := trace_outlines(kinds, rim, connectivity, 2 * parts.size)) is None:
        return None
    owner = runs.parts_at(outlines.touches[outlines.firsts[:-1, 0], CELL])
    fields, room = [], windows * kinds.size
    for part in parts:
        if not _has_two_ends(outlines, own := np.flatnonzero(owner == part)):
            return None
        fields.append(_cut_out(kinds, runs, part, outlines, own, connectivity))
        if (room := room - fields[-1].inside.size) < 0:
            return None
    return fields
