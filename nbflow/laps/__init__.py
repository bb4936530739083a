"""The default solver for plane networks: the ring graph, by laps in its dual. Private to nbflow."""
