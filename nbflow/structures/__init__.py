"""Data structures on flat arrays. Private to nbflow."""
