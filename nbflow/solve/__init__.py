"""From a user's question to a solver, and back. Private to nbflow."""

from nbflow.solve.api import apex_max_flow, max_flow, min_cut

__all__ = ["apex_max_flow", "max_flow", "min_cut"]
