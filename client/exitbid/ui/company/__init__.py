"""The screen on which a company's CMUs are entered for an auction."""
