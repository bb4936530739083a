"""A long differential run of every method against an exact oracle: ``python -m tests.soak``."""
