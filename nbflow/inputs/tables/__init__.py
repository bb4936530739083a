"""The rules for tables of arcs and of vertices, in a file or in memory. Private to nbflow."""
