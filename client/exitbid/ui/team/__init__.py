"""The organiser's screens of a rehearsal with colleagues."""
