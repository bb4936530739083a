"""The exceptions of the public interface."""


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

    Examples
    --------
    >>> import nbflow
    >>> try:
    ...     nbflow.max_flow(nbflow.Network([0], [1]), 0, 1)
    ... except nbflow.UnboundedFlowError:
    ...     print("unbounded")
    unbounded
    """
