"""Help that works with no network."""
