"""Hochbaum's pseudoflow algorithm, highest label first. Private to nbflow."""
