"""A rehearsal in the window: starting one, and its controls."""
