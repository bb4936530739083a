"""Solvers that work on the cells of a grid, with no list of arcs."""
