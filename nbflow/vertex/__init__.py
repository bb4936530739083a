"""Vertex capacities in plane graphs. Private to nbflow."""
