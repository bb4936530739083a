"""Maximum flow between many sources and sinks of a plane graph. Private to nbflow."""
