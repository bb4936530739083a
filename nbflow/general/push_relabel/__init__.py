"""Push-relabel with global relabelling, on implicitly split vertices. Private to nbflow."""
