"""The host’s receipts: read, saved and printed."""
