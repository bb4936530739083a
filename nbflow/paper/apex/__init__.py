"""Push-relabel over the apices of a nearly planar graph. Private to nbflow."""
