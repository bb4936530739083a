"""Checks on users' arrays, and conversions from other libraries' objects. Private to nbflow."""
