"""Flows in any graph. Private to nbflow."""
