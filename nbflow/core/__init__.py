"""Problems, darts, cycles and paths in any graph. Private to nbflow."""
