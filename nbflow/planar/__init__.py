"""Flows in plane graphs. Private to nbflow."""
