"""Drop-in replacements for the maximum flow functions of SciPy and NetworkX."""
