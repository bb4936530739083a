"""Questions after the first answer: losses and gains, edits, all cuts, and all pairs."""
