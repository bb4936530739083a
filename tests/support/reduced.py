"""The graph on the junctions, for tests of the engines that run on it."""

from nbflow.core.problem import NO_BOUNDS
from nbflow.reduce.shrink import shrink
from nbflow.reduce.skeleton import find_skeleton
from nbflow.reduce.widths import find_widths


def reduce_problem(problem):
    skeleton = find_skeleton(problem.vertex_capacity.size, problem.tail, problem.head)
    widths = find_widths(skeleton, problem.capacity, problem.vertex_capacity)
    return shrink(problem, NO_BOUNDS, skeleton, widths, True)
