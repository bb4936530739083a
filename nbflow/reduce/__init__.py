"""From a problem to a smaller one without dead ends and chains, and back. Private to nbflow."""
