"""The exceptions and warnings of the public interface."""

import sys
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike


class NotPlanarError(ValueError):
    """The network, or the rotation given for it, is not planar.

    Examples
    --------
    >>> import nbflow
    >>> k33 = nbflow.Network([0, 0, 0, 1, 1, 1, 2, 2, 2], [3, 4, 5] * 3, 1)
    >>> try:
    ...     nbflow.max_flow(k33, 0, 5, method="batch")
    ... except nbflow.NotPlanarError:
    ...     print("not planar")
    not planar
    """


class UnboundedFlowError(ValueError):
    """A path of unbounded arcs and vertices leads from a source to a sink.

    Parameters
    ----------
    message : str, optional
    path : array_like of int, optional

    Attributes
    ----------
    path : ndarray of int
        The ids of the vertices of one such path, from the source to the sink. For a grid, its
        cells. Empty if the error comes from `nbflow.jit`.

    Examples
    --------
    >>> import nbflow
    >>> try:
    ...     nbflow.max_flow(nbflow.Network([0], [1]), 0, 1)
    ... except nbflow.UnboundedFlowError as error:
    ...     print(error.path)
    [0 1]
    """

    def __init__(self, message: object = "", path: ArrayLike | None = None) -> None:
        super().__init__(message)  # a pickle calls the class with `args`, then restores `path`
        self.path = np.empty(0, np.int64) if path is None else np.asanyarray(path)


def path_text(names: Sequence[object]) -> str:
    """The vertices or cells of a path, for a message. Of a long one, the first and last few."""
    if len(names) <= 10:
        return " -> ".join(map(repr, names))
    return f"{path_text(names[:4])} -> ({len(names) - 8} more) -> {path_text(names[-4:])}"


def warn_caller(message: str) -> None:
    """Point the warning at the first line outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("nbflow."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
