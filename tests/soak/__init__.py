"""A long random run that forces every route and checks every answer: ``python -m tests.soak``."""
