"""Exact maximum flow and minimum cut in planar networks with arc and vertex capacities."""
