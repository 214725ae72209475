"""A rehearsal with colleagues, on a real server that the organiser's window runs."""
