"""Minimum cuts on grids with any number of terminals, by two forests of search trees."""
