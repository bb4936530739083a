"""What `read` returns for a grid."""

import functools

from nbflow._base.types import IntArray
from nbflow.io.grid_cells import Grid
from nbflow.io.ground import Ground, header_transform
from nbflow.io.network_file import NetworkFile
from nbflow.raster import raster_network


class GridFile(NetworkFile):
    """A `NetworkFile` that also keeps where its grid lies, for `write`."""

    def __init__(self, grid: Grid, connectivity: int, sources: IntArray, sinks: IntArray) -> None:
        network = functools.partial(raster_network, grid.values, connectivity)
        super().__init__(network, sources, sinks, grid)
        self._ground, self._nodata = grid.ground, grid.nodata


def grid_of(file: NetworkFile) -> Grid:
    """An ESRI header, which its user may have edited, says where the grid lies if there is one."""
    assert file.cost is not None
    ground, nodata = (
        (file._ground, file._nodata) if isinstance(file, GridFile) else (Ground(), None)
    )
    if file.header:
        ground = ground._replace(transform=header_transform(file.header, len(file.cost)))
    return Grid(file.cost, file.header, ground, nodata)
