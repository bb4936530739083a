"""Benchmarks: the asv suite, the race against other solvers, and the figures for the docs."""
