"""What was bid, by whom and when, and what was announced."""
