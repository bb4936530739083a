"""The default solver for plane networks with few terminals. Private to nbflow."""
