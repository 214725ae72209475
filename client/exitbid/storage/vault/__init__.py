"""The encrypted store, with its key and its lock."""
