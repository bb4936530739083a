"""The ring graph, solved in the dual by laps of Dijkstra. Private to nbflow."""
