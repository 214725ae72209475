"""Failures on demand in a rehearsal, whatever its auction's format."""
