"""The result, and a rehearsal's debrief."""
