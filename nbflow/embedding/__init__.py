"""Rotation systems, faces, duals and planarity. Private to nbflow."""
