"""Exact maximum flow and minimum cut in planar networks with arc and vertex capacities.

The public interface is the names in ``__all__``, `nbflow.jit`, and the drop-ins
`nbflow.compat.scipy` and `nbflow.compat.networkx`. Every other module is private.

`INF`, the largest int64, is the capacity that means "unbounded".

Examples
--------
>>> import nbflow
>>> net = nbflow.Network([0, 0, 1, 2], [1, 2, 3, 3], 5, [nbflow.INF, 2, 4, nbflow.INF])
>>> nbflow.min_cut(net, 0, 3).cut_vertices.tolist()
[1, 2]
"""

from nbflow._base.types import INF
from nbflow._errors import NotPlanarError, UnboundedFlowError
from nbflow.analysis.all_cuts import min_cuts
from nbflow.analysis.live import LiveFlow
from nbflow.analysis.losses import sensitivity
from nbflow.analysis.pairwise import pairwise_cuts
from nbflow.certificate import verify
from nbflow.images import grid_cut
from nbflow.io.network_file import NetworkFile
from nbflow.io.reading import read
from nbflow.io.result_tables import to_tables
from nbflow.io.writing import write
from nbflow.network import Network
from nbflow.paths import flow_paths
from nbflow.plotting import plot
from nbflow.raster import RasterResult, raster_cut
from nbflow.results import CutResult, FlowResult
from nbflow.scenarios import solve_many
from nbflow.solve.api import apex_max_flow, max_flow, min_cut

__version__ = "0.1.0"

__all__ = [
    "INF",
    "CutResult",
    "FlowResult",
    "LiveFlow",
    "Network",
    "NetworkFile",
    "NotPlanarError",
    "RasterResult",
    "UnboundedFlowError",
    "apex_max_flow",
    "flow_paths",
    "grid_cut",
    "max_flow",
    "min_cut",
    "min_cuts",
    "pairwise_cuts",
    "plot",
    "raster_cut",
    "read",
    "sensitivity",
    "solve_many",
    "to_tables",
    "verify",
    "write",
]
