"""From bytes to cells. Private to nbflow."""
