"""Checks receipts and records without trusting the server."""
