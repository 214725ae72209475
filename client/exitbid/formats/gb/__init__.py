"""Great Britain's descending clock, in words and tables."""
